"""Whether two walks, or two periods, really differ in one metric.

A difference is judged twice: against its own 95 % interval (Welch's, over days), and against the metric's meaningful
change. The caller gives each side walks of one kind only. Walks of one day count once, as their mean.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean, stdev
from typing import Literal, NamedTuple

from analysis.clinical.catalogue import Metric
from analysis.clinical.change import assess_change, daily_means
from analysis.clinical.intervals import student_t

# The SD of two days says next to nothing.
MIN_DAYS_FOR_SD = 3

Verdict = Literal[
    "meaningful",  # beyond its uncertainty, and at least the meaningful change
    "small",  # beyond its uncertainty, but under the meaningful change
    "distinct",  # beyond its uncertainty, in a metric that has no published meaningful change
    "alike",  # the whole interval is under the meaningful change
    "uncertain",  # the interval holds zero, and does not rule out a difference that matters
    "unknown",  # there is no interval
]


class Reading(NamedTuple):
    """One walk's value, with half the width of its own 95 % interval if it has one."""

    day: date
    value: float
    margin: float | None = None


@dataclass(frozen=True)
class Difference:
    """From `a` to `b`. Without `over_days`, `margin` is only the walks' own error, and so too narrow."""

    metric: Metric
    a: float
    b: float
    margin: float | None
    over_days: bool

    @property
    def value(self) -> float:
        return self.b - self.a

    @property
    def verdict(self) -> Verdict:
        if self.margin is None:
            return "unknown"
        size, meaningful = abs(self.value), self.metric.smallest_change
        if size <= self.margin or not round(size, self.metric.decimals):
            return "alike" if meaningful and size + self.margin < meaningful else "uncertain"
        if meaningful is None:
            return "distinct"
        # Rounded, as 1.2 - 1.1 falls short of 0.1 in floating point.
        return "meaningful" if round(size, 9) >= meaningful else "small"

    @property
    def is_worse(self) -> bool | None:
        """None where the metric has no worse direction."""
        return None if self.metric.worse is None else (self.value > 0) == (self.metric.worse == "higher")


class _Scatter(NamedTuple):
    sd: float
    freedom: float


def judge_difference(
    metric: Metric,
    a: Sequence[Reading],
    b: Sequence[Reading],
    like_a: Sequence[Reading] = (),
    like_b: Sequence[Reading] = (),
) -> Difference:
    """A side of a day or two takes its day-to-day scatter from `like_a` or `like_b`, other walks of its kind.

    Failing that it borrows the other side's. If neither side has any, only the walks' own intervals are left.
    """
    days_a, days_b = (daily_means((each.day, each.value) for each in side)[1] for side in (a, b))
    own_a, own_b = _scatter(metric, days_a, like_a), _scatter(metric, days_b, like_b)
    scatter_a, scatter_b = own_a or own_b, own_b or own_a
    walks_a, walks_b = _walks_margin(a), _walks_margin(b)
    margin = None
    if scatter_a and scatter_b:
        var_a, var_b = scatter_a.sd**2 / len(days_a), scatter_b.sd**2 / len(days_b)
        if len(days_a) >= MIN_DAYS_FOR_SD <= len(days_b) and var_a + var_b:
            freedom = (var_a + var_b) ** 2 / (var_a**2 / scatter_a.freedom + var_b**2 / scatter_b.freedom)
        else:
            # The two scatters may rest on the same days, which must not count twice.
            freedom = min(scatter_a.freedom, scatter_b.freedom)
        margin = student_t(math.floor(freedom + 1e-9)) * math.sqrt(var_a + var_b)
        # A ragged walk is less sure than the patient's usual one.
        margin = max(margin, math.hypot(walks_a or 0, walks_b or 0))
    elif walks_a is not None and walks_b is not None:
        margin = math.hypot(walks_a, walks_b)
    return Difference(metric, fmean(days_a), fmean(days_b), margin, over_days=scatter_a is not None)


def _scatter(metric: Metric, days: Sequence[float], like: Sequence[Reading]) -> _Scatter | None:
    if len(days) >= MIN_DAYS_FOR_SD:
        return _Scatter(stdev(days), len(days) - 1)
    sd = assess_change(metric, [(reading.day, reading.value) for reading in like]).scatter_sd
    # That SD leaves out the latest few days, and comes from overlapping steps between days: half of them count.
    return None if sd is None else _Scatter(sd, (len({reading.day for reading in like}) - 1) / 2)


def _walks_margin(readings: Sequence[Reading]) -> float | None:
    margins = [reading.margin for reading in readings if reading.margin is not None]
    return math.hypot(*margins) / len(margins) if len(margins) == len(readings) else None
