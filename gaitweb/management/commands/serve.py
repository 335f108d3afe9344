import argparse
import time
from contextlib import ExitStack, closing
from typing import Any, TextIO

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.db import connection
from rich.console import Console

from gaitweb.clinic import first_run
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DEFAULT_PATH, write_private
from gaitweb.embedded.stopping import until_stopped
from gaitweb.stack import running_stack

MAX_PORT = 65535


class Command(BaseCommand):
    help = (
        "Migrates, then runs the web server, workers and scheduler until Ctrl-C or SIGTERM. "
        "Starts its own Postgres and broker unless DATABASE_URL / REDIS_URL are set."
    )
    requires_system_checks = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color")
    }

    def __init__(self, stdout: TextIO | None = None, **options: Any) -> None:
        super().__init__(stdout, **options)
        self.console = Console(file=stdout, highlight=False, markup=False, emoji=False, soft_wrap=True)

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False  # The script takes --data before Django loads, and only by its whole name.
        parser.add_argument("--data", metavar="DIR", help=f"the folder for all data (default: {DEFAULT_PATH})")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
        parser.add_argument("--port", metavar="N", type=port, default=8000, help="0 takes any free one (default: 8000)")

    def handle(self, *args: Any, **options: Any) -> None:
        with until_stopped(), ExitStack() as running:
            try:
                self.console.print(f"Starting Gaitweb on {settings.DATA_DIR}")
                with self.console.status("A first start takes longer: it makes the database and compiles the analysis"):
                    url = running.enter_context(running_stack(options["host"], options["port"], self.console.print))
                write_private(settings.SERVED_URL_FILE, url)
                self.when_ready(url)
                if not settings.HAS_MAIL_SERVER:
                    self.console.print(
                        f"EMAIL_URL is not set, so invitations, password resets and digests go to {settings.MAIL_DIR}"
                    )
                self.console.print(f"Gaitweb is running at {url} (Ctrl-C stops it)", style="bold")
                while True:
                    time.sleep(1)  # Unlike `signal.pause`, it also ends when another thread got the signal.
            except OSError as error:
                raise StartError(
                    f"Gaitweb cannot run: {error}. Check the data folder's modes and free space."
                ) from error
        self.console.print("Stopped. The data is kept.")

    def when_ready(self, url: str) -> None:
        """Once everything answers. A command that builds on this one puts its own first steps here."""
        with closing(connection):
            if first_run.is_due():
                self.console.print(f"\n{first_run.instructions()}\n")


def port(text: str) -> int:
    if not 0 <= int(text) <= MAX_PORT:
        raise argparse.ArgumentTypeError(f"a port is a number from 0 to {MAX_PORT}")
    return int(text)
