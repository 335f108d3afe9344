"""A walk's samples as one file of the store, laid out so that any window of them is quick to read.

All of it is derived from the raw store, and may be deleted at any time. A file is its index's length, the index as
JSON, and then one column after another. The index and each page of a column end in their CRC-32.
"""

import hashlib
import json
import time
import zlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from uuid import UUID

import numpy as np

from analysis.recording import Floats, Placement
from gaitweb.results import store
from gaitweb.results.models import Analysis

AXES = ("magnitude", "x", "y", "z")
QUANTITIES = ("acc_m_s2", "gyr_deg_s")

# An hour of two feet at 100 Hz takes 29 MB. The walk that was written last is kept whatever its size.
MAX_BYTES = 2 << 30
MAX_AGE_S = 7 * 24 * 3600

PAGE_SAMPLES = 4096
# Read at a time: 4 MB, however long the window is.
BLOCK_PAGES = 64

_FOLDER = "signals"
_MAX_INDEX_BYTES = 1 << 24  # A day of two feet takes 80 kB.
_WORD = 4  # bytes of a length or a CRC
_TIME, _VALUE = np.dtype("<f8"), np.dtype("<f4")


@dataclass(frozen=True)
class Sensor:
    key: str
    start_bytes: int
    count: int
    quantities: list[str]
    page_starts_s: list[float]

    def blocks(self, start_s: float, end_s: float, axis: str) -> Iterator[tuple[Floats, dict[str, np.ndarray]]]:
        """Times, and values by quantity. With one more sample at either side, so that a line reaches the edges.

        Raises `FileNotFoundError` or `store.DamagedFileError`.
        """
        after_start, after_end = np.searchsorted(self.page_starts_s, (start_s, end_s)).tolist()
        pages = range(max(after_start - 1, 0), min(after_end + 1, len(self.page_starts_s)))
        for first in range(0, len(pages), BLOCK_PAGES):
            some = pages[first : first + BLOCK_PAGES]
            time_s = self._read(self.start_bytes, _TIME, some)
            begin, stop = np.searchsorted(time_s, (start_s, end_s)).tolist()
            shown = slice(max(begin - 1, 0), stop + 1)
            starts = {name: self._column_at(len(AXES) * n + AXES.index(axis)) for n, name in enumerate(self.quantities)}
            yield time_s[shown], {name: self._read(at, _VALUE, some)[shown] for name, at in starts.items()}

    @property
    def end_bytes(self) -> int:
        return self._column_at(len(AXES) * len(self.quantities))

    def _column_at(self, number: int) -> int:
        pages = len(self.page_starts_s)
        return self.start_bytes + self._bytes_of(pages, _TIME) + number * self._bytes_of(pages, _VALUE)

    def _bytes_of(self, pages: int, kind: np.dtype) -> int:
        return min(pages * PAGE_SAMPLES, self.count) * kind.itemsize + pages * _WORD

    def _read(self, column_at: int, kind: np.dtype, pages: range) -> np.ndarray:
        start, stop = self._bytes_of(pages.start, kind), self._bytes_of(pages.stop, kind)
        packed = memoryview(store.current().read(_path(self.key), column_at + start, stop - start))
        step = PAGE_SAMPLES * kind.itemsize + _WORD
        return np.frombuffer(b"".join(_checked(packed[at : at + step]) for at in range(0, stop - start, step)), kind)


def key_of(analysis: Analysis) -> str:
    """The same for analyses of one walk that differ only in what does not touch the samples, such as exclusions."""
    read_from = map(analysis.inputs.get, ("files", "reading_options", "feet_swapped"))
    source = json.dumps([analysis.algorithm_version, *read_from], sort_keys=True, default=str)
    return f"{analysis.session_id}_{hashlib.sha256(source.encode()).hexdigest()}"


def load(key: str) -> dict[Placement, Sensor] | None:
    """None if it has to be made. This reads only the index."""
    try:
        length = int.from_bytes(store.current().read(_path(key), 0, _WORD))
        packed = store.current().read(_path(key), _WORD, length) if 0 < length <= _MAX_INDEX_BYTES else b""
        index = json.loads(bytes(_checked(memoryview(packed))))
    except (FileNotFoundError, store.DamagedFileError):
        return None
    sensors, start_bytes = {}, _WORD + length
    for place, fields in index.items():
        sensors[place] = Sensor(key, start_bytes, **fields)
        start_bytes = sensors[place].end_bytes
    return sensors


def save(key: str, sensors: Mapping[Placement, tuple[Floats, ...]]) -> None:
    """Each has its times, and its acceleration and any angular rate as (n, 3). Readers see all of it or none."""
    index = {
        place: {
            "count": len(time_s),
            "quantities": QUANTITIES[: len(vectors)],
            "page_starts_s": time_s[::PAGE_SAMPLES].tolist(),
        }
        for place, (time_s, *vectors) in sensors.items()
    }
    packed = _with_crc(json.dumps(index).encode())
    pages = (
        _with_crc(column[first : first + PAGE_SAMPLES].tobytes())
        for arrays in sensors.values()
        for column in _columns(*arrays)
        for first in range(0, len(column), PAGE_SAMPLES)
    )
    with store.staged(_path(key), chain([len(packed).to_bytes(_WORD), packed], pages)) as draft:
        draft.publish()
    _make_room(_path(key))


def forget(key: str) -> None:
    store.current().delete(_path(key))


def list_sessions() -> set[UUID]:
    return {session for key in store.current().names(_FOLDER) if (session := _session_of(key))}


def delete(sessions: Collection[UUID]) -> None:
    """A file that does not say whose it is may be theirs, and goes too."""
    for key in store.current().names(_FOLDER):
        if (session := _session_of(key)) is None or session in sessions:
            forget(key)


def _session_of(key: str) -> UUID | None:
    try:
        return UUID(key.partition("_")[0])
    except ValueError:
        return None


def _path(key: str) -> str:
    return f"{_FOLDER}/{key}"


def _columns(time_s: Floats, *quantities: Floats) -> Iterator[np.ndarray]:
    yield np.asarray(time_s, _TIME)
    for vectors in quantities:
        yield np.sqrt(np.einsum("ij,ij->i", vectors, vectors)).astype(_VALUE)
        yield from (axis.astype(_VALUE) for axis in vectors.T)


def _with_crc(content: bytes) -> bytes:
    return content + zlib.crc32(content).to_bytes(_WORD)


def _checked(page: memoryview) -> memoryview:
    if len(page) <= _WORD or zlib.crc32(page[:-_WORD]) != int.from_bytes(page[-_WORD:]):
        raise store.DamagedFileError("A page of the signal cache is damaged.")
    return page[:-_WORD]


def _make_room(kept: str) -> None:
    """The oldest go first, since a bucket does not say when an object was last read."""
    total_bytes = 0
    for entry in sorted(store.current().entries(_FOLDER), key=lambda each: each.written_s, reverse=True):
        total_bytes += entry.size_bytes
        if entry.key != kept and (total_bytes > MAX_BYTES or time.time() - entry.written_s > MAX_AGE_S):
            store.current().delete(entry.key)
