from typing import Any

from django.core.management.base import CommandParser

from gaitweb.backup import database, restoring
from gaitweb.backup.command import StoreCommand, folder
from gaitweb.backup.progress import Progress


class Command(StoreCommand):
    help = (
        "Checks a backup, puts it into a new data folder or an empty database, and migrates it. "
        "It never writes over data. If it is cut off, run it again."
    )
    if_stopped = "Check that, and the free space, and run the same restore again."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("folder", metavar="DIR", type=folder, help="the folder that `gaitweb backup` wrote")
        parser.add_argument(
            "--skip-damaged", action="store_true", help="go on without those raw files that the backup has damaged"
        )

    def run(self, progress: Progress, **options: Any) -> bool:
        with restoring.opened(options["folder"]) as (backup, manifest), database.reached(alone=True):
            warnings = restoring.restore(backup, manifest, progress, skip_damaged=options["skip_damaged"])
        self.stdout.write(
            f"Restored the backup of {manifest.taken_at}.\n"
            f"Patients: {manifest.rows['clinic_patient']:,}. Walks: {manifest.rows['results_session']:,}."
        )
        for warning in warnings:
            self.stdout.write(f"Warning: {warning}")
        self.stdout.write(
            "What was done after that time is undone: erase patients, revoke tokens and remove staff again. "
            "Mails and webhooks that were waiting then go out when Gaitweb starts."
        )
        return True
