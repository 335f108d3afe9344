"""Which planned walks were done. A walk counts by when it was recorded, however late it arrived."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from gaitweb.care.evidence import is_usable
from gaitweb.care.models import Plan
from gaitweb.care.plans import versions
from gaitweb.care.plans.schedule import DAY, WEEK, Slot, midnight, monday_of, slots
from gaitweb.care.rescaling import PENDING
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

# The figure of adherence is of so many calendar weeks, this one included.
RECENT_WEEKS = 4


class Outcome(StrEnum):
    """A slot has the first of these that applies."""

    DONE = "done"
    OTHER_STATE = "other_state"
    UNUSABLE = "unusable"
    OTHER_PROTOCOL = "other_protocol"
    MISSED = "missed"
    OPEN = "open"


@dataclass(frozen=True)
class Task:
    """A slot, and what became of it. It is settled once it is done, or its day is over."""

    slot: Slot
    outcome: Outcome
    walk: Session | None
    settled: bool

    @property
    def walked(self) -> bool:
        """Nobody is asked to walk again for having said truly how their medication was working."""
        return self.outcome in (Outcome.DONE, Outcome.OTHER_STATE)


class Adherence(NamedTuple):
    done: int
    planned: int

    @property
    def pct(self) -> int | None:
        return round(100 * self.done / self.planned) if self.planned else None


class Standing(NamedTuple):
    plan: Plan
    adherence: Adherence
    holds_until: datetime  # if nothing happens but that time passes


def adherence(found: Iterable[Task]) -> Adherence:
    settled = [task for task in found if task.settled]
    return Adherence(sum(task.outcome == Outcome.DONE for task in settled), len(settled))


def first_recent_day(today: date) -> date:
    return monday_of(today) - (RECENT_WEEKS - 1) * WEEK


def recent_adherence(patients: Sequence[Patient]) -> dict[UUID, Standing]:
    """Of those who have a plan, in two queries however many they are. They have come through the door."""
    now = timezone.now()
    since = now - RECENT_WEEKS * WEEK - DAY
    plans, walks = defaultdict(list), defaultdict(list)
    for plan in Plan.objects.filter(patient__in=patients).exclude(ends_at__lt=since):
        plans[plan.patient_id].append(plan)
    for walk in lightly(Session.objects.filter(patient__in=list(plans), recorded_at__gte=since)):
        walks[walk.patient_id].append(walk)
    found = {}
    for patient in patients:
        if current := versions.current(plans[patient.pk]):
            today = now.astimezone(patient.zone).date()
            own = tasks(patient, plans[patient.pk], walks[patient.pk], first_recent_day(today), today)
            closings = [slot.closes_at for slot in slots(plans[patient.pk], patient.zone, today - DAY, today - DAY)]
            until = min(moment for moment in (*closings, midnight(today + DAY, patient.zone)) if moment > now)
            found[patient.pk] = Standing(current, adherence(own), until)
    return found


def lightly(sessions: QuerySet[Session]) -> QuerySet[Session]:
    """With what it takes to judge them, oldest first."""
    heavy = ("contents", "analysis__parts", "analysis__inputs")
    return sessions.select_related("analysis").defer(*heavy).order_by("recorded_at", "id")


def walks_from(patient: Patient, first_day: date) -> list[Session]:
    return list(lightly(patient.sessions.filter(recorded_at__gte=midnight(first_day, patient.zone))))


def counts(walk: Session) -> bool:
    """A walk that waits for its analysis has the benefit of the doubt."""
    return walk.status in PENDING or is_usable(walk)


def tasks(
    patient: Patient, plans: Sequence[Plan], walks: Sequence[Session], first_day: date, last_day: date
) -> list[Task]:
    """`walks` are oldest first. A slot is dropped if the plan was paused or ended while it could still be met."""
    now, zone = timezone.now(), patient.zone
    times = [walk.recorded_at for walk in walks]
    found = []
    for slot in slots(plans, zone, first_day, last_day):
        within = walks[bisect_left(times, slot.opens_at) : bisect_left(times, slot.closes_at)]
        judged = [(_judge(walk, slot, plans), walk) for walk in within]
        is_over = now >= max(slot.closes_at, midnight(slot.day + DAY, zone))
        outcome, walk = min(judged, key=lambda each: _rank(each[0])) if judged else (_unmet(is_over), None)
        if outcome == Outcome.DONE or _is_asked(patient, plans, slot.closes_at):
            found.append(Task(slot, outcome, walk, settled=is_over or outcome == Outcome.DONE))
    return found


def _unmet(is_over: bool) -> Outcome:
    return Outcome.MISSED if is_over else Outcome.OPEN


def _rank(outcome: Outcome) -> int:
    return list(Outcome).index(outcome)


def _is_asked(patient: Patient, plans: Sequence[Plan], at: datetime) -> bool:
    return not (patient.archived_at and patient.archived_at < at) and any(plan.asks_at(at) for plan in plans)


def _judge(walk: Session, slot: Slot, plans: Sequence[Plan]) -> Outcome:
    """On the day of a change, the phone may have shown either plan."""
    shown = [slot.plan, *(plan for plan in plans if plan.asks_at(walk.recorded_at))]
    fitting = [plan for plan in shown if plan.protocol == walk.protocol]
    if not fitting:
        return Outcome.OTHER_PROTOCOL
    if not counts(walk):
        return Outcome.UNUSABLE
    wanted = {plan.medication_state for plan in fitting}
    if walk.medication_state in {*wanted, Session.MedicationState.UNKNOWN} or Plan.MedicationState.ANY in wanted:
        return Outcome.DONE
    return Outcome.OTHER_STATE
