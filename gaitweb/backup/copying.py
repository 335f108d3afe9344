"""Checking files, and copying them between the store and a backup, which is laid out like one."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from enum import StrEnum
from itertools import islice
from typing import IO, TypeVar

from gaitweb.backup.needs import File, is_raw
from gaitweb.results.store import BLOCK_BYTES, DamagedFileError, UnavailableError
from gaitweb.results.store.backend import Backend

Outcome = TypeVar("Outcome")

# Most of a small file's time is spent waiting, for a flush or for S3.
THREADS = 4
BATCH = 256


class Fault(StrEnum):
    MISSING = "missing"
    DAMAGED = "damaged"
    UNREADABLE = "unreadable"


def check(source: Backend, file: File) -> Fault | None:
    """Reads all of it."""
    return _read(source, file, None)


def copy(source: Backend, target: Backend, file: File) -> Fault | None:
    """Only a sound file arrives. What is wrong with the source's is returned, and any failure to write is raised."""
    with target.draft() as draft:
        if not (fault := _read(source, file, draft.file)):
            draft.stage(file.key, None if is_raw(file.key) else file.sha256)
            draft.publish()
        return fault


def each(work: Callable[[File], Outcome], files: Iterable[File]) -> Iterator[tuple[File, Outcome]]:
    """In their order, with few in memory. `work` runs in threads, and must not use the database."""
    files, threads = iter(files), ThreadPoolExecutor(THREADS)
    try:
        while batch := list(islice(files, BATCH)):
            yield from zip(batch, threads.map(work, batch), strict=True)
    finally:
        threads.shutdown(cancel_futures=True)


def _read(source: Backend, file: File, into: IO[bytes] | None) -> Fault | None:
    digest = hashlib.sha256()
    try:
        stream = source.open(file.key)
    except OSError as error:
        return _fault_of(error)
    with stream:
        if not file.sha256:
            return None if stream.seek(0, os.SEEK_END) == file.size_bytes else Fault.DAMAGED
        while True:
            try:
                block = stream.read(BLOCK_BYTES)
            except OSError as error:
                return _fault_of(error)
            if not block:
                return None if digest.hexdigest() == file.sha256 else Fault.DAMAGED
            digest.update(block)
            if into:
                into.write(block)


def _fault_of(error: OSError) -> Fault:
    """An outage says nothing about this file, and stops the whole work. One file's mode does not."""
    if isinstance(error, UnavailableError) and not isinstance(error.__cause__, PermissionError):
        raise error
    if isinstance(error, DamagedFileError):
        return Fault.DAMAGED
    return Fault.MISSING if isinstance(error, FileNotFoundError) else Fault.UNREADABLE
