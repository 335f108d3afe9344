"""What has changed for a patient since their baseline, comparing like with like."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import median
from typing import NamedTuple

from analysis.clinical.catalogue import CATALOGUE, Metric
from analysis.clinical.change import MIN_BASELINE_DAYS, Change, Period, assess_change
from gaitweb.care.evidence import is_usable, speaks_of, value
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

# A decline in these raises an alert. Each metric that is added brings its own false alerts, so a kind of walk is
# watched by one of these sets only: the first of which it has a value for the first metric.
WATCHED = (
    ("tug_time_s",),
    ("speed_m_s", "stride_length_m"),
    ("cadence_steps_min", "stance_ratio"),
    ("freeze_share_pct",),
)
# Stands in for a meaningful change of the Up and Go time. That of speed is about the same share of a usual speed.
TUG_CHANGE_SHARE = 0.1
# The same for freezing, by unit. Most walks have none, so that a patient's own scatter says little.
FREEZING_CHANGES = {"": 2, "s": 5, "%": 5}


class WalkKind(NamedTuple):
    """Only walks of one kind are compared."""

    setup: str
    protocol: str
    medication_state: str
    walking_aid: str


@dataclass(frozen=True)
class MetricChange:
    metric: Metric
    kind: WalkKind
    change: Change
    walks: list[Session]  # those judged, oldest first
    baseline_walks: list[Session]
    recent_walks: list[Session]


def kind_of(walk: Session) -> WalkKind:
    assert walk.analysis is not None
    aid = " ".join(walk.walking_aid.casefold().split())
    return WalkKind(walk.analysis.setup, walk.analysis.protocol, walk.medication_state, "" if aid == "none" else aid)


def baseline_start(patient: Patient) -> date | None:
    """None if the baseline was never reset."""
    resets = list(patient.baselines.all())
    return resets[-1].first_day if resets else None


def changes_of(patient: Patient, walks: Iterable[Session], keys: Sequence[str] | None = None) -> list[MetricChange]:
    """For each kind of walk and each of `keys` that it has, or else those by which it is watched.

    `walks` are the patient's sessions, with their analyses.
    """
    start, zone = baseline_start(patient) or date.min, patient.zone
    by_kind: dict[WalkKind, list[tuple[date, Session]]] = defaultdict(list)
    for walk in sorted(walks, key=lambda walk: (walk.recorded_at, walk.pk)):
        if is_usable(walk) and (day := walk.recorded_at.astimezone(zone).date()) >= start:
            by_kind[kind_of(walk)].append((day, walk))
    found = (
        _change(CATALOGUE[key], kind, dated)
        for kind, dated in by_kind.items()
        for key in (_watched(dated) if keys is None else keys)
    )
    return [change for change in found if change.walks]


def _watched(dated: list[tuple[date, Session]]) -> tuple[str, ...]:
    def is_known(key: str) -> bool:
        return any(value(walk, key) is not None and speaks_of(walk, key) for _, walk in dated)

    return next((keys for keys in WATCHED if is_known(keys[0])), ())


def _change(metric: Metric, kind: WalkKind, dated: list[tuple[date, Session]]) -> MetricChange:
    key = metric.key
    known = [(day, walk, own) for day, walk in dated if (own := value(walk, key)) is not None and speaks_of(walk, key)]
    if key == "tug_time_s" and known and not metric.smallest_change:
        usual_s = median(own for _, _, own in known[:MIN_BASELINE_DAYS])
        metric = replace(metric, smallest_change=TUG_CHANGE_SHARE * usual_s)
    elif metric.group == "freezing" and not metric.smallest_change:
        metric = replace(metric, smallest_change=FREEZING_CHANGES[metric.unit])
    change = assess_change(metric, [(day, own) for day, _, own in known])

    def within(period: Period | None) -> list[Session]:
        return [walk for day, walk, _ in known if period and period.first_day <= day <= period.last_day]

    return MetricChange(
        metric, kind, change, [walk for _, walk, _ in known], within(change.baseline), within(change.recent)
    )
