"""One walk's files as the chunks of a live stream, while they grow or at the pace at which they were recorded.

A file that has grown is read again whole. That costs more than reading its tail, but serves every format, and settles
its units and its clock just as an upload would.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from uuid import uuid4

import numpy as np

from analysis.formats.options import ReadOptions
from analysis.formats.physics import usual_step
from analysis.formats.reading import read
from analysis.formats.sources import InputFile
from analysis.recording import Recording, Signal
from uploads.dock.walks import Walk

CHUNK_S = 0.2
# A replay does not sit out a gap in the recording, or a clock that jumps.
LONGEST_STEP_S = 1.0
# A file whose earlier times move by more than this as it grows is sent once it is whole, when they are right.
MAX_SHIFT_S = 0.01


@dataclass
class Progress:
    """What a later run needs to go on with the same stream. All are by placement."""

    stream: str = field(default_factory=lambda: str(uuid4()))
    samples_a_chunk: dict[str, int] = field(default_factory=dict)
    chunks_sent: dict[str, int] = field(default_factory=dict)
    # A sample's index, its time in the stream and its acceleration, by which the recording is known when it has grown.
    marks: dict[str, tuple[int, float, list[float]]] = field(default_factory=dict)

    def fits(self, recording: Recording) -> bool:
        signals = _signals(recording)
        return signals.keys() == self.marks.keys() and all(
            signals[at].acc_m_s2[index : index + 1].tolist() == [acc] for at, (index, _, acc) in self.marks.items()
        )

    def shifts_s(self, recording: Recording) -> dict[str, float]:
        """What to add to its times to go on from those sent. Some readers fit the clock to the whole file."""
        signals = _signals(recording)
        return {at: time_s - float(signals[at].time_s[index]) for at, (index, time_s, _) in self.marks.items()}

    def mark(self, signals: dict[str, Signal]) -> None:
        for at, signal in signals.items():
            index = len(signal.time_s) - 2  # The last line of a growing file may end in mid-number.
            self.marks[at] = index, float(signal.time_s[index]), signal.acc_m_s2[index].tolist()
            self.samples_a_chunk.setdefault(at, max(1, round(CHUNK_S / usual_step(signal.time_s))))
            self.chunks_sent.setdefault(at, 0)


def read_walk(walk: Walk, options: ReadOptions, placement: str | None) -> Recording:
    """Without the samples that are no numbers, which JSON cannot hold. They leave a gap. Raises `RecordingError`."""
    files = {
        file.path: InputFile(file.path, str(file.name), placement=part.name.placement or placement)
        for part in walk.parts
        for file in (*part.signals, *part.companions)
    }
    whole = read(list(files.values()), options=options)
    signals = {at: signal.finite() for at, signal in whole.signals.items()}
    return Recording(signals, started_at=whole.started_at, warnings=whole.warnings)


def can_stream(recording: Recording) -> bool:
    """Each sensor has enough samples to tell its rate by."""
    return all(
        len(each.time_s) > 2 and 0 < (step_s := usual_step(each.time_s)) < CHUNK_S < step_s * len(each.time_s) / 2
        for each in recording.signals.values()
    )


class Playhead:
    """Hands out a recording's chunks in the order of their times, as they fall due."""

    def __init__(self, recording: Recording, progress: Progress, speed: float) -> None:
        self.progress, self._speed = progress, speed
        self._load(recording)
        self._began_s = min(map(self._next_start_s, self._signals))

    @cached_property
    def _began_at(self) -> float:
        return time.monotonic()

    def keeps_its_times(self, recording: Recording) -> bool:
        """Of a later reading, which `progress` fits."""
        pairs = ((self._signals[at].time_s[:-1], signal.time_s) for at, signal in _signals(recording).items())
        return all(np.abs(new_s[: len(old_s)] - old_s).max() <= MAX_SHIFT_S for old_s, new_s in pairs)

    def extend(self, recording: Recording) -> None:
        """The walk is under way, so what was recorded so far is overdue."""
        self._load(recording)
        self.hurry()

    def hurry(self) -> None:
        self._speed = math.inf

    def due(self, *, to_the_end: bool) -> Iterator[dict[str, Any]]:
        """A chunk counts as sent once the next is asked for."""
        while waiting := [at for at in self._signals if self._has_chunk(at, to_the_end)]:
            at = min(waiting, key=self._next_start_s)
            rows, signal = self._next_rows(at), self._signals[at]
            if self._began_at + (self._played_s[at][rows][-1] - self._began_s) / self._speed > time.monotonic():
                return
            yield {
                "seq": self.progress.chunks_sent[at],
                "placement": at,
                "time_s": signal.time_s[rows].tolist(),
                "acc_m_s2": signal.acc_m_s2[rows].tolist(),
                "gyr_deg_s": None if signal.gyr_deg_s is None else signal.gyr_deg_s[rows].tolist(),
            }
            self.progress.chunks_sent[at] += 1

    @property
    def at_the_end(self) -> bool:
        return not any(self._has_chunk(at, to_the_end=True) for at in self._signals)

    def _load(self, recording: Recording) -> None:
        shifts_s = self.progress.shifts_s(recording)
        self._signals = {
            at: replace(signal, time_s=signal.time_s + shifts_s.get(at, 0.0))
            for at, signal in _signals(recording).items()
        }
        self.progress.mark(self._signals)
        self._played_s = {
            at: np.diff(signal.time_s, prepend=signal.time_s[0]).clip(0, LONGEST_STEP_S).cumsum()
            for at, signal in self._signals.items()
        }

    def _next_rows(self, at: str) -> slice:
        size, sent = self.progress.samples_a_chunk[at], self.progress.chunks_sent[at]
        return slice(sent * size, (sent + 1) * size)

    def _has_chunk(self, at: str, to_the_end: bool) -> bool:
        rows = self._next_rows(at)
        return bool((rows.start if to_the_end else rows.stop) < len(self._signals[at].time_s))

    def _next_start_s(self, at: str) -> float:
        return float(self._played_s[at][min(self._next_rows(at).start, len(self._played_s[at]) - 1)])


def _signals(recording: Recording) -> dict[str, Signal]:
    return {str(at): signal for at, signal in recording.signals.items()}
