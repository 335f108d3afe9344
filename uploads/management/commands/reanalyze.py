import json
import sys
import time
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any, get_args
from uuid import UUID

from django.core.management.base import BaseCommand, CommandParser
from django.db import OperationalError, ProgrammingError
from rich.console import Console
from rich.live import Live
from rich.table import Table

from analysis.report import Setup
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, PatientData, Site
from gaitweb.embedded.errors import StartError
from gaitweb.jobs.outages import OutageError
from gaitweb.results.models import Session
from uploads.reanalysis import following, preview, runs, wording
from uploads.reanalysis.selection import Selection

# Of progress, where that goes to a file or a pipe.
LINE_EVERY_S = 10
NEEDS_A_LOOK = 1

_OF_A_RUN = ("all", "failed", "site", "patient", "session", "setup", "first_day", "last_day", "withdraw_refused")


class Command(BaseCommand):
    help = (
        "Analyses stored walks again: by default those whose result is from an older algorithm. The workers do it, so "
        "Ctrl-C only ends the watching, and the same command again goes on. See docs/reanalysis.md."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        action = parser.add_mutually_exclusive_group()
        action.add_argument("--preview", action="store_true", help="store nothing, and show what would change")
        action.add_argument("--status", action="store_true", help="show how far the run is, or how the last one ended")
        action.add_argument("--stop", action="store_true", help="stop the run; the same command resumes it")
        add = parser.add_argument
        add("--all", action="store_true", help="every walk with a result, whatever its algorithm")
        add("--failed", action="store_true", help="the failed walks instead; with --all, as well")
        add("--site", action="append", default=[], metavar="NAME_OR_ID", help="only this site's (repeatable)")
        add("--patient", action="append", default=[], type=UUID, metavar="ID", help="only this patient's (repeatable)")
        add("--session", action="append", default=[], type=UUID, metavar="ID", help="only this walk (repeatable)")
        add("--setup", action="append", default=[], choices=get_args(Setup), help="only this set-up's (repeatable)")
        add("--from", dest="first_day", type=_day, metavar="DATE", help="recorded on this day or later, in UTC")
        add("--to", dest="last_day", type=_day, metavar="DATE", help="recorded on this day or earlier, in UTC")
        add("--withdraw-refused", action="store_true", help="fail a walk that is now refused, and hide its numbers")
        add("--sample", type=_sample, metavar="N", help=f"walks to preview, or all (default: {preview.DEFAULT_SAMPLE})")
        add("--json", action="store_true", help="print the result as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        self._as_json = options["json"]
        self._aside = Console(file=self.stderr._out, markup=False, highlight=False, soft_wrap=True)
        if options["sample"] and not options["preview"]:
            raise StartError("--sample is for --preview. A run does every walk that is chosen.")
        try:
            if options["status"] or options["stop"]:
                self._look(options)
            elif options["preview"]:
                self._preview(_selection(options), options["sample"] or preview.DEFAULT_SAMPLE)
            else:
                self._run(_selection(options), withdraw_refused=options["withdraw_refused"])
        except OperationalError as error:
            raise StartError("The database does not answer. Start Gaitweb, and name its folder with --data.") from error
        except ProgrammingError as error:
            raise StartError("The database is not of this release. Run `gaitweb migrate` first.") from error
        except OutageError as error:
            raise StartError("The raw store does not answer. Try again when /readyz says that it does.") from error

    def _preview(self, selection: Selection, sample: int) -> None:
        with self._progress() as show:
            found = preview.preview(selection, sample, lambda done, of: show(f"{done:,} of {wording.walks(of)} tried."))
        self._print(found, wording.of_preview(found))

    def _run(self, selection: Selection, *, withdraw_refused: bool) -> None:
        try:
            if not runs.start(selection, withdraw_refused=withdraw_refused):
                self._aside.print("Going on with the run that these options started.")
        except runs.BusyError:
            raise StartError(
                "A reanalysis with other options is under way. "
                "`gaitweb reanalyze --status` shows how far it is, and `gaitweb reanalyze --stop` stops it."
            ) from None
        try:
            with self._progress() as show:
                progress = following.follow(show, self._aside.print)
        except KeyboardInterrupt:
            self._aside.print("The workers go on. Run the same command to watch again, or `gaitweb reanalyze --stop`.")
            raise
        self._report(progress)
        if progress.left or any(progress.outcomes[state] for state in runs.TROUBLES):
            sys.exit(NEEDS_A_LOOK)

    def _look(self, options: dict[str, Any]) -> None:
        if any(options[name] for name in _OF_A_RUN):
            raise StartError("There is one run at a time, so --status and --stop take no options but --json.")
        if options["stop"]:
            runs.stop()
        if progress := runs.progress():
            self._report(progress)
        else:
            self._print({"status": "none"}, ["There has been no reanalysis."])

    def _report(self, progress: runs.Progress) -> None:
        troubled = runs.troubled_walks()
        summary = {
            "status": "finished" if not progress.left else "stopped" if progress.stopped else "running",
            "algorithm_version": progress.algorithm_version,
            "started_at": progress.started_at.isoformat(),
            "selected": progress.total,
            "left": progress.left,
            "outcomes": progress.outcomes,
            "walks": [{"id": str(pk), "outcome": state, "code": code} for pk, state, code in troubled],
        }
        self._print(summary, wording.of_run(progress, troubled))
        if not progress.left:
            runs.note_reported(progress)

    def _print(self, summary: dict[str, Any], words: Iterable[str | Table]) -> None:
        if self._as_json:
            self.stdout.write(json.dumps(summary, indent=2))
            return
        console = Console(file=self.stdout._out, markup=False, highlight=False)
        for part in words:
            console.print(part, soft_wrap=isinstance(part, str))

    @contextmanager
    def _progress(self) -> Iterator[Callable[[str], object]]:
        """One line that changes in a terminal, and elsewhere a line now and then."""
        if self._aside.is_terminal:
            with Live(console=self._aside, transient=True) as live:
                yield live.update
            return
        due_at = time.monotonic()

        def now_and_then(line: str) -> None:
            nonlocal due_at
            if time.monotonic() >= due_at:
                due_at = time.monotonic() + LINE_EVERY_S
                self._aside.print(line)

        yield now_and_then


def _selection(options: dict[str, Any]) -> Selection:
    """Sorted, so that the same filters in another order are the same run."""
    if options["first_day"] and options["last_day"] and options["first_day"] > options["last_day"]:
        raise StartError("--from is later than --to. Swap them.")
    if options["failed"] and options["setup"]:
        raise StartError("The set-up of a failed walk is not known. Leave out --setup or --failed.")
    return Selection(
        every=options["all"],
        failed=options["failed"],
        sites=tuple(sorted({_site(name) for name in options["site"]})),
        patients=_known(Patient, options["patient"]),
        sessions=_known(Session, options["session"]),
        setups=tuple(sorted(set(options["setup"]))),
        first_day=options["first_day"],
        last_day=options["last_day"],
    )


def _site(name: str) -> UUID:
    sites = Site.objects.filter(name__iexact=name)
    with suppress(ValueError):
        sites = Site.objects.filter(pk=UUID(name))
    if len(found := list(sites)) != 1:
        every = "".join(f"\n  {site.pk}  {site.name}" for site in Site.objects.order_by("name"))
        raise StartError(f"{name!r} is not the name or the id of one site. These are the sites:{every}")
    return found[0].pk


def _known(model: type[PatientData], ids: list[UUID]) -> tuple[UUID, ...]:
    if unknown := set(ids) - set(access.rows(access.SYSTEM, model).filter(pk__in=ids).values_list("pk", flat=True)):
        raise StartError(f"There is no {model._meta.verbose_name} {min(unknown)}. The id is in its page's address.")
    return tuple(sorted(set(ids)))


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("give a day such as 2025-03-31") from None


def _sample(text: str) -> int:
    if text != "all" and not (text.isdecimal() and 0 < int(text) <= sys.maxsize):
        raise ArgumentTypeError("give a number above 0, or all")
    return sys.maxsize if text == "all" else int(text)
