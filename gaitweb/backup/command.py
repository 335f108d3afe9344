"""What the three commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.db import Error as DatabaseError
from rich.console import Console

from gaitweb.backup.progress import Progress
from gaitweb.backup.verifying import Problem
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DEFAULT_PATH
from gaitweb.results.store import UnavailableError

FOUND_FAULTS = 1
MAX_LISTED = 50


class StoreCommand(BaseCommand):
    """Results go to standard output and progress to standard error. Whatever stops the work is exit status 2."""

    requires_system_checks = []
    suppressed_base_arguments = {
        *("--version", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color")
    }
    if_stopped = "Mend that, and run it again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # The script takes --data before Django loads, and only by its whole name.
        parser.add_argument("--data", metavar="DIR", help=f"Gaitweb's data folder (default: {DEFAULT_PATH})")

    def run(self, progress: Progress, **options: Any) -> bool:
        """Whether all was well."""
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        console = Console(stderr=True, quiet=not options["verbosity"], highlight=False, markup=False, soft_wrap=True)
        try:
            well = self.run(Progress(console), **options)
        except DatabaseError as error:
            # Only the first line: the rest can quote a row.
            cause = str(error).strip().partition("\n")[0]
            raise StartError(f"The database cannot be used: {cause}\n{self.if_stopped}") from error
        except OSError as error:
            raise StartError(f"A file cannot be read or written: {_words(error)}\n{self.if_stopped}") from error
        if not well:
            raise SystemExit(FOUND_FAULTS)

    def list_problems(self, title: str, problems: Sequence[Problem]) -> None:
        if problems:
            self.stdout.write(f"{title}: {len(problems):,}")
        for problem in problems[:MAX_LISTED]:
            words = [problem.fault.replace("_", " "), problem.key, ", ".join(problem.needed_by)]
            self.stdout.write(f"  {'  '.join(filter(None, words))}")
        if len(problems) > MAX_LISTED:
            self.stdout.write(f"  and {len(problems) - MAX_LISTED:,} more. `gaitweb verify --json` lists all.")


def _words(error: OSError) -> str:
    """A backup's folder is written as a store is, so the store's words for a disk's error could name the wrong one."""
    cause = error.__cause__
    if isinstance(error, UnavailableError) and isinstance(cause, OSError) and cause.errno == error.errno:
        error = cause
    return f"{error.strerror or error}{f' ({error.filename})' if error.filename else ''}"


def folder(text: str) -> Path:
    path = Path(text).expanduser().resolve()
    if path == settings.DATA_DIR or path.is_relative_to(settings.RAW_STORE_DIR):
        raise StartError("A backup cannot share its folder with Gaitweb's data. Name another, on another disk.")
    if path.is_file():
        raise StartError(f"{path} is a file, and a backup is a folder. Name the folder.")
    return path
