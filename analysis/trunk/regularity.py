"""How alike the steps are, from the vertical acceleration in the steady strides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.clinical.intervals import DECIMALS
from analysis.recording import Floats
from analysis.report import Measure
from analysis.series import running_median
from analysis.trunk.motion import RATE_HZ, Motion

KEYS = ("step_regularity", "stride_regularity", "trunk_symmetry", "harmonic_ratio")
MIN_STRIDES = 6
# Of a long recording, no more strides than this are taken, evenly spread.
MAX_STRIDES = 2000
# The lags follow the pace of this many strides on either side: a walker's pace changes over a day.
USUAL_STRIDES = 10
POINTS = 64  # in a stride
# The autocorrelation's peak is looked for within this many points of half a stride, and of a whole one.
REACH = 6
# Under this, one stride says too little of the next to divide by.
MIN_STRIDE_REGULARITY = 0.2
# A sensor at 25 Hz still holds these.
HARMONICS = 10


class Bounce(NamedTuple):
    """The vertical acceleration of a `Motion`, small enough to keep for a day."""

    start_s: float
    own_s: tuple[float, float]
    vertical: NDArray[np.float32]

    @classmethod
    def of(cls, motion: Motion) -> "Bounce":
        return cls(motion.time_s.item(0), motion.own_s, motion.vertical.astype(np.float32))


def withheld(reason: str) -> list[Measure]:
    return [Measure(key, "both", None, reason=reason) for key in KEYS]


def trunk_measures(bounces: Sequence[Bounce], start_s: Floats, end_s: Floats) -> list[Measure]:
    """Of the strides with these times, which rise."""
    if len(start_s) < MIN_STRIDES:
        return withheld(f"It needs {MIN_STRIDES} steady strides. Ask for a longer straight walk.")
    chosen = slice(None, None, len(start_s) // MAX_STRIDES + 1)
    cycle_s = end_s - start_s
    start_s, cycle_s, usual_s = start_s[chosen], cycle_s[chosen], running_median(cycle_s, USUAL_STRIDES)[chosen]
    alike = _autocorrelation(_sampled(bounces, start_s, usual_s, 2 * POINTS + REACH))
    step, stride = (alike[lag - REACH : lag + REACH + 1].max() for lag in (POINTS // 2, POINTS))
    harmonics = np.abs(np.fft.rfft(_sampled(bounces, start_s, cycle_s, POINTS))[:, 1 : HARMONICS + 1])
    ratio = np.mean(harmonics[:, 1::2].sum(axis=1) / harmonics[:, ::2].sum(axis=1))
    values = (step, stride, step / max(stride, MIN_STRIDE_REGULARITY), ratio)
    measures = [
        Measure(key, "both", round(float(value), DECIMALS), len(start_s))
        for key, value in zip(KEYS, values, strict=True)
    ]
    if stride < MIN_STRIDE_REGULARITY:
        measures[2] = Measure("trunk_symmetry", "both", None, reason="The strides were too unlike to compare steps.")
    return measures


def _sampled(bounces: Sequence[Bounce], start_s: Floats, cycle_s: Floats, count: int) -> Floats:
    """A row of `count` points from each start on, POINTS to a cycle."""
    waves = np.zeros((len(start_s), count))
    for bounce in bounces:
        # The report's times are rounded.
        own = slice(*start_s.searchsorted(np.array(bounce.own_s) - 1e-3))
        time_s = start_s[own, None] + cycle_s[own, None] * (np.arange(count) / POINTS)
        waves[own] = np.interp((time_s - bounce.start_s) * RATE_HZ, np.arange(len(bounce.vertical)), bounce.vertical)
    return waves


def _autocorrelation(waves: Floats) -> Floats:
    """At each lag, of every row's first stride with what follows it."""
    later = sliding_window_view(waves, POINTS, axis=1)
    squares = np.convolve((waves**2).sum(axis=0), np.ones(POINTS), "valid")
    return np.asarray(np.einsum("sp,slp->l", later[:, 0], later) / np.sqrt(squares[0] * squares))
