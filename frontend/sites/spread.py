"""Distributions as rows of dots and boxes on one axis. Places are percentages of its width."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString, mark_safe

from analysis.clinical.catalogue import Metric
from frontend import wording
from frontend.charts.scales import value_range
from gaitweb.care.cohorts import Figures

# The quartiles of fewer patients say less than their dots do.
MIN_FOR_QUARTILES = 5
# More dots than this are a smear.
MAX_DOTS = 80
MAX_STEPS = 6
# Neighbouring dots take turns at these heights, so that equal values do not hide each other.
DOT_HEIGHTS = (50, 34, 66)


@dataclass(frozen=True)
class Spread:
    """One group's numbers, and where they are drawn."""

    count: int
    median: float
    middle_half: str
    range: str
    places: dict[str, float]
    dots: list[tuple[float, int]]

    @property
    def circles(self) -> SafeString:
        """A template's loop takes too long over the thousand dots of twenty sites."""
        return mark_safe("".join(f'<circle cx="{x:g}%" cy="{y:d}%" r="3.5"/>' for x, y in self.dots))


@dataclass(frozen=True)
class Axis:
    metric: Metric
    start: float
    end: float
    step: float

    @classmethod
    def over(cls, metric: Metric, values: Iterable[float]) -> "Axis":
        start, end = value_range(metric, values, margin=0.08)
        least = max((end - start) / MAX_STEPS, 10**-metric.decimals)
        power = 10 ** math.floor(math.log10(least))
        return cls(metric, start, end, next(power * times for times in (1, 2, 5, 10) if power * times >= least))

    def place(self, value: float) -> float:
        return round(100 * (value - self.start) / (self.end - self.start), 2)

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        steps = range(math.ceil(self.start / self.step), math.floor(self.end / self.step) + 1)
        return [(self.place(n * self.step), wording.number(self.metric, n * self.step)) for n in steps]

    @cached_property
    def grid(self) -> SafeString:
        return mark_safe("".join(f'<line class="grid" x1="{x:g}%" x2="{x:g}%" y2="100%"/>' for x, _ in self.ticks))

    def spread(self, figures: Figures) -> Spread | None:
        if not figures.values:
            return None
        values, (first, median, third) = sorted(figures.values), figures.quartiles
        marks = {"low": values[0], "first": first, "median": median, "high": values[-1]}
        dotted = values if len(values) <= MAX_DOTS else []
        return Spread(
            count=len(values),
            median=median,
            middle_half=wording.span(self.metric, first, third) if len(values) >= MIN_FOR_QUARTILES else "",
            range=wording.span(self.metric, values[0], values[-1]) if len(values) > 1 else "",
            places={name: self.place(value) for name, value in marks.items()}
            | {"width": round(self.place(third) - self.place(first), 2)},
            dots=[(self.place(value), DOT_HEIGHTS[index % len(DOT_HEIGHTS)]) for index, value in enumerate(dotted)],
        )
