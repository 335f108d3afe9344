"""Metrics over time. Values from different set-ups or protocols are never on one line."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import TextField
from django.db.models.functions import Cast

from analysis.clinical.catalogue import CATALOGUE, Metric
from gaitweb.clinic.queries import among
from gaitweb.results.models import Measure, Session
from gaitweb.results.scale import SCALED_METRICS

_OF_LINE = ("key", "side", "analysis__setup", "analysis__protocol")
_OF_VALUE = ("value", "ci_low", "ci_high", "count")


class Value(NamedTuple):
    """As much of a `Measure` as a line shows. A patient has thousands, too many to make a model of each."""

    value: float
    ci_low: float | None
    ci_high: float | None
    sample_size: int | None


class Point(NamedTuple):
    """The session comes whole, because a value means little without its medication state and walking aid."""

    session: Session
    measure: Value
    calibrated: bool | None = None  # None unless the value rests on a length from the lower back


@dataclass(frozen=True)
class Trend:
    metric: Metric
    side: str
    setup: str
    protocol: str
    points: list[Point]


def trends(
    sessions: Iterable[Session], keys: Iterable[str] = CATALOGUE, sides: Iterable[str] = ("both",)
) -> list[Trend]:
    """The lines through one patient's `sessions`, in the order of `keys`, each from its oldest point to its newest.

    Only current analyses count, and a walk that has no value for a metric has no point on its line.
    """
    walks = sorted((each for each in sessions if each.analysis_id), key=lambda each: (each.recorded_at, each.pk))
    # By text, which is quicker to read and to hash than a UUID.
    places = {str(walk.analysis_id): place for place, walk in enumerate(walks)}
    rank = {key: index for index, key in enumerate(keys)}
    measures = (
        Measure.objects.filter(among("analysis", places), key__in=list(rank), side__in=list(sides))
        .exclude(value=None)
        .values_list(Cast("analysis", TextField()), *_OF_LINE, "analysis__calibrated", *_OF_VALUE)
    )
    lines: dict[tuple[str, str, str, str], list[Point]] = defaultdict(list)
    for analysis, key, side, setup, protocol, calibrated, *value in sorted(measures, key=lambda row: places[row[0]]):
        point = Point(walks[places[analysis]], Value(*value), calibrated if key in SCALED_METRICS else None)
        lines[key, side, setup, protocol].append(point)
    return [
        Trend(CATALOGUE[key], side, setup, protocol, points)
        for (key, side, setup, protocol), points in sorted(lines.items(), key=lambda line: (rank[line[0][0]], line[0]))
    ]
