"""The demo's plans. Each fits the days and hours on which its patient walks, unless their story is that it does not."""

from datetime import date, datetime, time, timedelta
from typing import Any

from gaitweb.care.models import Plan
from gaitweb.clinic.models import Patient, User
from uploads.demo.diary import diary
from uploads.demo.story import FIRST_DAY, Story

_HALL = {"instructions": "Up and down the hall, at your usual pace."}
_PAIRED = {"instructions": "Once before your first tablet of the day, and again when it is working."}

_TERMS: dict[str, dict[str, Any]] = {
    "Alder": _HALL,
    "Aspen": _HALL,
    "Birch": _HALL,
    "Cedar": _PAIRED,
    "Chestnut": _HALL,
    "Cypress": _HALL,
    "Fir": {"instructions": "Charge both sensors the night before."},
    "Hazel": _HALL,
    "Larch": {"instructions": "About an hour after your dose."},
    "Linden": _PAIRED,
    "Oak": _HALL,
    "Spruce": _PAIRED,
}

# Hazel was asked to walk on two more days of the week, and forgets.
_MORE_DAYS_FROM = {"Hazel": -21}

# Aspen has slowed, and walks to a beat from the demo's first day on. So her phone always has a task.
_CUED = {
    "Aspen": {
        "weekdays": list(range(7)),
        "minutes": 2,
        "instructions": "When the beat starts, take one long step to each beat.",
        "cued": True,
        "cue_pct": 105,
        "prompts": True,
    }
}


def add_plans(patient: Patient, story: Story, day_zero: date, author: User) -> None:
    if story.name not in _TERMS:
        return

    def start_of(day: int) -> datetime:
        return datetime.combine(day_zero + timedelta(day), time(), patient.zone)

    entries = diary(story, patient.zone, day_zero, start_of(0))
    walks = [entry.recorded_at for entry in entries if entry.protocol == "free"]
    weekdays = sorted({at.weekday() for at in walks})
    hours = {at.hour for at in walks}
    usual = {
        "weekdays": weekdays,
        # A walk begins within the hour or the next.
        "times": [time(hour) for hour in sorted(hours) if hour - 1 not in hours],
        "medication_state": "on" if story.medication_state == "on" else "any",
        "reminders": False,
        **_TERMS[story.name],
    }
    versions = {FIRST_DAY: usual}
    if story.name in _MORE_DAYS_FROM:
        versions[_MORE_DAYS_FROM[story.name]] = usual | {"weekdays": sorted((weekdays[0] + n) % 7 for n in (0, 2, 4))}
    if story.name in _CUED:
        versions[0] = usual | _CUED[story.name]
    starts = [start_of(day) for day in versions]
    Plan.objects.bulk_create(
        Plan(patient=patient, author=author, starts_at=starts_at, ends_at=ends_at, **terms)
        for starts_at, ends_at, terms in zip(starts, [*starts[1:], None], versions.values(), strict=True)
    )
