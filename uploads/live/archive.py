"""Moving a track's chunks into one file of the raw store, in the plain format.

The ledger says which chunks the file holds, and how many lines each. So a repeat is still known when its row is gone,
and a late chunk finds its place.
"""

import heapq
import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.formats.plain import HEADER
from gaitweb.results import removal, store
from uploads.live.models import Archive, Track
from uploads.live.samples import Samples

Ledger = NDArray[np.void]
# In order of `seq`. Without a metronome, `cue_steps_min` is zero.
ENTRY = np.dtype(
    [
        *(("seq", "<u4"), ("count", "<u4"), ("columns", "u1"), ("digest", "<u8")),
        *(("first_s", "<f8"), ("last_s", "<f8"), ("cue_steps_min", "<f8")),
    ]
)
# The largest chunks take 3 MB each.
CHUNKS_AT_A_TIME = 50


def ledger_of(track: Track) -> Ledger:
    packed = Archive.objects.filter(track=track).values_list("ledger", flat=True).first()
    return np.frombuffer(packed or b"", ENTRY)


def digest_of(track: Track, seq: int) -> int | None:
    """Of the samples that were acknowledged under this number, if any were."""
    if packed := track.chunks.filter(seq=seq).values_list("samples", flat=True).first():
        return Samples.unpack(packed).digest
    ledger = ledger_of(track)
    return next(iter(ledger["digest"][ledger["seq"] == seq].tolist()), None)


def missing(track: Track | None, count: int) -> list[int]:
    """Which of the first `count` chunks never came."""
    here = [*ledger_of(track)["seq"].tolist(), *track.chunks.values_list("seq", flat=True)] if track else []
    return np.setdiff1d(np.arange(count), here).tolist()


def store_chunks(track: Track) -> bool:
    """Whether there were any. Their rows go in the caller's transaction, once the file is on disk."""
    new = np.array([_entry(*chunk) for chunk in _chunks(track)], ENTRY)
    if not len(new):
        return False
    before = Archive.objects.filter(track=track).first()
    ledger = np.concatenate([np.frombuffer(before.ledger if before else b"", ENTRY), new])
    ledger = ledger[ledger["seq"].argsort()]
    columns = int(ledger["columns"].max())
    added = ((seq, _lines(samples, columns)) for seq, samples, _ in _chunks(track))
    with store.scratch_file() as file:
        file.write(",".join(HEADER.split(",")[:columns]).encode() + b"\n")
        for _, lines in heapq.merge(_stored_lines(before, columns) if before else (), added):
            file.write(lines)
        file.seek(0)
        blob = store.put(file)
    Archive(track=track, sha256=blob.sha256, size_bytes=blob.size_bytes, ledger=ledger.tobytes()).save()
    track.chunks.all().delete()
    if before:
        removal.discard_later([before.sha256])
    return True


def _chunks(track: Track) -> Iterator[tuple[int, Samples, float | None]]:
    rows = track.chunks.order_by("seq").values_list("seq", "samples", "cue_steps_min")
    return ((seq, Samples.unpack(packed), cue) for seq, packed, cue in rows.iterator(CHUNKS_AT_A_TIME))


def _entry(seq: int, samples: Samples, cue_steps_min: float | None) -> tuple[Any, ...]:
    return seq, *samples.rows.shape, samples.digest, samples.first_s, samples.last_s, cue_steps_min or 0.0


def _lines(samples: Samples, columns: int) -> bytes:
    """JSON writes each number in the fewest digits that give it back exactly, and does so in C."""
    text = json.dumps(samples.rows.tolist(), separators=(",", ":"))[2:-2].replace("],[", "\n")
    return _widened(f"{text}\n".encode(), columns - samples.rows.shape[1])


def _stored_lines(archive: Archive, columns: int) -> Iterator[tuple[int, bytes]]:
    ledger = np.frombuffer(archive.ledger, ENTRY)
    more = columns - int(ledger["columns"].max())
    with store.open_checked(archive.sha256) as file:
        file.readline()
        for seq, count in zip(ledger["seq"].tolist(), ledger["count"].tolist(), strict=True):
            yield seq, _widened(b"".join(islice(file, count)), more)


def _widened(lines: bytes, more_columns: int) -> bytes:
    """With empty cells, for a gyroscope that only other chunks have."""
    return lines.replace(b"\n", b"," * more_columns + b"\n")
