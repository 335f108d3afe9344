"""What a store of either kind does. A key is a path with slashes, such as `exports/1.zip`."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO, NamedTuple, Protocol

BLOCK_BYTES = 256 << 10

# A draft that has not been written to for this long was left by a process that was killed.
ABANDONED_AFTER_S = 3600


class Entry(NamedTuple):
    key: str
    size_bytes: int
    written_s: float  # since 1970


class Draft(Protocol):
    """Write to `file`, then `stage` it, which may be slow, and then `publish` it, which is quick enough for a lock."""

    file: IO[bytes]

    def stage(self, key: str, sha256: str | None = None) -> None:
        """A store that is read over a network keeps `sha256`, and checks each whole reading against it."""

    def publish(self) -> None:
        """Readers see all of it or none. Once this returns, it survives a power cut."""


class Backend(Protocol):
    def draft(self) -> AbstractContextManager[Draft]:
        """A draft that is not published leaves nothing."""

    def open(self, key: str) -> IO[bytes]:
        """A stream that can seek. Raises `FileNotFoundError` only if the store says that there is no such key."""

    def read(self, key: str, start: int, count: int) -> bytes:
        """Fewer than `count` where the key ends sooner."""

    def entries(self, folder: str) -> Iterator[Entry]:
        """Everything below `folder`, at any depth."""

    def names(self, folder: str) -> list[str]:
        """Of the keys and folders right inside `folder`, which is "" for the top."""

    def delete(self, key: str) -> None:
        """A key that is not there is no error."""

    def delete_raw(self, key: str, require_lock: Callable[[], None]) -> None:
        """As `delete`, for a key that an upload may write again. `require_lock` raises if the file's lock is lost."""

    def require_no_late_delete(self, key: str) -> None:
        """Raise if a `delete_raw` that got no answer could yet take effect. The caller holds the file's lock."""

    def delete_folder(self, folder: str) -> None: ...

    def local_path(self, key: str) -> Path | None:
        """Where this machine can read the key without a copy, if it can."""

    def scratch_file(self) -> IO[bytes]:
        """A file that has no name, and so is gone with its process, however that ends."""

    def check(self) -> None:
        """Raise unless the store can be written to."""

    def clear_abandoned(self) -> None:
        """Remove the drafts that killed processes have left."""
