"""Room on a disk for bytes on their way. No other process reads them, and they do not outlast their own."""

import fcntl
import io
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.conf import settings

from gaitweb.results.store.errors import disk_outages


class _File(io.FileIO):
    def write(self, block: Any, /) -> int:
        with disk_outages():
            return super().write(block)


@disk_outages()
def unnamed_file(folder: Path | None = None) -> IO[bytes]:
    with tempfile.TemporaryFile(dir=folder or _root()) as file:
        return io.BufferedRandom(_File(os.dup(file.fileno()), "r+"))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """For what needs a name. A lock that ends with the process tells a folder in use from one that a kill left."""
    with disk_outages():
        clear_scratch()
        with _new_lock() as lock:
            folder = Path(lock.name).with_suffix("")
            try:
                folder.mkdir(mode=0o700)
                yield folder
            finally:
                _remove(Path(lock.name))


def clear_scratch() -> None:
    """Remove the folders that killed processes have left on this machine."""
    for path in _root().glob("*.lock"):
        with suppress(FileNotFoundError, BlockingIOError), path.open("r+b") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _remove(path)


def _new_lock() -> IO[bytes]:
    while True:
        lock = tempfile.NamedTemporaryFile(suffix=".lock", dir=_root(), delete=False)  # noqa: SIM115
        fcntl.flock(lock, fcntl.LOCK_EX)
        if Path(lock.name).exists():  # Another process may have cleared it before it was locked.
            return lock
        lock.close()


def _remove(lock: Path) -> None:
    shutil.rmtree(lock.with_suffix(""), ignore_errors=True)
    lock.unlink(missing_ok=True)


def _root() -> Path:
    Path(settings.DATA_DIR).mkdir(mode=0o700, parents=True, exist_ok=True)
    (root := Path(settings.DATA_DIR) / "scratch").mkdir(mode=0o700, exist_ok=True)
    return root
