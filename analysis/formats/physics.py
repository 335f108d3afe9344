"""What the samples themselves say about their units. Each answer is certain, or None."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from analysis.formats.options import AccUnit, GyrUnit
from analysis.recording import STANDARD_GRAVITY_M_S2, Floats, Ints, Signal

SAMPLES_JUDGED = 20_000
# No reading or time is this large. Arithmetic on what is, as on NaN, would spoil a whole window.
ABSURD = 1e30
# Long enough for a stride's accelerations to cancel, and short enough for a gyroscope's drift not to matter.
WINDOW_S = 2.0
MAX_WINDOWS = 60
MAX_WINDOW_SAMPLES = 400

ONE_G: dict[AccUnit, float] = {"m/s^2": STANDARD_GRAVITY_M_S2, "g": 1.0, "mg": 1000.0}
# A shoe's mean includes the pull towards the centre of its swing.
_MEAN_G = (0.8, 2.2)
# Whole numbers near 1000 may also be counts at 1024 to the g.
_WHOLE_MG = (970, 1012)
# No limb turns faster than these for one sample in a hundred, and no walker slower.
_FASTEST_DEG_S = 1500.0
_SLOWEST_DEG_S = 8.0
# From a runner's step to the slowest stride.
_PERIOD_S = (0.25, 4.5)


class Gravity(NamedTuple):
    """In the unit of the samples."""

    mean: float  # the size of a window's mean
    at_rest: float  # the size in the calmest moments


def sample_of(values: Floats) -> Floats:
    """Rows from all through them, of those that are numbers and not all zero."""
    rows = values[:: len(values) // SAMPLES_JUDGED + 1]
    # Column by column: numpy takes many times as long along a short row.
    largest = reduce(np.maximum, np.abs(rows).T, np.zeros(len(rows)))
    return np.compress((largest < ABSURD) & (largest > 0), rows, axis=0)


def median_size(vectors: Floats) -> float:
    """Zero if none is a number."""
    rows = sample_of(vectors)
    return float(np.median(np.linalg.norm(rows, axis=1))) if len(rows) else 0.0


def are_whole(values: Floats) -> bool:
    rows = sample_of(values)
    return bool(len(rows) and (rows == rows.round()).all())


def usual_step(times: Floats) -> float:
    """Over many samples at a time, so that rounded or bursty stamps do not mislead. Zero if they do not advance."""
    known = times[:SAMPLES_JUDGED][np.abs(times[:SAMPLES_JUDGED]) < ABSURD]
    span = min(500, len(known) // 4 + 1)
    return max(float(np.median(known[span:] - known[:-span])) / span, 0.0) if len(known) > 1 else 0.0


def gravity_in(acc: Floats, step_s: float) -> Gravity | None:
    """None if it was removed: what is left then averages to little, or is near zero whenever the sensor rests."""
    windows = acc[_windows(step_s, acc)]
    if not windows.size:
        return None
    sizes = np.linalg.norm(windows, axis=2)
    mean, size = float(np.median(np.linalg.norm(windows.mean(axis=1), axis=1))), float(np.median(sizes))
    length = min(max(windows.shape[1] // 16, 2), windows.shape[1])
    moments = windows[:, : windows.shape[1] // length * length].reshape(-1, length, 3)
    unrest = moments.var(axis=1).sum(axis=1)
    at_rest = float(np.median(np.linalg.norm(moments[unrest <= np.quantile(unrest, 0.2)].mean(axis=1), axis=1)))
    is_there = mean > 0.7 * size and at_rest > 0.45 * mean and np.mean(sizes < 0.35 * size) < 0.1
    return Gravity(mean, at_rest) if is_there else None


def acc_unit_of(acc: Floats, gravity: Gravity) -> AccUnit | None:
    for unit, one_g in ONE_G.items():
        mean_g, at_rest_g = gravity.mean / one_g, gravity.at_rest / one_g
        # A back that walks throughout is never at rest.
        if abs(mean_g - 1) < 0.07 or (_MEAN_G[0] < mean_g < _MEAN_G[1] and abs(at_rest_g - 1) < 0.15):
            level = gravity.at_rest if mean_g > 1.07 else max(gravity)
            # A converter's counts lie about the middle of its range, so none is negative.
            may_be_counts = are_whole(acc) and (not _WHOLE_MG[0] < level < _WHOLE_MG[1] or sample_of(acc).min() >= 0)
            return None if unit == "mg" and may_be_counts else unit
    return None


def gyr_unit_of(signal: Signal) -> GyrUnit | None:
    """Turned back by the right angles, gravity stands still. Degrees taken for radians whirl it about."""
    assert signal.gyr_deg_s is not None
    step_s = usual_step(signal.time_s)
    rows = _windows(step_s, signal.acc_m_s2, signal.gyr_deg_s)
    if rows.size == 0 or rows.shape[1] * step_s * (stride := _stride(step_s)) < WINDOW_S / 2:
        return None
    acc, rates = signal.acc_m_s2[rows], signal.gyr_deg_s[rows]
    # An offset would pass for turning.
    liveliness = rates.var(axis=1).sum(axis=1)
    moving = liveliness >= np.quantile(liveliness, 0.9) / 4
    acc, rates = acc[moving], rates[moving]
    fastest = float(np.quantile(np.linalg.norm(rates - rates.mean(axis=1, keepdims=True), axis=2), 0.99))
    power = (acc**2).sum(axis=2).mean(axis=1)
    in_rad, in_deg = (_steady_part(acc, rates * step_s * stride * factor) for factor in (1, math.radians(1)))
    whirl = float(np.median((power - in_rad**2) / np.maximum(power - in_deg**2, 1e-9)))
    may_be_rad = math.degrees(fastest) < _FASTEST_DEG_S
    if may_be_rad and math.degrees(fastest) > _SLOWEST_DEG_S and whirl < 3 and _is_gravity(in_rad):
        return "rad/s"
    if _SLOWEST_DEG_S < fastest < _FASTEST_DEG_S and (not may_be_rad or whirl > 5) and _is_gravity(in_deg):
        # Whole numbers may be counts, which a range of 2000 deg/s makes 16 times too large.
        less = _steady_part(acc, rates * step_s * stride * math.radians(1) / 16)
        is_counts = are_whole(signal.gyr_deg_s) and np.median((power - in_deg**2) / (power - less**2 + 1e-9)) > 2
        return None if is_counts else "deg/s"
    return None


def is_human_pace(values: Floats, step_s: float) -> bool:
    """False if the movement has a clear rhythm that, at this step, is far too quick or too slow for steps."""
    start = max(len(values) - SAMPLES_JUDGED, 0) // 2
    rows = values[start : start + SAMPLES_JUDGED]
    rows = rows[(np.abs(rows) < ABSURD).all(axis=1)]
    if len(rows) < 100:
        return True
    rows = rows.clip(*np.quantile(rows, [0.05, 0.95], axis=0))  # An impact's ringing is no rhythm.
    power = np.abs(np.fft.rfft(rows - rows.mean(axis=0), 2 * len(rows), axis=0)) ** 2
    likeness = np.fft.irfft(power.sum(axis=1))[: len(rows) // 3]
    first_unlike = int(np.argmax(likeness < 0))
    period = first_unlike + int(likeness[first_unlike:].argmax())
    is_rhythm = first_unlike > 0 and likeness[period] > 0.3 * likeness[0]
    return not is_rhythm or _PERIOD_S[0] <= period * step_s <= _PERIOD_S[1]


def _is_gravity(sizes_m_s2: Floats) -> bool:
    return bool(0.88 < np.median(sizes_m_s2) / STANDARD_GRAVITY_M_S2 < 1.15)


def _steady_part(acc: Floats, turns_rad: Floats) -> Floats:
    """For each window, the size of its mean acceleration in axes that do not turn."""
    angles = np.linalg.norm(turns_rad, axis=2, keepdims=True)
    axes, cos, sin = turns_rad / np.maximum(angles, 1e-12), np.cos(angles), np.sin(angles)
    total = np.zeros((len(acc), 3))
    for k in reversed(range(acc.shape[1])):
        along = axes[:, k] * (axes[:, k] * total).sum(axis=1, keepdims=True)
        total = acc[:, k] + along + (total - along) * cos[:, k] + np.cross(axes[:, k], total) * sin[:, k]
    return np.asarray(np.linalg.norm(total, axis=1) / acc.shape[1])


def _stride(step_s: float) -> int:
    return int(WINDOW_S / max(step_s, 1e-4) / MAX_WINDOW_SAMPLES) + 1


def _windows(step_s: float, *channels: Floats) -> Ints:
    """The rows of windows from all through the recording. A sample that is no number gives way to the one before."""
    count = len(channels[0])
    length = min(max(round(WINDOW_S / max(step_s, 1e-4)), 4), count)
    starts = np.linspace(0, count - length, min(MAX_WINDOWS, 2 * count // max(length, 1))).astype(np.int64)
    rows = starts[:, None] + np.arange(0, length, _stride(step_s))
    if not rows.size:
        return rows
    is_sound = channels[0][rows].any(axis=2)
    for channel in channels:
        is_sound &= (np.abs(channel[rows]) < ABSURD).all(axis=2)
    latest = np.maximum.accumulate(np.where(is_sound, np.arange(rows.shape[1]), is_sound.argmax(axis=1)[:, None]), 1)
    return np.asarray(np.take_along_axis(rows, latest, axis=1)[is_sound.mean(axis=1) > 0.7])
