"""A period's trends. A line joins only walks of one kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from math import ceil

from django.utils import dateformat

from analysis.clinical.catalogue import Metric
from frontend import wording
from frontend.charts.scales import MAX_TICKS, Axis, nearest_limit, norm_limits, value_range
from frontend.pdf.blocks import Plots
from frontend.pdf.plot import Plot
from gaitweb.care.changes import MetricChange
from gaitweb.care.evidence import is_reliable
from gaitweb.care.models import Event, Limit
from gaitweb.results.models import Session
from gaitweb.results.trends import Point, trends

# With more walks than this, their marks and intervals would hide the line.
MAX_MARKED_WALKS = 120
# Events closer than this share of the axis have one label.
SAME_PLACE_SHARE = 0.06

_STATES = {state: wording.medication(state) for state in ("on", "off", "unknown")}


@dataclass(frozen=True)
class Calendar:
    """What the figures of a report share. Time is counted in days, as `date.toordinal` does."""

    first_day: date
    last_day: date
    zone: tzinfo
    events: Sequence[Event]

    @property
    def axis(self) -> Axis:
        count = (self.last_day - self.first_day).days + 1
        every = [self.first_day + timedelta(days=offset) for offset in range(count)]
        months = [day for day in every if day.day == 1]
        ticks, form = (months, "M Y") if len(months) > 3 else (every, "j M")
        ticks = ticks[:: ceil(len(ticks) / (MAX_TICKS - 1))]
        start, margin = self.first_day.toordinal(), 0.015 * count
        return Axis(
            start - margin, start + count + margin, [(d.toordinal(), dateformat.format(d, form)) for d in ticks]
        )

    def place(self, walk: Session) -> float:
        local = walk.recorded_at.astimezone(self.zone)
        return local.toordinal() + (local.hour + local.minute / 60) / 24


def trend_figures(
    walks: Sequence[Session],
    metrics: Sequence[Metric],
    changes: Sequence[MetricChange],
    limits: Mapping[str, Limit],
    calendar: Calendar,
) -> Plots:
    """`walks` and `changes` differ in their medication state at most."""
    points = {line.metric.key: line.points for line in trends(walks, [metric.key for metric in metrics])}
    plots = [
        _plot(
            metric, own, [each for each in changes if each.metric.key == metric.key], limits.get(metric.key), calendar
        )
        for metric in metrics
        if (own := points.get(metric.key))
    ]
    used = {str(layer.get("style", layer["shape"])) for plot in plots for layer in plot.layers}
    states = {walk.medication_state for walk in walks if is_reliable(walk)}
    legend = [(state, words) for state, words in _STATES.items() if state in states]
    legend += [] if all(map(is_reliable, walks)) else [("hollow", "Too short or poor to judge")]
    keys = [("faint", "interval", "95% interval"), ("dashed", "baseline", "Baseline"), ("band", "norm", "Norm")]
    keys += [("limit", "limit", "The patient's limit today"), ("event", "event", "Event")]
    legend += [(mark, words) for layer, mark, words in keys if layer in used]
    return Plots(plots, legend)


def _plot(
    metric: Metric, points: list[Point], changes: Sequence[MetricChange], limit: Limit | None, calendar: Calendar
) -> Plot:
    values = [point.measure.value for point in points if point.measure.value is not None]
    baselines = {each.kind.medication_state: each.change.baseline for each in changes if each.change.baseline}
    bounds = [bound for bound in (limit.low, limit.high) if bound is not None] if limit else []
    reach = [*values, *bounds, *(baseline.mean for baseline in baselines.values()), *nearest_limit(metric, values)]
    plot = Plot(metric.label, metric.unit, calendar.axis, Axis.of(*value_range(metric, reach, margin=0.12)))
    if metric.norm:
        plot.band(*norm_limits(metric))
    _events(plot, calendar.events)
    for state, baseline in baselines.items():
        start = max(baseline.first_day.toordinal(), plot.across.low)
        plot.line(state, [(start, baseline.mean), (plot.across.high, baseline.mean)], "dashed")
    for bound in bounds:
        plot.line("both", [(plot.across.low, bound), (plot.across.high, bound)], "limit")
    marked = len(points) <= MAX_MARKED_WALKS
    for look in ("hollow", *_STATES):
        own = [p for p in points if (p.session.medication_state if is_reliable(p.session) else "hollow") == look]
        places = [(calendar.place(p.session), p.measure.value) for p in own if p.measure.value is not None]
        for point in own if marked else ():
            if (low := point.measure.ci_low) is not None and (high := point.measure.ci_high) is not None:
                plot.line(look, [(calendar.place(point.session), end) for end in (low, high)], "faint")
        if look != "hollow":
            plot.line(look, places, "solid" if marked else "thin")
        if marked or len(places) <= MAX_MARKED_WALKS // 2 or look == "hollow":
            plot.marks(look, places, size=0.8)
    return plot


def _events(plot: Plot, events: Sequence[Event]) -> None:
    """Numbered as in the table of events."""
    near = SAME_PLACE_SHARE * (plot.across.high - plot.across.low)
    runs: list[list[tuple[int, float]]] = []
    for number, event in enumerate(events, 1):
        at = event.day.toordinal() + 0.5
        if not runs or at - runs[-1][0][1] > near * (2 if len(runs[-1]) > 1 else 1):
            runs.append([])
        runs[-1].append((number, at))
    for (first, at), *rest in runs:
        plot.event(at, f"{first}\N{EN DASH}{rest[-1][0]}" if rest else str(first))
        for _, later in rest:
            plot.event(later, "")
