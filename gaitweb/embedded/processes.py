"""Child processes that cannot be left behind: not by a stop, and not by a supervisor that was killed."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from gaitweb.embedded.folder import DataFolder

PR_SET_PDEATHSIG = 1
MAX_LOG_BYTES = 10 * 2**20
KILL_WAIT_S = 10


@dataclass(frozen=True)
class Service:
    name: str
    command: list[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    inherited_fds: tuple[int, ...] = ()
    before_start: Callable[[], None] = lambda: None
    is_ready: Callable[[], bool] = lambda: True
    stop_signal: int = signal.SIGTERM
    # What the kernel sends when the supervisor dies. It must end the service's own children too.
    orphan_signal: int = signal.SIGTERM
    stop_wait_s: float = 10


class Child:
    """One run of a service, in a session of its own so that Ctrl-C reaches the supervisor alone."""

    def __init__(self, service: Service, folder: DataFolder) -> None:
        self.service = service
        self.log = folder.logs / f"{service.name}.log"
        self._record = folder.run / f"{service.name}.pid"
        service.before_start()
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                service.command,
                cwd=folder.run,
                env={**os.environ, **service.environment},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=service.inherited_fds,
                start_new_session=True,
                umask=0o077,
                preexec_fn=die_with_parent(service.orphan_signal),
            )
        self.started_at = time.monotonic()
        with suppress(OSError):  # On a full disk, or the supervisor would lose track of it and start another.
            self._record.write_text(str(self.process.pid))

    @property
    def is_running(self) -> bool:
        return self.process.poll() is None

    def ask_to_stop(self) -> None:
        self.process.send_signal(self.service.stop_signal)

    def finish(self, wait_s: float = 0) -> None:
        """Gives the process `wait_s` to end, then kills what is left of it and of its children."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(wait_s)
        self.process.kill()
        self.process.wait()
        kill(process for process in psutil.process_iter() if _session(process) == self.process.pid)
        self._record.unlink(missing_ok=True)

    def last_words(self, lines: int = 15) -> str:
        with self.log.open("rb") as log:
            log.seek(self._log_start)
            return "\n".join(log.read().decode(errors="replace").splitlines()[-lines:])

    def rotate_log(self) -> None:
        """Copies and truncates, because the child keeps the file open."""
        with suppress(OSError):  # A full disk or a deleted log must not end the supervision.
            if self.log.stat().st_size > MAX_LOG_BYTES:
                self.log.with_suffix(".log.1").write_bytes(self.log.read_bytes())
                os.truncate(self.log, 0)
                self._log_start = 0


def kill_leftovers(folder: DataFolder) -> None:
    """Ends the children of an earlier supervisor of this folder. The caller holds the folder's lock.

    A recorded id alone proves nothing, since ids are used again: the process must also work inside the folder.
    """
    records = list(folder.run.glob("*.pid"))
    sessions = {record.read_text() for record in records}
    for _ in range(2):  # The second round is for a child that was forked during the first.
        kill(process for process in processes_working_in(folder.path) if str(_session(process)) in sessions)
    for record in records:
        record.unlink()


def processes_working_in(folder: Path) -> list[psutil.Process]:
    found = psutil.process_iter(["cwd", "name"])
    return [process for process in found if process.info["cwd"] and Path(process.info["cwd"]).is_relative_to(folder)]


def kill(processes: Iterable[psutil.Process]) -> None:
    doomed = list(processes)
    for process in doomed:
        with suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + KILL_WAIT_S
    while any(map(is_alive, doomed)) and time.monotonic() < deadline:
        time.sleep(0.02)


def is_alive(process: psutil.Process) -> bool:
    """A zombie counts as dead: in a container there may be no init to reap it.

    Not while it has other threads, though: its files and sockets stay open until the last has ended.
    """
    try:
        return process.is_running() and (process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1)
    except psutil.Error:
        return False


def _session(process: psutil.Process) -> int | None:
    try:
        return os.getsid(process.pid)
    except OSError:
        return None


def die_with_parent(signal_number: int) -> Callable[[], object] | None:
    """Only Linux can do this; elsewhere the next start ends what a killed supervisor left."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(PR_SET_PDEATHSIG, int(signal_number))
