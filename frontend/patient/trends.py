"""The trends section of a patient's page: which walks and metrics it shows, as charts and as a table."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from django.core.paginator import Paginator
from django.utils import timezone

from analysis.clinical.catalogue import GROUPS, Metric
from frontend import overview, wording
from frontend.charts.trend import TrendCharts
from frontend.metrics import COLUMNS, KEY_METRICS, personal_catalogue
from frontend.patient.history import History
from frontend.patient.time_of_day import parts_of_day
from frontend.wording import aid_in_words
from gaitweb.care.changes import MetricChange, changes_of, kind_of
from gaitweb.care.models import Event, Limit
from gaitweb.care.summaries.latest import standing
from gaitweb.results.models import Measure, Session
from gaitweb.results.scale import is_uncalibrated
from gaitweb.results.trends import Point, Trend, Value, trends

# Nearly three years of a walk a day.
MAX_TREND_WALKS = 1000
# What can be taken in at a glance. The rest are under their groups.
MAX_OVERVIEW_CHARTS = 6
# These take the place of key metrics that the sensors do not give.
STAND_INS = (
    "stance_ratio",
    "stride_regularity",
    "cycle_time_cv_pct",
    "step_time_asymmetry",
    "freeze_share_pct",
    "freeze_count",
)
TABLE_ROWS_A_PAGE = 50
# The page opens with the set-up and protocol that most of this many latest walks have.
RECENT_WALKS = 10
# An event from long before the first walk would squeeze the walks into a corner of the chart.
EVENTS_BEFORE = timedelta(days=28)

# Each reaches back from the latest walk, so that none is ever empty.
RANGES = {"1m": ("1 month", 31), "3m": ("3 months", 92), "1y": ("1 year", 366), "all": ("All", None)}
DEFAULT_RANGE = "1y"


@dataclass(frozen=True)
class Series:
    """The walks that may share a line."""

    setup: str
    protocol: str
    walk_count: int

    @property
    def key(self) -> str:
        return f"{self.setup}.{self.protocol}"

    @property
    def protocol_label(self) -> str:
        return Session.Protocol(self.protocol).label

    @property
    def label(self) -> str:
        return f"{self.protocol_label}, {wording.setup(self.setup).lower()}"


def trends_section(
    history: History,
    now: overview.Overview,
    events: Sequence[Event],
    limits: Sequence[Limit],
    choice: Mapping[str, Any],
) -> dict[str, Any] | None:
    """`choice` may name a `series`, `range`, `group` of metrics, `sides` and `axis`. The findings decide the rest."""
    if not history.walks:
        return None
    every_series = [Series(*kind, count) for kind, count in Counter(kind_of(w)[:2] for w in history.walks).items()]
    # One timed test must not hide the walks that are done every day.
    usual = Counter(kind_of(walk)[:2] for walk in history.walks[:RECENT_WALKS]).most_common(1)[0][0]
    by_key = {each.key: each for each in every_series}
    series = by_key.get(choice.get("series", "")) or by_key[".".join(usual)]
    walks = [walk for walk in history.walks if kind_of(walk)[:2] == (series.setup, series.protocol)]

    chosen_range = choice["range"] if choice.get("range") in RANGES else DEFAULT_RANGE
    days = RANGES[chosen_range][1]
    first_day = history.day(walks[0]) - timedelta(days=days - 1) if days else date.min
    in_range = history.between(walks, first_day, date.max)
    by_hour = choice.get("axis") == "hour"
    timed = [walk for walk in in_range if not (by_hour and walk.recorded_at_estimated)]
    shown = timed[:MAX_TREND_WALKS]
    section = {
        "every_series": every_series,
        "one_setup": all(each.setup == series.setup for each in every_series),
        "series": series,
        "ranges": {key: label for key, (label, _) in RANGES.items()},
        "range": chosen_range,
        "by_hour": by_hour,
        "untimed": len(in_range) - len(timed),
        "cut_from": len(timed) if len(timed) > len(shown) else None,
    }
    if not shown:
        return section

    findings = now.reasons
    one_sided = any(finding.code == "asymmetry" or finding.side != "both" for finding in findings)
    of_a_side = Measure.objects.filter(analysis__in=[walk.analysis_id for walk in shown], value__isnull=False)
    has_sides = of_a_side.exclude(side="both").exists()
    apart = has_sides and choice.get("sides", "apart" if one_sided else "together") == "apart"
    known = known_metrics(shown)
    groups = {key: heading for key, heading in GROUPS.items() if any(m.group == key for m in known.values())}
    group = choice.get("group") if choice.get("group") in groups else None
    evidence = [*(limit.key for limit in limits), *(finding.metric for finding in findings)]
    if any(overview.value(walk, "freeze_count") for walk in shown):
        evidence.append("freeze_count")
    wanted = [key for key in known if known[key].group == group] or at_a_glance(known, evidence)
    sides = COLUMNS if apart else ("both",)
    lines = [replace(line, metric=known[line.metric.key]) for line in trends(shown, wanted, sides)]

    drawing = TrendCharts(shown, history.zone)
    charts = _charts(drawing, lines, changes_of(history.patient, walks, wanted), limits)
    columns = [line for chart in charts for line in chart["drawn"]]
    earliest = max(first_day, history.day(shown[-1]) - EVENTS_BEFORE)
    marked = [event for event in events if earliest <= event.day <= timezone.localdate(timezone=history.zone)]
    return section | {
        "apart": apart,
        "has_sides": has_sides,
        "both": "both feet" if series.setup == "feet" and group != "joints" else "both sides",
        "groups": groups,
        "group": group,
        "states": Counter(walk.medication_state for walk in shown),
        "aids": {aid_in_words(aid): mark for aid, (_, mark) in drawing.aid_marks.items()},
        "any_unjudged": any(line["unsure"] for chart in charts for line in chart["data"]["lines"]),
        "any_interval": any(point.measure.ci_low is not None for line in columns for point in line.points),
        "any_norm": any(chart["metric"].norm for chart in charts),
        "any_baseline": any(chart["data"]["baselines"] for chart in charts),
        "shared": drawing.shared([] if by_hour else marked, by_hour),
        "charts": charts,
        "columns": columns,
        "parts_of_day": parts_of_day(history, columns) if by_hour else None,
        **_table(shown, columns, choice.get("rows")),
    }


def _charts(
    drawing: TrendCharts, lines: list[Trend], changes: list[MetricChange], limits: Sequence[Limit]
) -> list[dict[str, Any]]:
    charts = []
    for metric in dict.fromkeys(line.metric for line in lines):
        own = [line for line in lines if line.metric == metric]
        own_changes = {each.kind: each for each in changes if each.metric.key == metric.key}
        drawn = [line for line in own if line.side != "both"] or own
        limit = next((limit for limit in limits if limit.key == metric.key), None)
        latest = [(point, own_changes.get(kind_of(point.session))) for point in _latest(own)]
        charts.append(
            {
                "id": f"trend-{metric.key}",
                "metric": metric,
                "drawn": drawn,
                "uncalibrated": is_uncalibrated(own[0].points[-1].session, metric.key),
                "latest": [(point, each and each.change) for point, each in latest],
                "data": drawing.chart(drawn, list(own_changes.values()), limit),
            }
        )
    return charts


def _table(walks: list[Session], columns: list[Trend], page_number: str | None) -> dict[str, Any]:
    page = Paginator(walks, TABLE_ROWS_A_PAGE).get_page(page_number)
    measures = [{point.session.pk: point.measure for point in line.points} for line in columns]

    def cell(metric: Metric, measure: Value | None) -> tuple[str, str]:
        if measure is None:
            return wording.UNKNOWN, ""
        return wording.number(metric, measure.value), wording.interval(metric, measure)

    rows = [
        (walk, [cell(line.metric, own.get(walk.pk)) for line, own in zip(columns, measures, strict=True)])
        for walk in page
    ]
    return {"page": page, "rows": rows}


def known_metrics(walks: list[Session]) -> dict[str, Metric]:
    """Those that any of the walks has a value for, with the norms of the latest."""
    analyses = [walk.analysis for walk in walks if walk.analysis]
    keys = {key for analysis in analyses for key, value in analysis.summary.items() if value is not None}
    # Sensors that cannot tell strides or turns count none, and that is no trend.
    keys -= {key for key in ("stride_count", "turn_count") if not any(each.summary.get(key) for each in analyses)}
    return {key: metric for key, metric in personal_catalogue(analyses[0]).items() if key in keys}


def at_a_glance(known: dict[str, Metric], evidence: list[str]) -> list[str]:
    """The test's outcome, what the worst findings rest on, and always the key metrics or their stand-ins."""
    outcome = [key for key, metric in known.items() if metric.group == "outcome"][: 2 if "tug_time_s" in known else 1]
    always = key_metrics(known)
    ranked = [key for key in dict.fromkeys([*outcome, *evidence, *always]) if key in known]
    extra = [key for key in ranked if key not in always][: MAX_OVERVIEW_CHARTS - len(always)]
    return [key for key in ranked if key in always or key in extra]


def key_metrics(known: Container[str]) -> list[str]:
    return [key for key in (*KEY_METRICS, *STAND_INS) if key in known][: len(KEY_METRICS)]


def _latest(lines: list[Trend]) -> list[Point]:
    """The values for both sides together that speak for now, newest first."""
    points = [point for line in lines if line.side == "both" for point in reversed(line.points)]
    now = standing([point.session for point in points])
    return [point for point in points if point.session in now]
