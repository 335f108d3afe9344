"""The raw store. Uploaded bytes are the record: kept under their SHA-256, and never changed.

Whatever else one process writes for another to read goes through `current()` too: see docs/storage.md.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection
from django.db.transaction import TransactionManagementError

from gaitweb.results.store import misplacement
from gaitweb.results.store.backend import BLOCK_BYTES, Backend, Draft
from gaitweb.results.store.disk import Disk
from gaitweb.results.store.errors import DamagedFileError, UnavailableError
from gaitweb.results.store.scratch import clear_scratch, scratch_folder

__all__ = ["BLOCK_BYTES", "DamagedFileError", "UnavailableError", "clear_scratch", "scratch_folder"]

# The first half of the key of each advisory lock on a file.
_FILE_LOCKS = int.from_bytes(b"file")


@dataclass(frozen=True)
class Blob:
    sha256: str
    size_bytes: int


def current() -> Backend:
    """The one that the settings name."""
    if settings.STORE_ADDRESS is None:
        return Disk(Path(settings.RAW_STORE_DIR))
    # Here and not above: only a bucket is worth boto3's time and memory.
    from gaitweb.results.store.s3 import S3

    return S3(settings.STORE_ADDRESS)


def put(stream: IO[bytes]) -> Blob:
    """Copy `stream` into the store. Once this returns, the bytes survive a power cut.

    Call it in the transaction that writes the row which names the file. Until that ends, nobody can delete the file.
    """
    require_in_place()
    with current().draft() as draft:
        blob = Blob(_copy(stream, draft.file), draft.file.tell())
        draft.stage(key_of(blob.sha256))
        hold(blob.sha256)
        current().require_no_late_delete(key_of(blob.sha256))
        # A file already there has the same bytes, unless it is damaged; then this mends it.
        draft.publish()
    return blob


@contextmanager
def staged(key: str, blocks: Iterable[bytes]) -> Iterator[Draft]:
    """For what is not a raw file. It is in the store once the draft is published."""
    digest = hashlib.sha256()
    with current().draft() as draft:
        for block in blocks:
            digest.update(block)
            draft.file.write(block)
        draft.stage(key, digest.hexdigest())
        yield draft


def blocks_of(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(BLOCK_BYTES):
        yield block


def hold(sha256: str, *, alone: bool = False) -> None:
    """Until the transaction ends. Those who store a file share its lock, and whoever deletes it holds it `alone`."""
    if not connection.in_atomic_block:
        raise TransactionManagementError("A file is stored or deleted only inside a transaction.")
    function = "pg_advisory_xact_lock" if alone else "pg_advisory_xact_lock_shared"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [_FILE_LOCKS, int(sha256[:7], 16)])


def delete(sha256: str) -> None:
    """For `gaitweb.results.removal`, which knows whether a walk still needs the file."""
    require_in_place()
    current().delete_raw(key_of(sha256), require_lock=partial(hold, sha256, alone=True))


def list_files() -> Iterator[dict[str, float]]:
    """A folder at a time: when each file was last stored, in seconds since 1970, by its hash."""
    for folder in misplacement.raw_folders(current()):
        ours = re.compile(f"{folder}/{folder}[0-9a-f]{{62}}")
        if written_s := {key[3:]: at_s for key, _, at_s in current().entries(folder) if ours.fullmatch(key)}:
            yield written_s


def open_file(sha256: str) -> IO[bytes]:
    """The bytes as they are, with no check of their hash. Raises `FileNotFoundError`."""
    try:
        return current().open(key_of(sha256))
    except FileNotFoundError:
        require_in_place()
        raise


def open_checked(sha256: str) -> IO[bytes]:
    """Raises `FileNotFoundError` or `DamagedFileError` before it gives a byte."""
    with local_copy(sha256) as path:
        return path.open("rb")


@contextmanager
def local_copy(sha256: str) -> Iterator[Path]:
    """Where to read a stored file, after checking that it still has its hash. A store on disk needs no copy."""
    if path := current().local_path(key_of(sha256)):
        with open_file(sha256) as source:
            _require(sha256, _copy(source, None))
        yield path
        return
    with scratch_folder() as folder:
        with open_file(sha256) as source, (folder / sha256).open("wb") as copy:
            _require(sha256, _copy(source, copy))
        yield folder / sha256


def scratch_file() -> IO[bytes]:
    """A file that has no name, and so is gone with its process, however that ends."""
    return current().scratch_file()


def check() -> None:
    """Raise `OSError` unless the store can be written to."""
    current().check()


def require_in_place() -> None:
    """Raise `UnavailableError` if the store cannot be the one that this database's files are in."""
    misplacement.require_in_place(current())


def clear_abandoned() -> None:
    """Remove what killed processes have left in the store, and on this machine's own disk."""
    clear_scratch()
    current().clear_abandoned()


def key_of(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def _copy(source: IO[bytes], target: IO[bytes] | None) -> str:
    """Returns the SHA-256 of what it read."""
    digest = hashlib.sha256()
    for block in blocks_of(source):
        digest.update(block)
        if target:
            target.write(block)
    return digest.hexdigest()


def _require(sha256: str, found: str) -> None:
    if found != sha256:
        raise DamagedFileError("A stored file no longer has its SHA-256.")
