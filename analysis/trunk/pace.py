"""Whether the steps are those of a walker, or of a clock that is twice too slow or too quick.

The trunk's rise is integrated twice, so it goes with the square of the clock's error.
"""

import numpy as np

from analysis.conditioning.samples import Samples
from analysis.recording import Notice
from analysis.series import median
from analysis.trunk.steps import Steps

MIN_STEPS = 5
JUDGED_STEPS = 200
# Real walkers rise by up to 5 cm in a step, and the slower ones by less.
SLOW_STEP_S = 0.85
MAX_SLOW_RISE_M = 0.075
# Steps too quick to be found are taken two at a time, so that each seems to bounce twice. A shuffler's second bounce
# has up to three quarters of the power.
SLIGHT_RISE_M = 0.016
MAX_SECOND_BOUNCE = 0.88
POINTS = 24

_UNSURE = Notice("poor_signal", "The lower back's times, speeds and lengths are therefore unsure.")


def pace_notices(samples: Samples, steps: Steps) -> tuple[Notice, ...]:
    ends = np.flatnonzero(steps.follows)
    if len(ends) < MIN_STEPS:
        return ()
    ends = ends[:: len(ends) // JUDGED_STEPS + 1]
    step_s, rise_m = steps.time_s[ends] - steps.time_s[ends - 1], median(steps.rise_m[ends])
    if rise_m > MAX_SLOW_RISE_M and median(step_s) > SLOW_STEP_S:
        return _wrong_rate("too slow for how far the trunk rises in them"), _UNSURE
    if rise_m < SLIGHT_RISE_M:
        moments_s = steps.time_s[ends - 1, None] + step_s[:, None] * np.arange(POINTS) / POINTS
        sizes = np.linalg.norm(samples.acc_m_s2.take(samples.time_s.searchsorted(moments_s), 0, mode="clip"), axis=2)
        power = np.abs(np.fft.rfft(sizes)) ** 2
        if median(power[:, 2] / (power[:, 1] + power[:, 2] + 1e-12)) > MAX_SECOND_BOUNCE:
            return _wrong_rate("quicker than anyone walks"), _UNSURE
    return ()


def _wrong_rate(words: str) -> Notice:
    return Notice("wrong_rate", f"The steps are {words}. Check the sampling rate that the export was given.")
