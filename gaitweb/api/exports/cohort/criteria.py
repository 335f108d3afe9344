"""Which patients and walks a research export is of."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Self
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Lower, Trim

from gaitweb.api.exports import making
from gaitweb.api.exports.cohort import COHORT
from gaitweb.api.exports.models import Export
from gaitweb.clinic import access, research
from gaitweb.clinic.models import Patient, Site, User
from gaitweb.clinic.queries import PATIENTS_ZONE
from gaitweb.results.models import Session

# An export holds a worker of the queue `bulk`, and has to end within its time limit.
MAX_WALKS = 50_000
MAX_SIGNAL_HOURS = 100

# No measurement is this large. A time beyond it comes from a clock that was set during the walk, and gives the date.
CLOCK_SET_S = 30 * 24 * 3600


@dataclass(frozen=True)
class Criteria:
    """Of walks. An empty one asks nothing, and the days are on each patient's own clock."""

    first_day: date | None = None
    last_day: date | None = None
    protocol: str = ""
    medication_state: str = ""
    setup: str = ""
    signals: bool = False

    @classmethod
    def of(cls, export: Export) -> Self:
        days = {name: date.fromisoformat(day) for name in ("first_day", "last_day") if (day := export.options[name])}
        return cls(**export.options | days)

    def as_options(self) -> dict[str, Any]:
        return {name: str(value) if isinstance(value, date) else value for name, value in asdict(self).items()}

    def walks(self, patients: QuerySet[Patient]) -> QuerySet[Session]:
        asked = {"protocol": self.protocol, "medication_state": self.medication_state, "analysis__setup": self.setup}
        found = access.rows(access.SYSTEM, Session).filter(patient__in=patients.values("pk"), analysis__isnull=False)
        found = found.filter(**{name: value for name, value in asked.items() if value})
        if not (self.first_day or self.last_day):
            return found
        found = found.annotate(zone=PATIENTS_ZONE)
        zones = found.values_list("zone", flat=True).distinct()
        return found.filter(Q.create([Q(self._days_in(ZoneInfo(zone)), zone=zone) for zone in zones], Q.OR))

    def _days_in(self, zone: ZoneInfo) -> Q:
        within = Q()
        if self.first_day:
            within &= Q(recorded_at__gte=datetime.combine(self.first_day, time(), zone))
        if self.last_day:
            within &= Q(recorded_at__lt=datetime.combine(self.last_day + timedelta(days=1), time(), zone))
        return within


@dataclass(frozen=True)
class Census:
    """What an export would hold now. `left_out` have walks that match, and no consent to research."""

    criteria: Criteria
    patients: QuerySet[Patient]
    included: int
    left_out: int
    walks: int
    hours: float

    @property
    def obstacle(self) -> str:
        if not self.included and self.left_out:
            return "None of these patients has agreed to research. Record their consent on each patient's page."
        if not self.included:
            return "No analysed walk matches. Widen the dates or the other choices."
        if self.walks > MAX_WALKS:
            return f"An export holds up to {MAX_WALKS:,} walks. Export fewer sites or a shorter period at a time."
        if self.criteria.signals and self.hours > MAX_SIGNAL_HOURS:
            return (
                f"These walks have {self.hours:,.0f} hours of signals, and an export holds up to {MAX_SIGNAL_HOURS}. "
                "Leave the signals out, or export a shorter period at a time."
            )
        return ""


def candidates(who: User, sites: Sequence[Site]) -> QuerySet[Any]:
    """Patients, each with its `diagnosis_key`."""
    found = access.rows(who, Patient, COHORT.right(identified=False)).filter(site__in=sites)
    return found.annotate(diagnosis_key=Lower(Trim("diagnosis")))


def census(patients: QuerySet[Patient], criteria: Criteria) -> Census:
    matching = patients.filter(Exists(criteria.walks(patients).filter(patient=OuterRef("pk"))))
    agreed = research.consenting(matching)
    length = Sum("analysis__duration_s", filter=Q(analysis__duration_s__lt=CLOCK_SET_S), default=0.0)
    walks = criteria.walks(agreed).aggregate(count=Count("pk"), length_s=length)
    included = agreed.count()
    return Census(criteria, agreed, included, matching.count() - included, walks["count"], walks["length_s"] / 3600)


def request_cohort(who: User, counted: Census, *, identified: bool, summary: str = "") -> Export:
    if counted.obstacle:
        raise ValidationError(counted.obstacle)
    options = counted.criteria.as_options()
    return making.request_export(who, COHORT, counted.patients, identified=identified, options=options, summary=summary)
