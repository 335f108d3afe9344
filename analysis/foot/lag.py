"""An accelerometer that trails its gyroscope.

Some devices smooth one more than the other. Every 10 ms between them lengthens a stride by about 2 % and makes it seem
to sink by as much, as if down a ramp. A lag put on a real ramp would add drift, so it must take some away to count.
"""

from collections.abc import Mapping
from statistics import fmean

import numpy as np

from analysis.conditioning.samples import Conditioned, Samples
from analysis.foot.footfalls import Footfalls
from analysis.foot.moves import measure_moves
from analysis.foot.stillness import find_still_phases
from analysis.foot.trajectory import smooth_trajectory
from analysis.recording import Side
from analysis.series import median

# The false slope for each second of lag, as a first guess, and the range in which a lag is suspected.
SLOPE_PER_S = 2.0
MIN_SLOPE = 0.035
MAX_SLOPE = 0.2
MAX_LAG_S = 0.08

# A guess is tried on a few long steps, and must take away a tenth of their drift.
MIN_STEP_M = 0.5
MIN_TRIED_STEP_M = 0.4  # the same steps, which are shorter without their lag
MIN_STEPS = 4
TRIAL_STEPS = 8
MAX_TRIAL_S = 30.0
MAX_DRIFT_LEFT = 0.9
# And a quarter, where the other foot does not slope with it. Its own errors can hide a lag, or outweigh it.
MAX_DRIFT_LEFT_ALONE = 0.75


def find_lags_s(feet: Mapping[Side, Conditioned], falls: Mapping[Side, Footfalls | None]) -> dict[Side, float]:
    """Of the feet that have one. A pair is of one make, so where both slope, what is proven of one holds for both."""
    slopes = {side: _false_slope(own) for side, own in falls.items() if own}
    usual = fmean(slopes.values()) if slopes else 0.0
    if abs(usual) > MAX_SLOPE:
        return {}
    alone = abs(usual) < MIN_SLOPE
    left = MAX_DRIFT_LEFT_ALONE if alone else MAX_DRIFT_LEFT
    tried = {side: _tried(feet[side], own, slopes[side], left) for side, own in falls.items() if own}
    if alone:
        return {side: lag_s for side, lag_s in tried.items() if lag_s}
    proven = [lag_s for lag_s in tried.values() if lag_s]
    return {side: fmean(proven) for side, slope in slopes.items() if proven and slope * fmean(proven) <= 0}


def without_lag(samples: Samples, lag_s: float) -> Samples:
    acc_m_s2, later_s = np.empty_like(samples.acc_m_s2), samples.time_s + lag_s
    for axis in range(3):
        acc_m_s2[:, axis] = np.interp(later_s, samples.time_s, samples.acc_m_s2[:, axis])
    return samples._replace(acc_m_s2=acc_m_s2)


def _false_slope(falls: Footfalls) -> float:
    length_m = np.abs(falls.shift_m)
    long = length_m >= MIN_STEP_M
    return median(falls.free_rise_m[long] / length_m[long]) if np.count_nonzero(long) >= MIN_STEPS else 0.0


def _tried(foot: Conditioned, falls: Footfalls, slope: float, max_drift_left: float) -> float:
    if abs(slope) < MIN_SLOPE:
        return 0.0
    contacts_s = falls.contact_s[np.abs(falls.shift_m) >= MIN_STEP_M]
    contacts_s = contacts_s[len(contacts_s) // 4 :][: TRIAL_STEPS + 2]
    first, stop = foot.samples.time_s.searchsorted([contacts_s[0], min(contacts_s[-1], contacts_s[0] + MAX_TRIAL_S)])
    excerpt = foot.samples.between(first, min(stop, foot.runs[foot.runs[:, 1] > first][0, 1]))
    guess_s = -slope / SLOPE_PER_S
    (before, drift_m_s), (after, drift_left_m_s) = _trial(excerpt), _trial(without_lag(excerpt, guess_s))
    if not (drift_left_m_s < max_drift_left * drift_m_s and abs(after) < abs(before) / 2 and before * slope > 0):
        return 0.0
    lag_s = guess_s * slope / (before - after)
    return lag_s if abs(lag_s) <= MAX_LAG_S else 0.0


def _trial(samples: Samples) -> tuple[float, float]:
    """The usual slope and drift of the steps."""
    still = find_still_phases(samples)
    if len(still.rests) == 0:
        return np.nan, np.nan
    path = smooth_trajectory(samples, still)
    length_m = np.abs(measure_moves(path).shift_m[1:-1])
    if np.count_nonzero(long := length_m >= MIN_TRIED_STEP_M) < MIN_STEPS - 1:
        return np.nan, np.nan
    return median(path.rise_m[1:][long] / length_m[long]), median(path.drift_m_s[1:][long])
