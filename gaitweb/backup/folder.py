"""A backup's folder. It holds the one backup that `manifest.json` names; anything else in it is left over."""

import fcntl
import gzip
import hashlib
import io
import json
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import IO

from gaitweb.backup.manifest import Manifest
from gaitweb.backup.needs import File
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import write_private
from gaitweb.results.store.disk import Disk, flush_folder

MANIFEST = "manifest.json"
MARKER = "gaitweb-backup.txt"
ABOUT = (
    "A backup of Gaitweb, with patient data. Check it with `gaitweb verify --backup`, use it with `gaitweb restore`.\n"
)

# In a snapshot's folder.
DUMP = "database.sql.gz"
FILES = "files.jsonl.gz"
NOT_SAVED = "not-saved.jsonl.gz"
SECRET_KEY = "secret_key"

_SNAPSHOT = re.compile(r"snapshot-\d{8}T\d{6}Z-[0-9a-f]{8}")
_RAW_FOLDERS = [*map("{:02x}".format, range(256)), "parts"]


@dataclass(frozen=True)
class BackupFolder:
    path: Path

    @property
    def raw(self) -> Disk:
        return Disk(self.path / "raw")

    @contextmanager
    def writing(self) -> Iterator[Manifest | None]:
        """Holds the folder alone, and gives the backup that is in it."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        marker = self.path / MARKER
        if not marker.exists() and any(each.name != "lost+found" for each in self.path.iterdir()):
            raise StartError(f"{self.path} holds other files than a backup's. Name a new or empty folder.")
        if self.path.stat().st_uid == os.geteuid():
            self.path.chmod(0o700)
        with open(marker, "a", opener=_private) as lock:
            self._lock(lock.fileno(), fcntl.LOCK_EX)
            if not lock.tell():
                print(ABOUT, end="", file=lock, flush=True)
            yield self._manifest() if (self.path / MANIFEST).exists() else None

    @contextmanager
    def reading(self) -> Iterator[Manifest]:
        """Writes nothing, so that it works on a read-only disk."""
        if not (self.path / MARKER).is_file():
            raise StartError(f"{self.path} is not a backup. Name the folder that `gaitweb backup` was given.")
        with (self.path / MARKER).open() as lock:
            self._lock(lock.fileno(), fcntl.LOCK_SH)
            if not (self.path / MANIFEST).exists():
                raise StartError(f"The backup in {self.path} was never finished. Use another, or back up again.")
            yield self._manifest()

    @contextmanager
    def new_snapshot(self, at: datetime) -> Iterator[Path]:
        snapshot = self.path / f"snapshot-{at:%Y%m%dT%H%M%SZ}-{secrets.token_hex(4)}"
        snapshot.mkdir(mode=0o700)
        try:
            yield snapshot
        except BaseException:
            shutil.rmtree(snapshot, ignore_errors=True)
            raise

    def commit(self, manifest: Manifest) -> None:
        """The one step in which the new backup takes the place of the old."""
        flush_folder(self.path / manifest.snapshot)
        flush_folder(self.path)
        write_private(self.path / MANIFEST, manifest.to_json())
        flush_folder(self.path)

    def clear_drafts(self, kept: Manifest | None) -> None:
        for each in self.path.iterdir():
            if _SNAPSHOT.fullmatch(each.name) and not (kept and each.name == kept.snapshot):
                shutil.rmtree(each)
        self.raw.delete_folder("incoming")

    def prune(self, manifest: Manifest) -> int:
        """Delete the files that this backup does not name, such as an erased patient's. Returns how many."""
        deleted, seen = 0, set()
        for folder, files in groupby(self.files(manifest), lambda file: file.key.partition("/")[0]):
            seen.add(folder)
            deleted += self._prune(folder, {file.key for file in files})
        deleted += sum(self._prune(folder, set()) for folder in _RAW_FOLDERS if folder not in seen)
        for upload in self.raw.root.glob("parts/*/"):
            if not any(upload.iterdir()):
                upload.rmdir()
        return deleted

    def files(self, manifest: Manifest, name: str = FILES) -> Iterator[File]:
        return read_list(self.path / manifest.snapshot / name)

    def damaged_in_snapshot(self, manifest: Manifest) -> list[str]:
        paths = {self.path / manifest.snapshot / name: sha256 for name, sha256 in manifest.sha256.items()}
        return [each.name for each, sha256 in paths.items() if not each.is_file() or hash_of(each) != sha256]

    def _prune(self, folder: str, kept: set[str]) -> int:
        unnamed = [entry.key for entry in self.raw.entries(folder) if entry.key not in kept]
        for key in unnamed:
            self.raw.delete(key)
        return len(unnamed)

    def _manifest(self) -> Manifest:
        try:
            return Manifest.from_json((self.path / MANIFEST).read_bytes())
        except ValueError:
            raise StartError(f"{self.path / MANIFEST} is damaged. Use another backup, or a new folder.") from None

    def _lock(self, descriptor: int, how: int) -> None:
        try:
            fcntl.flock(descriptor, how | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StartError(f"Another backup, restore or verify is using {self.path}. Wait for it to end.") from None


@contextmanager
def packing(path: Path) -> Iterator[IO[bytes]]:
    """A new private gzip file, flushed at the end. The quickest level already takes out most."""
    with open(path, "xb", opener=_private) as file:
        with io.BufferedWriter(gzip.GzipFile("", "wb", 1, file, mtime=0)) as packed:
            yield packed
        file.flush()
        os.fsync(file.fileno())


def write_list(path: Path, files: Iterable[File]) -> int:
    count = 0
    with packing(path) as packed:
        for file in files:
            packed.write(f"{json.dumps(file._asdict())}\n".encode())
            count += 1
    return count


def read_list(path: Path) -> Iterator[File]:
    with gzip.open(path) as lines:
        yield from (File(**json.loads(line)) for line in lines)


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
