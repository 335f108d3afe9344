"""The `gaitweb` script. It names its commands by string, and loads Django only for those that need it."""

import argparse
import difflib
import os
import pkgutil
import sys
from importlib.metadata import version

from gaitweb.embedded.errors import StartError
from gaitweb.kernel_cache import ensure_kernel_cache

REFUSED = 2
INTERRUPTED = 130

WITHOUT_DJANGO = {
    "analyze": "analysis.commands.analyze:main",
    "dock": "uploads.dock.command:main",
    "inspect": "analysis.commands.inspect:main",
    "simulate": "analysis.commands.simulate:main",
}

USAGE = """\
Gaitweb: gait telemedicine, from wearable sensors at home to the clinician's screen.

usage: gaitweb COMMAND [OPTIONS]

  demo       Run Gaitweb with a clinic of simulated patients. Start here.
  serve      Run Gaitweb: web server, workers, scheduler, database and broker.
  service    Run one of the web server, a worker or the scheduler, as a container does.
  backup     Save the database and its files to a folder, while Gaitweb runs or not.
  restore    Put a backup into a new data folder or an empty database.
  verify     Check every stored file, or a backup; mend files from a backup.
  reanalyze  Analyse stored walks again, with a preview of what would change.
  analyze    Analyse one walk, with no server or database.
  inspect    Say what is read from a recording's files.
  dock       Upload the walks in a folder, as a sensor dock does.
  simulate   Write a simulated walk, to have a file to try.

`gaitweb COMMAND --help` describes a command. `gaitweb help` lists the administrative ones too
(migrate, changepassword, shell...), which find a running Gaitweb by its --data DIR."""


def main(argv: list[str] | None = None) -> int:
    command, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    if command in ("-h", "--help"):
        print(USAGE)
        return 0
    if command == "--version":
        print(f"gaitweb {version('gaitweb')}")
        return 0
    try:
        ensure_kernel_cache()
        if command in WITHOUT_DJANGO:
            status: int = pkgutil.resolve_name(WITHOUT_DJANGO[command])(arguments)
            return status
        return _run_with_django(command, arguments)
    except StartError as error:
        return _refuse(str(error))
    except KeyboardInterrupt:
        return INTERRUPTED


def _run_with_django(command: str, arguments: list[str]) -> int:
    if sys.platform == "win32":
        return _refuse("Gaitweb's server does not run on Windows. Use WSL, or Docker Compose.")
    arguments = _take_data_option(command, arguments)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")

    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line, get_commands

    try:
        django.setup()
    except ImproperlyConfigured as error:
        return _refuse(str(error))
    known = ["help", *WITHOUT_DJANGO, *get_commands()]
    if command not in known:
        guess = "".join(f" Did you mean {name}?" for name in difflib.get_close_matches(command, known, n=1))
        return _refuse(f"There is no command {command!r}.{guess} `gaitweb --help` lists them.")
    execute_from_command_line(["gaitweb", command, *arguments])
    return 0


def _take_data_option(command: str, arguments: list[str]) -> list[str]:
    """The settings depend on the data folder, so it must be known before Django parses anything."""
    parser = argparse.ArgumentParser(prog=f"gaitweb {command}", add_help=False, allow_abbrev=False)
    parser.add_argument("--data", metavar="DIR")
    options, others = parser.parse_known_args(arguments)
    if options.data:
        os.environ["GAITWEB_DATA_DIR"] = options.data
    return others


def _refuse(message: str) -> int:
    print(message, file=sys.stderr)
    return REFUSED
