"""The drill's own Gaitweb: a real `gaitweb serve` in a temporary folder. Only its processes are ever signalled."""

import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from faults.waiting import PATIENCE_S, wait_until
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.processes import Service
from gaitweb.embedded.supervisor import Supervisor

GAITWEB = (sys.executable, "-m", "gaitweb")
CHECKOUT = Path(__file__).resolve().parent.parent

# Any other variable might name somebody's database, broker, store, mail server or proxy.
_HARMLESS = ("PATH", "HOME", "LANG", "LC_", "LD_", "PYTHON", "NUMBA_", "XDG_CACHE_HOME", "TERM", "COLUMNS", "NO_COLOR")


def confine_to(root: Path, settings: Mapping[str, str]) -> DataFolder:
    """From here on, this process and its children know of no Gaitweb but the one in `root`."""
    for name in [name for name in os.environ if not name.startswith(_HARMLESS)]:
        del os.environ[name]
    for name in ("data", "tmp"):
        (root / name).mkdir(mode=0o700)
    os.environ.update(
        settings,
        DJANGO_SETTINGS_MODULE="gaitweb.settings",
        GAITWEB_DATA_DIR=str(root / "data"),
        GAITWEB_WEB_PROCESSES="2",
        GAITWEB_WALKS_PROCESSES="2",
        PYTHONPATH=str(CHECKOUT),
        TMPDIR=str(root / "tmp"),
    )
    return DataFolder(root / "data")


@dataclass(frozen=True)
class Installation:
    folder: DataFolder
    url: str
    supervisor: psutil.Process

    @classmethod
    def start(cls, parent: Supervisor, folder: DataFolder, deaths: Path) -> "Installation":
        """`parent` stops it at the end, and starts nothing again. `deaths` is for poison/sitecustomize.py."""
        path = os.pathsep.join([str(CHECKOUT / "faults" / "poison"), str(CHECKOUT)])
        serve = Service(
            "serve",
            [*GAITWEB, "serve", "--port", "0"],
            {"PYTHONPATH": path, "DRILL_DEATHS": str(deaths)},
            is_ready=(folder.run / "url").exists,
            orphan_signal=signal.SIGKILL,
            stop_wait_s=60,
        )
        parent.start(serve)
        pid = int((parent.folder.run / "serve.pid").read_text())
        return cls(folder, (folder.run / "url").read_text(), psutil.Process(pid))

    def processes(self, service: str) -> list[psutil.Process]:
        """Of "web", "worker", "broker" or "postgres". Its main process comes first."""

        def find() -> list[psutil.Process] | None:
            with suppress(FileNotFoundError, ValueError, psutil.NoSuchProcess):  # It is being started again.
                main = psutil.Process(int((self.folder.run / f"{service}.pid").read_text()))
                if main.ppid() == self.supervisor.pid and main.status() != psutil.STATUS_ZOMBIE:
                    return [main, *main.children(recursive=True)]
            return None

        return wait_until(f"{service} runs", find)

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> HTTPResponse:
        with closing(HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE_S)) as web:
            web.request("GET", path, headers=headers or {})
            response = web.getresponse()
            response.read()
        return response


@contextmanager
def frozen(process: psutil.Process) -> Iterator[None]:
    process.suspend()
    try:
        wait_until(f"process {process.pid} stands still", lambda: process.status() == psutil.STATUS_STOPPED, 0.01)
        yield
    finally:
        process.resume()
