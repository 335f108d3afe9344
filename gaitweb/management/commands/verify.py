import json
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandParser

from gaitweb.backup import database, needs, verifying
from gaitweb.backup.command import StoreCommand, folder
from gaitweb.backup.copying import Fault
from gaitweb.backup.folder import BackupFolder
from gaitweb.backup.progress import Progress
from gaitweb.backup.verifying import Problem, Report
from gaitweb.results import store
from gaitweb.results.removal import STRAYS_KEPT_FOR


class Command(StoreCommand):
    help = (
        "Checks every stored file's hash and every row's file, while Gaitweb runs or not. "
        "Exit status 1: something is wrong, and the output says what to do."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print the whole report as JSON")
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--backup", metavar="DIR", type=folder, help="check this backup instead; needs no database")
        which.add_argument("--mend-from", metavar="DIR", type=folder, help="replace bad files with this backup's")

    def run(self, progress: Progress, **options: Any) -> bool:
        first = []
        with ExitStack() as held:
            backup = BackupFolder(path) if (path := options["backup"] or options["mend_from"]) else None
            manifest = held.enter_context(backup.reading()) if backup else None
            if options["backup"] and backup and manifest:
                report = verifying.verify_backup(backup, manifest, progress)
            else:
                held.enter_context(database.reached())
                report = verifying.verify(progress, mend_from=backup)
                try:
                    store.require_in_place()
                except store.UnavailableError as error:
                    first = [f"Before all else: {error.strerror}"]  # Mending would fill the wrong place.
        remedies = first + sorted(set(_remedies(report.problems, in_backup=bool(options["backup"]))))
        if options["json"]:
            self.stdout.write(json.dumps({"ok": not report.problems, **asdict(report), "remedies": remedies}, indent=1))
        else:
            self._describe(report, remedies)
        return not report.problems

    def _describe(self, report: Report, remedies: list[str]) -> None:
        self.stdout.write(f"Files checked: {report.files_checked:,}")
        if report.strays:
            self.stdout.write(
                f"Files that no row names: {len(report.strays):,}. They do no harm, "
                f"and the scheduler deletes them at the age of {STRAYS_KEPT_FOR.days} days."
            )
        self.list_problems("Mended", report.mended)
        self.list_problems("Problems", report.problems)
        self.stdout.write("\n".join(remedies) or "All is well.")


def _remedies(problems: list[Problem], *, in_backup: bool) -> Iterator[str]:
    for problem in problems:
        if problem.fault == verifying.NEVER_SAVED:
            yield "Not saved: the store had no sound copy. Run `gaitweb verify` on the server, and back up again."
        elif in_backup:
            yield "Check the backup's disk. Then `gaitweb backup DIR --recheck` replaces what is damaged or missing."
        elif not problem.key:
            yield "No analysis: `gaitweb reanalyze` makes one."
        elif problem.key.startswith("exports/"):
            yield "An export: its author deletes it, and asks for it again."
        else:
            if problem.fault == Fault.UNREADABLE:
                yield "Unreadable: check the disk, and that this user may read the store."
            otherwise = (
                "upload the same file again" if needs.is_raw(problem.key) else "its sender is asked for it again"
            )
            yield (
                f"{'A raw file' if needs.is_raw(problem.key) else 'A part of an upload'}: "
                f"run `gaitweb verify --mend-from DIR` with a backup that has it. Failing that, {otherwise}."
            )
