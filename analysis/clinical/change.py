"""Whether a patient's gait has really changed since their baseline.

A change must persist over several days, be as large as the metric's meaningful change, and stand out from the patient's
own day-to-day scatter. The caller gives walks of one kind only. Walks of one day count once, as their mean.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import fmean, median
from typing import Literal, NamedTuple

from analysis.clinical.catalogue import Metric

MIN_BASELINE_DAYS = 5
MAX_BASELINE_DAYS = 12

# The latest four days are judged, or three if they are far enough out. Three of them must each show the change.
RECENT_DAYS = 4
PERSISTING_DAYS = 3
SHARE_EACH_DAY = 0.5
STANDARD_ERRORS = 2.6
THREE_DAY_MARGIN = 1.25

# A change stands until this little of it is left, so that one near the limit does not come and go.
SHARE_TO_STAND = 0.5

# The scatter is taken from this many days before those being judged.
SCATTER_DAYS = 40

Status = Literal["no_baseline", "steady", "declined", "improved", "changed"]


@dataclass(frozen=True)
class Period:
    """Days with a walk."""

    mean: float
    days: int
    first_day: date
    last_day: date


@dataclass(frozen=True)
class Change:
    """`status` is "changed" where the metric has no worse direction. Without a baseline, the rest is None.

    `recent` is None while every day is part of the baseline. `threshold` is the least difference that would count, and
    `since` the first day that showed the change.
    """

    status: Status
    baseline: Period | None = None
    recent: Period | None = None
    scatter_sd: float | None = None
    threshold: float | None = None
    since: date | None = None

    @property
    def difference(self) -> float | None:
        return self.recent.mean - self.baseline.mean if self.recent and self.baseline else None


class _Day(NamedTuple):
    """Where matters stood on one day, by positions in the list of days."""

    way: int  # 1 risen, -1 fallen, 0 neither
    baseline_days: int
    first_recent: int
    since: int | None


def assess_change(metric: Metric, walks: Iterable[tuple[date, float]]) -> Change:
    days, values = daily_means(walks)
    if len(days) < MIN_BASELINE_DAYS:
        return Change("no_baseline")
    *_, today = _day_by_day(metric, values)
    size, first = today.baseline_days, today.first_recent
    scatter_sd = _scatter_sd(values, first)
    return Change(
        _status(metric, today.way),
        _period(days[:size], values[:size]),
        _period(days[first:], values[first:]) if first < len(days) else None,
        scatter_sd,
        _threshold(metric, scatter_sd, size, RECENT_DAYS),
        None if today.since is None else days[today.since],
    )


def statuses(metric: Metric, walks: Iterable[tuple[date, float]]) -> list[Status]:
    """What `assess_change` said on each day with a walk."""
    _, values = daily_means(walks)
    judged = [_status(metric, day.way) for day in _day_by_day(metric, values)]
    too_early: list[Status] = ["no_baseline"]
    return too_early * (len(values) - len(judged)) + judged


def _day_by_day(metric: Metric, values: Sequence[float]) -> Iterator[_Day]:
    """From the day that there is a baseline. It grows with the days until it is full, or a change is seen."""
    size, way, since, is_open = MIN_BASELINE_DAYS, 0, None, True
    for stop in range(size, len(values) + 1):
        if is_open:
            size = min(max(stop - RECENT_DAYS, size), MAX_BASELINE_DAYS)
        usual, first = fmean(values[:size]), max(stop - RECENT_DAYS, size)
        offsets = [value - usual for value in values[first:stop]]
        if not way or way * fmean(offsets) < SHARE_TO_STAND * _meaningful(metric, values, first):
            way, since = 0, None
            for count in range(len(offsets), PERSISTING_DAYS - 1, -1):
                if start := _start_of_change(metric, values, offsets[-count:], size, stop - count):
                    (way, since), first, is_open = start, stop - count, False
                    break
        yield _Day(way, size, first, since)


def _start_of_change(
    metric: Metric, values: Sequence[float], offsets: Sequence[float], baseline_days: int, first: int
) -> tuple[int, int] | None:
    """The way that `offsets` from the baseline have gone, and the first day to show it. They begin on day `first`."""
    mean = fmean(offsets)
    if abs(mean) < (metric.smallest_change or 0):
        return None
    needed = _threshold(metric, _scatter_sd(values, first), baseline_days, len(offsets))
    way = 1 if mean > 0 else -1
    # Against the change's own size too: a day that was merely poor does not date a steep fall that came after it.
    least = SHARE_EACH_DAY * max(needed, abs(mean))
    showing = [day for day, offset in enumerate(offsets, first) if way * offset >= least]
    is_large = abs(mean) >= needed * (1 if len(offsets) == RECENT_DAYS else THREE_DAY_MARGIN)
    return (way, showing[0]) if is_large and len(showing) >= PERSISTING_DAYS else None


def daily_means(walks: Iterable[tuple[date, float]]) -> tuple[list[date], list[float]]:
    by_day = defaultdict(list)
    for day, value in walks:
        by_day[day].append(value)
    days = sorted(by_day)
    return days, [fmean(by_day[day]) for day in days]


def _scatter_sd(values: Sequence[float], before: int) -> float:
    """From the steps between one day and the next, which a trend hardly touches. A lone great step is cut down."""
    steps = [abs(later - earlier) for earlier, later in pairwise(values[max(before - SCATTER_DAYS, 0) : before])]
    most = 4 * median(steps)
    return math.sqrt(fmean([min(step, most) ** 2 for step in steps]) / 2)


def _meaningful(metric: Metric, values: Sequence[float], before: int) -> float:
    return metric.smallest_change or _unpublished(metric, _scatter_sd(values, before))


def _unpublished(metric: Metric, scatter_sd: float) -> float:
    """Where nobody has published a meaningful change, the patient's own scatter has to do, twice over."""
    return max(2 * scatter_sd, 10.0**-metric.decimals)


def _threshold(metric: Metric, scatter_sd: float, baseline_days: int, recent_days: int) -> float:
    standard_error = scatter_sd * math.sqrt(1 / baseline_days + 1 / recent_days)
    return max(metric.smallest_change or _unpublished(metric, scatter_sd), STANDARD_ERRORS * standard_error)


def _status(metric: Metric, way: int) -> Status:
    if not way:
        return "steady"
    if metric.worse is None:
        return "changed"
    return "declined" if (way > 0) == (metric.worse == "higher") else "improved"


def _period(days: Sequence[date], values: Sequence[float]) -> Period:
    return Period(fmean(values), len(days), days[0], days[-1])
