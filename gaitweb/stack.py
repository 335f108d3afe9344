"""All of Gaitweb on one machine, as children of this process."""

import errno
import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import Error as DatabaseError
from django.db import connection

from gaitweb.embedded.broker import broker_answers, start_broker
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.processes import Service
from gaitweb.embedded.supervisor import Supervisor
from gaitweb.jobs import presence
from gaitweb.jobs.models import Queue

LOOPBACK_FOR_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@contextmanager
def running_stack(host: str, port: int, announce: Callable[[str], object]) -> Iterator[str]:
    """Starts everything, keeps it running, and gives the web server's address."""
    folder = DataFolder(settings.DATA_DIR)
    with Supervisor(folder, announce) as supervisor, _listen(host, port) as listener, closing(connection):
        if folder.database_url == settings.DATABASE_URL:
            start_postgres(supervisor)
        if folder.broker_url == settings.REDIS_URL:
            start_broker(supervisor)
        elif not broker_answers(settings.REDIS_URL):
            raise StartError("The broker at REDIS_URL does not answer. Start it, or unset REDIS_URL to use Gaitweb's.")
        _migrate()
        host, port = LOOPBACK_FOR_WILDCARD.get(host, host), listener.getsockname()[1]
        supervisor.start(*_services(folder, listener, host))
        supervisor.keep_running()
        yield f"http://{_bracketed(host)}:{port}"


def _bracketed(host: str) -> str:
    """A host as it stands before a port."""
    return f"[{host}]" if ":" in host else host


def _listen(host: str, port: int) -> socket.socket:
    """Held here and lent to the web server, so that requests wait, rather than fail, while that restarts."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise StartError(
                f"Port {port} is already in use on {host}. Stop the program that has it, "
                "or choose another with --port N (with make, PORT=N)."
            ) from error
        raise StartError(f"Cannot listen on {host} port {port}: {error.strerror}. Check --host and --port.") from error


def _migrate() -> None:
    try:
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    except DatabaseError as error:
        raise StartError(
            f"The database cannot be used: {str(error).strip()}\n"
            "If DATABASE_URL is set, check it, or unset it to use Gaitweb's own database."
        ) from error


def _services(folder: DataFolder, listener: socket.socket, host: str) -> list[Service]:
    command = [sys.executable, "-P", "-m", "gaitweb", "service"]
    environment = {
        "GAITWEB_DATA_DIR": str(folder.path),
        "GAITWEB_ALLOWED_HOSTS": ",".join([*settings.ALLOWED_HOSTS, _bracketed(host)]),
    }
    checkout = Path(__file__).resolve().parent.parent
    if (checkout / "manage.py").exists():  # It need not be installed, and the children work in another folder.
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(checkout), os.environ.get("PYTHONPATH")]))
    return [
        Service(
            "web",
            [*command, "web", f"--bind=fd://{listener.fileno()}"],
            environment,
            inherited_fds=(listener.fileno(),),
            is_ready=partial(_web_answers, host, listener.getsockname()[1]),
            orphan_signal=signal.SIGQUIT,
        ),
        Service(
            "worker",
            [*command, "worker"],
            environment,
            is_ready=lambda: presence.has_pulse("worker") and presence.served_queues() == set(Queue.values),
            orphan_signal=signal.SIGKILL,
        ),
        Service("scheduler", [*command, "scheduler"], environment, orphan_signal=signal.SIGKILL),
    ]


def _web_answers(host: str, port: int) -> bool:
    with closing(HTTPConnection(host, port, timeout=1)) as web:
        try:
            web.request("GET", "/healthz")
            web.getresponse()
        except (OSError, HTTPException):
            return False
    return True
