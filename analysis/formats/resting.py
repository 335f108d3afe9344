"""A calibration from a recording of a sensor that rests on each of its six faces in turn."""

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.counts import Axes, CountCalibration
from analysis.recording import Floats

WINDOW_SAMPLES = 25
MIN_WINDOWS = 3
# Above the noise of a cheap sensor on a table, and below a turn of the hand.
MAX_SPREAD_G = 0.03
# Tilted by this much on both other axes, the upright one reads 1 % short.
MAX_TILT_G = 0.1


def calibration_from_rests(acc: Floats, gyr: Floats | None, gyr_counts_per_deg_s: float | None) -> CountCalibration:
    """`acc` and `gyr` are (n, 3) counts. The gyroscope's zero is its median, as the sensor mostly rests."""
    windows = acc[: len(acc) // WINDOW_SAMPLES * WINDOW_SAMPLES].reshape(-1, WINDOW_SAMPLES, 3)
    windows = windows[np.isfinite(windows).all(axis=(1, 2))]
    means = windows.mean(axis=1)
    if len(means):
        means = means[windows.std(axis=1).max(axis=1) < MAX_SPREAD_G * np.ptp(means, axis=0).max() / 2]
    if not len(means):
        raise _incomplete("The sensor does not rest on several faces in this recording.")
    spans = np.ptp(means, axis=0)
    if spans.min() < 0.75 * spans.max():
        raise _incomplete(f"The {'xyz'[spans.argmin()]} axis does not point both up and down in this recording.")
    in_g = (means - (means.max(axis=0) + means.min(axis=0)) / 2) / (spans / 2)
    up, down = (_readings(means, sign * in_g, word) for sign, word in ((1, "up"), (-1, "down")))
    if gyr is None:
        return CountCalibration(up, down)
    x, y, z = np.nanmedian(gyr, axis=0)
    return CountCalibration(up, down, gyr_rest=(x, y, z), gyr_counts_per_deg_s=gyr_counts_per_deg_s)


def _readings(means: Floats, in_g: Floats, direction: str) -> Axes:
    readings = []
    for axis in range(3):
        upright = (in_g[:, axis] > 0.9) & (np.abs(np.delete(in_g, axis, axis=1)) < MAX_TILT_G).all(axis=1)
        if upright.sum() < MIN_WINDOWS:
            raise _incomplete(f"The sensor does not rest with its {'xyz'[axis]} axis straight {direction}.")
        readings.append(round(float(np.median(means[upright, axis])), 6))
    return readings[0], readings[1], readings[2]


def _incomplete(problem: str) -> RecordingError:
    remedy = "Record it on a level table, for five seconds on each of its six faces."
    return RecordingError(f"{problem} {remedy}", "bad_calibration")
