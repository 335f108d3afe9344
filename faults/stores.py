"""The drill's raw store, and how it is put out of use."""

import errno
import os
import resource
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.seaweed import Seaweed
from faults import small_disk
from faults.installation import Installation
from faults.waiting import DrillError

# Gives what to call now and then, to keep the store out of use.
Outage = Callable[[Installation], AbstractContextManager[Callable[[], object]]]


@dataclass(frozen=True)
class Store:
    fault: str
    outage: Outage
    stops_reading: bool = False


def prepare(cleanup: ExitStack, root: Path, raw: Path, size_bytes: int, *, s3: bool) -> Store:
    """Before Gaitweb starts, and before any thread of this process does."""
    if s3:
        return _on_s3(cleanup, root / "seaweed")
    raw.mkdir(mode=0o700)
    if not small_disk.is_allowed(raw):
        return Store("Store unwritable (EFBIG, as no tmpfs may be mounted)", _unwritable)
    cleanup.enter_context(small_disk.mounted(raw, size_bytes))
    return Store("Store full (ENOSPC)", _full)


def _on_s3(cleanup: ExitStack, folder: Path) -> Store:
    if not (weed := shutil.which("weed")):
        raise DrillError("There is no weed on PATH. Install seaweedfs from conda-forge, or leave out --s3.")
    folder.mkdir()
    server = cleanup.enter_context(Seaweed(weed, folder))
    os.environ.update(server.environment("drill/"))

    @contextmanager
    def stopped(gaitweb: Installation) -> Iterator[Callable[[], object]]:
        server.stop()
        yield lambda: None
        server.start()

    return Store("S3 server killed and started", stopped, stops_reading=True)


@contextmanager
def _full(gaitweb: Installation) -> Iterator[Callable[[], object]]:
    if not gaitweb.folder.raw.is_mount():
        raise DrillError("The store is not on a disk of its own, and the machine's is never filled.")
    ballast = gaitweb.folder.raw / "ballast"

    def fill() -> None:
        try:
            while True:
                file.write(bytes(2**20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise

    try:
        with ballast.open("wb", buffering=0) as file:
            fill()
            yield fill
    finally:
        ballast.unlink()


@contextmanager
def _unwritable(gaitweb: Installation) -> Iterator[Callable[[], object]]:
    web = gaitweb.processes("web")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)

    def limit(size_bytes: int) -> None:
        for process in web:
            process.rlimit(resource.RLIMIT_FSIZE, (size_bytes, usual[1]))

    try:
        limit(0)
        yield lambda: None
    finally:
        limit(usual[0])
