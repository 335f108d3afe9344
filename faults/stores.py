"""The drill's raw store, and how it is put out of use."""

import errno
import resource
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from faults.installation import Installation
from faults.waiting import DrillError

# Gives what to call now and then, to keep the store out of use.
Outage = Callable[[Installation], AbstractContextManager[Callable[[], object]]]


@dataclass(frozen=True)
class Store:
    fault: str
    outage: Outage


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


SMALL_DISK = Store("Store full (ENOSPC)", _full)
SIZE_LIMIT = Store("Store unwritable (EFBIG: no tmpfs may be mounted here)", _unwritable)
