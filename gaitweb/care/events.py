"""The events that stand beside a patient's trends: those that staff entered, and the falls that they reported."""

from itertools import groupby

from django.utils.text import Truncator

from gaitweb.care.models import Event, Incident
from gaitweb.clinic.models import Patient

QUOTED_CHARACTERS = 200


def events_of(patient: Patient) -> list[Event]:
    """Oldest first. A day's reported falls are one event, which has no author and is not stored."""
    falls = patient.incidents.filter(kind=Incident.Kind.FALL).order_by("at", "id")
    reported = [
        Event(patient=patient, kind=Event.Kind.FALL, day=day, description=_description(list(own)))
        for day, own in groupby(falls, lambda fall: fall.at.astimezone(patient.zone).date())
    ]
    return sorted([*patient.events.all(), *reported], key=lambda event: event.day)


def _description(falls: list[Incident]) -> str:
    said = "Reported by the patient" if len(falls) == 1 else f"{len(falls)} falls reported by the patient"
    said += ", who was hurt." if any(fall.injured for fall in falls) else "."
    note = next((fall.note for fall in reversed(falls) if fall.note), "")
    return f"{said} “{Truncator(' '.join(note.split())).chars(QUOTED_CHARACTERS)}”" if note else said
