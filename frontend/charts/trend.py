"""One metric of one patient over time or by time of day, with a line for each side and kind of walk."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import groupby
from textwrap import wrap
from typing import Any

from django.urls import reverse

from analysis.clinical.catalogue import Metric
from frontend import overview, wording
from frontend.charts.scales import is_tally, nearest_limit, norm_limits, value_range
from frontend.wording import day_in_words
from gaitweb.care.changes import MetricChange, WalkKind, kind_of
from gaitweb.care.evidence import is_cued, speaks_of
from gaitweb.care.models import Event, Limit
from gaitweb.results.models import Session
from gaitweb.results.scale import is_uncalibrated
from gaitweb.results.trends import Point, Trend

# Plotly does not wrap a label, and this many characters fit a phone.
NOTE_LINE_CHARACTERS = 40
MIN_PERIOD_MARGIN = timedelta(hours=12)
# An event has a day but no time.
EVENT_TIME = time(12)
# Plotly's symbol for each aid beyond the first, and the same for the legend.
AID_MARKS = (("triangle-up", "▲"), ("star", "★"), ("triangle-down", "▼"), ("cross", "✚"))


class TrendCharts:
    """Charts of the same walks. What they share is sent once, and their lines point into it."""

    def __init__(self, walks: Sequence[Session], zone: tzinfo) -> None:
        """`walks` are of one set-up and protocol."""
        self.walks, self.zone = walks, zone
        self.places = {walk.pk: place for place, walk in enumerate(walks)}
        self.kinds = [kind_of(walk) for walk in walks]
        self.states = {kind.medication_state for kind in self.kinds}
        aids = sorted({kind.walking_aid for kind in self.kinds})
        self.aid_marks = {aid: AID_MARKS[place % len(AID_MARKS)] for place, aid in enumerate(aids[1:])}

    def shared(self, events: Sequence[Event], by_hour: bool) -> dict[str, Any]:
        moments = [walk.recorded_at for walk in self.walks]
        moments += [datetime.combine(event.day, EVENT_TIME, self.zone) for event in events]
        margin = max((max(moments) - min(moments)) * 0.02, MIN_PERIOD_MARGIN)
        return {
            "by_hour": by_hour,
            "period": [self._wall_clock(min(moments) - margin), self._wall_clock(max(moments) + margin)],
            "walks": [self._walk(walk) for walk in self.walks],
            "events": [_events_mark(day, list(own)) for day, own in groupby(events, lambda event: event.day)],
        }

    def chart(self, sides: Sequence[Trend], changes: Sequence[MetricChange], limit: Limit | None) -> dict[str, Any]:
        """`sides` and `changes` are of one metric."""
        metric = sides[0].metric
        values = [point.measure.value for trend in sides for point in trend.points if point.measure.value is not None]
        limits = [bound for bound in (limit.low, limit.high) if bound is not None] if limit else []
        baselines: list[dict[str, Any]] = [
            {
                "look": self._look(each.kind),
                "value": baseline.mean,
                "times": [f"{baseline.first_day} 00:00", f"{baseline.last_day} 23:59"],
                "until": self._wall_clock(each.walks[-1].recorded_at),
            }
            for each in changes
            if (baseline := each.change.baseline) and each.kind in self.kinds
        ]
        reach = values + nearest_limit(metric, values) + limits + [each["value"] for each in baselines]
        return {
            "range": value_range(metric, reach, margin=0.12),
            "decimals": metric.decimals,
            "norm": norm_limits(metric) or None,
            "baselines": baselines,
            "limits": [{"value": bound, "label": f"Limit {bound:g}"} for bound in limits],
            "lines": [line for trend in sides for line in self._lines(trend)],
        }

    def _lines(self, trend: Trend) -> list[dict[str, Any]]:
        """A walk that cannot be judged is drawn, but not joined to the others."""
        alike: dict[tuple[WalkKind, bool], list[Point]] = defaultdict(list)
        for point in trend.points:
            place = self.places[point.session.pk]
            alike[self.kinds[place], not speaks_of(point.session, trend.metric.key)].append(point)
        return [
            {
                "side": trend.side,
                "state": kind.medication_state,
                "look": self._look(kind),
                "symbol": self.aid_marks[kind.walking_aid][0] if kind.walking_aid in self.aid_marks else None,
                "unsure": unsure,
                "tally": is_tally(trend.metric),
                "walks": [self.places[point.session.pk] for point in points],
                "values": [point.measure.value for point in points],
                "low": [point.measure.ci_low for point in points],
                "high": [point.measure.ci_high for point in points],
                "labels": [_value_label(trend.metric, trend.side, point) for point in points],
            }
            for (kind, unsure), points in sorted(alike.items(), key=lambda line: line[0])
        ]

    def _look(self, kind: WalkKind) -> str:
        # Where no walk's state is known there is nothing to tell apart, and the line gets the ordinary look.
        return "on" if self.states == {"unknown"} else kind.medication_state

    def _walk(self, walk: Session) -> dict[str, Any]:
        when = wording.when(walk.recorded_at, self.zone)
        label = [
            when + (" (estimated)" if walk.recorded_at_estimated else ""),
            wording.medication(walk.medication_state),
        ]
        if unjudged := overview.unjudged(walk):
            label.append(unjudged)
        elif is_cued(walk):
            label.append("Partly cued: its cued strides are left out")
        if walk.walking_aid:
            label.append(f"Walking aid: {walk.walking_aid}")
        return {
            "time": self._wall_clock(walk.recorded_at),
            "url": reverse("walk", args=[walk.pk]),
            "label": label + _wrapped(walk.note),
        }

    def _wall_clock(self, moment: datetime) -> str:
        """Plotly knows no time zones: it draws the digits that it is given."""
        return moment.astimezone(self.zone).replace(tzinfo=None).isoformat(" ", "minutes")


def _value_label(metric: Metric, side: str, point: Point) -> str:
    label = f"{wording.number(metric, point.measure.value)} {metric.unit}".rstrip()
    if is_uncalibrated(point.session, metric.key):
        label += ", uncalibrated"
    if side != "both":
        label = f"{side.capitalize()}: {label}"
    interval = wording.interval(metric, point.measure)
    return f"{label} (95% CI {interval})" if interval else label


def _events_mark(day: date, events: list[Event]) -> dict[str, Any]:
    name = events[0].get_kind_display() if len(events) == 1 else f"{len(events)} events"
    lines = [line for event in events for line in (event.get_kind_display(), *_wrapped(event.description))]
    return {"time": f"{day} {EVENT_TIME:%H:%M}", "name": name, "label": [day_in_words(day), *lines]}


def _wrapped(note: str) -> list[str]:
    return wrap(note, NOTE_LINE_CHARACTERS, max_lines=3, placeholder=" \N{HORIZONTAL ELLIPSIS}") if note else []
