"""The store as a folder, in which each key is a file."""

import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from gaitweb.results.store import scratch
from gaitweb.results.store.backend import ABANDONED_AFTER_S, Draft, Entry
from gaitweb.results.store.errors import disk_outages


@dataclass(frozen=True)
class Disk:
    root: Path

    @contextmanager
    def draft(self) -> Iterator[Draft]:
        with disk_outages():
            self.clear_abandoned()
            handle, name = tempfile.mkstemp(dir=self.folder("incoming"))
            try:
                with os.fdopen(handle, "w+b") as file:
                    yield _Draft(self, file, Path(name))
            finally:
                Path(name).unlink(missing_ok=True)

    @disk_outages()
    def open(self, key: str) -> IO[bytes]:
        return (self.root / key).open("rb")

    @disk_outages()
    def read(self, key: str, start: int, count: int) -> bytes:
        with self.open(key) as file:
            file.seek(start)
            return file.read(count)

    def entries(self, folder: str) -> Iterator[Entry]:
        with disk_outages():
            try:
                found = list(os.scandir(self.root / folder))
            except (FileNotFoundError, NotADirectoryError):
                return
            for each in found:
                if each.is_dir():
                    yield from self.entries(f"{folder}/{each.name}")
                    continue
                with suppress(FileNotFoundError):
                    yield Entry(f"{folder}/{each.name}", each.stat().st_size, each.stat().st_mtime)

    @disk_outages()
    def names(self, folder: str) -> list[str]:
        try:
            return [path.name for path in (self.root / folder).iterdir()]
        except FileNotFoundError:
            return []

    @disk_outages()
    def delete(self, key: str) -> None:
        with suppress(FileNotFoundError):
            (self.root / key).unlink()
            flush_folder((self.root / key).parent)

    def delete_raw(self, key: str, require_lock: Callable[[], None]) -> None:
        require_lock()
        self.delete(key)

    def require_no_late_delete(self, key: str) -> None:
        """A disk's delete is over when it returns."""

    @disk_outages()
    def delete_folder(self, folder: str) -> None:
        with suppress(FileNotFoundError):
            shutil.rmtree(self.root / folder)

    def local_path(self, key: str) -> Path:
        return self.root / key

    @disk_outages()
    def scratch_file(self) -> IO[bytes]:
        return scratch.unnamed_file(self.folder("incoming"))

    @disk_outages()
    def check(self) -> None:
        """A full or read-only disk passes every lesser test."""
        with self.scratch_file() as file:
            os.write(file.fileno(), b"ready")
            os.fsync(file.fileno())

    @disk_outages()
    def clear_abandoned(self) -> None:
        for left in self.folder("incoming").iterdir():
            with suppress(FileNotFoundError):
                if time.time() - left.stat().st_mtime > ABANDONED_AFTER_S:
                    left.unlink()

    def folder(self, *names: str) -> Path:
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder = self.root
        for name in names:
            (folder := folder / name).mkdir(mode=0o700, exist_ok=True)
        return folder


@dataclass
class _Draft:
    disk: Disk
    file: IO[bytes]
    path: Path
    key: str = ""

    @disk_outages()
    def stage(self, key: str, sha256: str | None = None) -> None:
        self.key = key
        self.file.flush()
        os.fchmod(self.file.fileno(), 0o400)
        os.fsync(self.file.fileno())

    @disk_outages()
    def publish(self) -> None:
        *folders, name = self.key.split("/")
        path = self.path.replace(self.disk.folder(*folders) / name)
        # The folders above may be new too, and made by another process that has not flushed them yet.
        for changed in path.parents[: len(folders) + 2]:
            flush_folder(changed)


def flush_folder(folder: Path) -> None:
    handle = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
