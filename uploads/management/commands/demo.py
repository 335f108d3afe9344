import json
import time
from http.client import HTTPException
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from gaitweb.care.alerts.refresh import REFRESH
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import write_private
from gaitweb.jobs.models import Job
from gaitweb.management.commands import serve
from gaitweb.results.models import Session
from uploads.demo import (
    acknowledge_known_findings,
    add_consents,
    add_cued_walks,
    add_messages_and_falls,
    calibrate_phones,
    fill_clinic,
)
from uploads.demo.stories import LEAD_EMAIL

# One entry of demo.json's "sites".
DemoSite = dict[str, Any]

# A service that dies during the fill is back within a few seconds, and the fill goes on where it was.
FILL_ATTEMPTS = 6
RETRY_AFTER_S = 3
POLL_INTERVAL_S = 0.25


class Command(serve.Command):
    help = (
        "Runs Gaitweb as `serve` does, and on the first start fills it with a clinic of simulated patients. "
        "Prints the logins, and writes them with the API tokens to demo.json in the data folder."
    )

    def when_ready(self, url: str) -> None:
        file = settings.DATA_DIR / "demo.json"
        sites = _filled_sites(file) or self._fill(url)
        logins = [(site["name"], site["clinician"]) for site in sites]
        if User.objects.filter(email=LEAD_EMAIL).exists():
            logins.insert(0, ("All sites", sites[0]["clinician"] | {"email": LEAD_EMAIL}))
        connection.close()
        write_private(file, json.dumps({"url": url, "sites": sites}, indent=2) + "\n")
        self.console.print(f"\nLog in at {url} for all sites or for one. All patients are simulated.\n")
        for name, login in logins:  # Plain lines, since a table would cut a password short in a narrow terminal.
            self.console.print(f"  {name}", style="bold")
            self.console.print("    email     {email}\n    password  {password}".format(**login))
        self.console.print(f"\nThe API's tokens are in {file}, and its manual is at {url}/api/v1/docs/\n")

    def _fill(self, url: str) -> list[DemoSite]:
        self.console.print("Filling the demo clinic: each simulated walk is uploaded, then analysed by a worker.")
        with FillProgress(self.console) as progress:
            for _ in range(FILL_ATTEMPTS):
                try:
                    sites = fill_clinic(url, progress.report)
                    progress.wait_for_analyses()
                    add_cued_walks()
                    calibrate_phones()
                    progress.wait_for_analyses()
                    acknowledge_known_findings()
                    add_messages_and_falls()
                    add_consents()
                    return sites
                except (DatabaseError, HTTPException, OSError) as error:
                    failure = error
                    connection.close()
                    time.sleep(RETRY_AFTER_S)
        raise StartError(
            f"The demo clinic could not be filled: {failure}\n"
            f"See the logs in {settings.DATA_DIR / 'logs'}. The next start goes on from here."
        )


class FillProgress(Progress):
    """Two bars on a terminal, and a line for each tenth of the way elsewhere."""

    def __init__(self, console: Console) -> None:
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        super().__init__(*columns, console=console, disable=not console.is_terminal)
        self._uploads = self.add_task("Uploaded", total=None)
        self._analyses = self.add_task("Analysed", total=None)
        self._tenths = 0

    def report(self, uploaded: int, total: int) -> None:
        self.update(self._uploads, completed=uploaded, total=total)
        self._show_analysed()

    def wait_for_analyses(self) -> None:
        """And for the alerts that follow from them."""
        while self._show_analysed() or Job.objects.filter(kind=REFRESH.name, finished_at=None).exists():
            time.sleep(POLL_INTERVAL_S)

    def _show_analysed(self) -> int:
        """Returns how many walks still wait for a worker."""
        unfinished = [Session.Status.QUEUED, Session.Status.PROCESSING]
        waiting = access.rows(access.SYSTEM, Session).filter(patient__simulated=True, status__in=unfinished).count()
        uploads = self.tasks[0]
        analysed, total = max(0, int(uploads.completed) - waiting), int(uploads.total or 1)
        self.update(self._analyses, completed=analysed, total=total)
        if self.disable and 10 * analysed // total > self._tenths:
            self._tenths = 10 * analysed // total
            self.console.print(f"Analysed {analysed} of {total} walks")
        return waiting


def _filled_sites(file: Path) -> list[DemoSite]:
    """The sites of an earlier start, if its fill ended and this is still the same database."""
    try:
        sites: list[DemoSite] = json.loads(file.read_text(encoding="utf-8"))["sites"]
        patients = [patient for site in sites for patient in site["patients"]]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []
    return sites if access.rows(access.SYSTEM, Patient).filter(pk__in=patients).exists() else []
