from typing import Any

from django.core.management.base import CommandParser
from rich.filesize import decimal

from gaitweb.backup import database, saving
from gaitweb.backup.command import StoreCommand, folder
from gaitweb.backup.progress import Progress
from gaitweb.backup.verifying import Problem


class Command(StoreCommand):
    help = (
        "Saves the database and its files to a folder, while Gaitweb runs or not. A backup that is there is replaced "
        "once the new one is whole, and only new files are copied. Exit status 1: some files could not be saved."
    )
    if_stopped = "Check that, and the free space, and run it again. An earlier backup in the folder is unharmed."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("folder", metavar="DIR", type=folder, help="a new or empty folder, or an earlier backup")
        parser.add_argument(
            "--recheck", action="store_true", help="read the copies that are there, and replace damaged ones"
        )

    def run(self, progress: Progress, **options: Any) -> bool:
        with database.reached():
            manifest, tally = saving.back_up(options["folder"], progress, recheck=options["recheck"])
        self.stdout.write(
            f"Saved to {options['folder']}, as of {manifest.taken_at}.\n"
            f"Patients: {manifest.rows['clinic_patient']:,}. Walks: {manifest.rows['results_session']:,}. "
            f"Files: {manifest.files:,} ({decimal(manifest.files_bytes)}), "
            f"with {tally.copied:,} copied now and {tally.pruned:,} dropped."
        )
        if tally.not_saved:
            self.list_problems("Not saved", [Problem(fault, file.key) for file, fault in tally.not_saved.items()])
            self.stdout.write("All the rest is saved. Run `gaitweb verify` for their walks and the remedy.")
        return not tally.not_saved
