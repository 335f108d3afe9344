"""Drawings small enough for a table cell. They are inline SVG, so that a list needs no script."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analysis.clinical.catalogue import Metric
from frontend import wording
from frontend.charts.scales import norm_limits, value_range

SPARKLINE_WIDTH_PX = 104
SPARKLINE_HEIGHT_PX = 36

History = Sequence[tuple[float, float]]  # times in seconds and values, oldest first


@dataclass(frozen=True)
class Sparkline:
    lines: dict[str, list[tuple[float, float]]]  # by medication state
    description: str
    width: int = SPARKLINE_WIDTH_PX
    height: int = SPARKLINE_HEIGHT_PX

    @property
    def drawn(self) -> list[tuple[str, str, str, str]]:
        """Each line's state, its points and the place of its end, as SVG takes them."""
        return [
            (state, " ".join([f"{x:.1f},{y:.1f}" for x, y in points]), f"{points[-1][0]:.1f}", f"{points[-1][1]:.1f}")
            for state, points in self.lines.items()
        ]


@dataclass(frozen=True)
class Gauge:
    """Values against their norm on one line. Places are percentages of its width."""

    norm_start: float
    norm_width: float
    marks: dict[str, float]


def sparkline(metric: Metric, histories: Mapping[str, History]) -> Sparkline | None:
    """A line for each medication state, on shared axes. Without two different times there is none."""
    histories = {state: history for state, history in histories.items() if history}
    moments = {moment for history in histories.values() for moment, _ in history}
    if len(moments) < 2:
        return None
    start, end = min(moments), max(moments)
    low, high = value_range(metric, (value for history in histories.values() for _, value in history))

    def place(moment: float, value: float) -> tuple[float, float]:
        across, down = (moment - start) / (end - start), (high - value) / (high - low)
        return SPARKLINE_WIDTH_PX * across, SPARKLINE_HEIGHT_PX * down

    def describe(state: str, history: History) -> str:
        change = f"from {wording.number(metric, history[0][1])} to {wording.quantity(metric, history[-1][1])}"
        return f"{wording.medication(state)}: {metric.in_a_sentence} {change} over {len(history)} walks."

    return Sparkline(
        {state: [place(*point) for point in history] for state, history in histories.items()},
        " ".join(describe(state, history) for state, history in histories.items()),
    )


def gauge(metric: Metric, values: Mapping[str, float]) -> Gauge | None:
    if metric.norm is None or not values:
        return None
    # The norm takes the middle half, the same in every row, unless a value lies further out than that leaves room for.
    room = (metric.norm.high - metric.norm.low) / 2
    low, high = norm_limits(metric)
    start, end = min(low - room, *values.values()), max(high + room, *values.values())

    def place(value: float) -> float:
        return round(100 * (value - start) / (end - start), 1)

    return Gauge(place(low), round(place(high) - place(low), 1), {side: place(value) for side, value in values.items()})
