"""One sensor's samples on even ticks of a hundredth of a second, and the array arithmetic that works on them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.conditioning.samples import Conditioned
from analysis.recording import Floats, Ints, Mask

RATE_HZ = 100
# Gravity cannot be told from a leg's own acceleration in less than about two strides.
MIN_RUN_S = 2.5


class Grid(NamedTuple):
    ticks: Ints  # rising; they skip the gaps
    acc_m_s2: Floats
    rate_rad_s: Floats


def on_grid(sensor: Conditioned) -> Grid | None:
    samples = sensor.samples
    time_s = samples.time_s
    first = np.ceil(time_s[sensor.runs[:, 0]] * RATE_HZ - 1e-6).astype(np.int64)
    stop = np.floor(time_s[sensor.runs[:, 1] - 1] * RATE_HZ + 1e-6).astype(np.int64) + 1
    long = stop - first >= MIN_RUN_S * RATE_HZ
    if not long.any():
        return None
    ticks = np.concatenate([np.arange(*run) for run in zip(first[long], stop[long], strict=True)])
    # An impact that falls between two ticks must still count, so a fast sensor's samples are averaged.
    width = 2 * round(samples.rate_hz / RATE_HZ / 2 - 0.01) + 1
    acc_m_s2, gyr_deg_s = (
        interpolated(ticks / RATE_HZ, time_s, _moving_mean(values, width) if width > 1 else values)
        for values in (samples.acc_m_s2, samples.gyr_deg_s)
    )
    return Grid(ticks, acc_m_s2, np.radians(gyr_deg_s - samples.gyr_offset_deg_s))


def interpolated(at: NDArray[Any], known: NDArray[Any], vectors: Floats) -> Floats:
    return np.column_stack([np.interp(at, known, column) for column in vectors.T])


def smoothed(values: NDArray[Any], span_s: float, rate_hz: float = RATE_HZ) -> NDArray[Any]:
    """A mean with no delay, whose weights fall to nothing at `span_s` either side."""
    width = 2 * round(span_s * rate_hz / 2) + 1
    return _moving_mean(_moving_mean(values, width), width)


def _moving_mean(values: NDArray[Any], width: int) -> NDArray[Any]:
    half, count = width // 2, len(values)
    sums = np.empty((count + width, *values.shape[1:]), np.result_type(values, float))
    sums[: half + 1] = 0
    np.cumsum(values, axis=0, out=sums[half + 1 : half + 1 + count])
    sums[half + 1 + count :] = sums[half + count]
    means = sums[width:] - sums[:-width]
    means /= width
    edges = np.unique(np.r_[: min(half, count), max(count - half, 0) : count])
    inside = np.minimum(edges + half + 1, count) - np.maximum(edges - half, 0)
    means[edges] *= (width / inside).reshape(-1, *[1] * (values.ndim - 1))
    return means


def unbroken(ticks: Ints) -> list[slice]:
    edges = [0, *(np.flatnonzero(np.diff(ticks) > 1) + 1).tolist(), len(ticks)]
    return [slice(edges[k], edges[k + 1]) for k in range(len(edges) - 1)]


def looked_up(wanted: Ints, ticks: Ints) -> tuple[Ints, Mask]:
    """Where each wanted tick is among `ticks`, and whether it is there."""
    rows = np.minimum(ticks.searchsorted(wanted), len(ticks) - 1)
    return rows, ticks[rows] == wanted


def values_at(wanted: Ints, ticks: Ints, values: Floats) -> Floats:
    rows, there = looked_up(wanted, ticks)
    return np.where(there, values[rows], np.nan)


def nearest(wanted: NDArray[Any], known: NDArray[Any]) -> Ints:
    """The index of the nearest of the rising `known`."""
    return np.searchsorted((known[1:] + known[:-1]) / 2, wanted)


def dots(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: Floats) -> Floats:
    return vectors / np.sqrt(dots(vectors, vectors) + 1e-30)[..., None]
