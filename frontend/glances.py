"""Patients at a glance, for the rows of a list. They come from summaries, so no walk is read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from analysis.clinical.catalogue import CATALOGUE, Metric
from frontend import overview
from frontend.charts.drawings import Sparkline, sparkline
from gaitweb.care.models import Summary
from gaitweb.care.summaries.keeping import summaries_of
from gaitweb.care.summaries.latest import Glimpse
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Finding


@dataclass(frozen=True)
class Walk:
    id: str
    analysis_id: str
    recorded_at: datetime
    recorded_at_estimated: bool
    medication_state: str
    metric: Metric
    value: float | None


@dataclass(frozen=True)
class Glance:
    patient: Patient
    latest: list[Walk]  # newest first
    captions: list[str]  # what their values are
    sparkline: Sparkline | None
    failed: bool
    plan: dict[str, int] | None
    reasons: list[Finding] = field(default_factory=list)


def glances(patients: Sequence[Patient]) -> list[Glance]:
    """In a fixed number of queries. The patients have come through the door."""
    summaries = summaries_of(patients)
    return [_glance(patient, summaries.get(patient.pk) or Summary(latest=[])) for patient in patients]


def load_reasons(rows: Sequence[Glance]) -> None:
    """In one query."""
    found = overview.with_verdicts().filter(analysis__in=[walk.analysis_id for row in rows for walk in row.latest])
    by_analysis = defaultdict(list)
    for finding in found.only("analysis", "code", "severity"):
        by_analysis[str(finding.analysis_id)].append(finding)
    for row in rows:
        row.reasons[:] = overview.worst_of_each_kind(f for walk in row.latest for f in by_analysis[walk.analysis_id])


def _glance(patient: Patient, summary: Summary) -> Glance:
    glimpses: list[Glimpse] = summary.latest
    latest = [_walk(glimpse) for glimpse in glimpses]
    captions = list(dict.fromkeys(walk.metric.label for walk in latest))
    captions += ["uncalibrated"] * any(glimpse["uncalibrated"] for glimpse in glimpses)
    lines = {each["medication_state"]: each["course"] for each in glimpses if each["metric"] == glimpses[0]["metric"]}
    line = sparkline(latest[0].metric, lines) if latest else None
    return Glance(patient, latest, captions, line, summary.failed_id is not None, summary.plan)


def _walk(glimpse: Glimpse) -> Walk:
    return Walk(
        glimpse["id"],
        glimpse["analysis_id"],
        datetime.fromtimestamp(glimpse["recorded_s"], UTC),
        glimpse["recorded_at_estimated"],
        glimpse["medication_state"],
        CATALOGUE[glimpse["metric"]],
        glimpse["value"],
    )
