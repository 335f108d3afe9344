"""The plan in words, and the calendar of how it was kept."""

import calendar
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils import timezone

from frontend import wording
from gaitweb.care import cueing
from gaitweb.care.models import Plan
from gaitweb.care.plans import adherence, reminders, versions
from gaitweb.care.plans.adherence import Outcome, Task
from gaitweb.care.plans.schedule import DAY, WEEK, monday_of
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

EARLIER_SHOWN = 10

# A word that fits a calendar's cell, and what it stands for.
_WORDS = {
    Outcome.DONE: ("Done", ""),
    Outcome.OTHER_STATE: ("Other", "in the other medication state"),
    Outcome.UNUSABLE: ("Failed", "it could not be measured"),
    Outcome.OTHER_PROTOCOL: ("Other", "another protocol"),
    Outcome.MISSED: ("Missed", ""),
}


@dataclass(frozen=True)
class Mark:
    style: str
    word: str
    meaning: str
    walk: Session | None


def plan_card(patient: Patient) -> dict[str, Any]:
    plans = list(patient.plans.select_related("author"))
    plan, today = versions.current(plans), timezone.localdate(timezone=patient.zone)
    card: dict[str, Any] = {"plan": plan, "earlier": [each for each in plans[::-1] if each != plan][:EARLIER_SHOWN]}
    if plan:
        card |= {"beat": plan.cued and cueing.beat_of(patient, plan), "stopped": reminders.stopped(patient)}
    if plans:
        first_day = adherence.first_recent_day(today)
        walks = adherence.walks_from(patient, first_day)
        tasks = adherence.tasks(patient, plans, walks, first_day, monday_of(today) + WEEK - DAY)
        weeks = _weeks(tasks, _marks(patient, tasks, walks), today) if tasks else []
        card |= {"today": today, "first_day": first_day, "kept": adherence.adherence(tasks), "weeks": weeks}
    return card


def summary(plan: Plan) -> str:
    """Such as "Free walk of 2 min, on medication, Mon and Thu at 09:00"."""
    parts = [plan.get_protocol_display() + (f" of {plan.minutes} min" if plan.minutes else "")]
    if plan.medication_state != Plan.MedicationState.ANY:
        parts.append(plan.get_medication_state_display().lower())
    days = (
        "every day"
        if len(plan.weekdays) == WEEK.days
        else wording.listed([calendar.day_abbr[d] for d in plan.weekdays])
    )
    return ", ".join([*parts, f"{days} at {wording.listed([f'{clock:%H:%M}' for clock in plan.times])}"])


def _marks(patient: Patient, tasks: Sequence[Task], walks: Sequence[Session]) -> dict[date, list[Mark]]:
    marks = defaultdict(list)
    for task in tasks:
        clock = f"{task.slot.at.astimezone(patient.zone):%H:%M}"
        word, meaning = _WORDS.get(task.outcome, (clock, "still to do"))
        meaning = ": ".join(filter(None, (f"Planned for {clock}", meaning)))
        marks[task.slot.day].append(Mark(task.outcome, word, meaning, task.walk))
    matched = {task.walk for task in tasks}
    extra = {
        w.recorded_at.astimezone(patient.zone).date(): w for w in walks if w not in matched and adherence.counts(w)
    }
    for day, walk in extra.items():
        marks[day].append(Mark("extra", "Extra", "Not planned", walk))
    return marks


def _weeks(tasks: Sequence[Task], marks: dict[date, list[Mark]], today: date) -> list[dict[str, Any]]:
    first = monday_of(tasks[0].slot.day)
    mondays = [first + index * WEEK for index in range((today - first) // WEEK + 1)]
    return [
        {
            "monday": monday,
            "days": [(day, marks[day]) for day in (monday + offset * DAY for offset in range(WEEK.days))],
            "kept": adherence.adherence(task for task in tasks if monday_of(task.slot.day) == monday),
        }
        for monday in mondays
    ]
