"""What the demo's simulated patients and their clinicians have written to each other, and what was reported."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from django.db import transaction

from gaitweb.care.alerts.refresh import lock, refresh_reported
from gaitweb.care.models import Incident
from gaitweb.clinic import pairing
from gaitweb.clinic.models import Device, Patient, User
from gaitweb.clinic.tokens import issue_token
from uploads.demo.records import first_day, patient_of
from uploads.demo.stories import CALIBRATED_PHONE, FREEZING_OFF, SITES
from uploads.demo.story import DemoSite

# Day, hour, side and words. Each thread's last message is unread.
THREADS = {
    CALIBRATED_PHONE.name: (
        (-9, 10, "clinic", "Your walks are arriving well, thank you. How are you getting on with the phone?"),
        (-9, 15, "patient", "Fine with the belt. Getting up from the chair is harder than it was."),
        (-8, 9, "clinic", "Thank you for telling us. Please use a chair with arms. We will look at it at your visit."),
    ),
    FREEZING_OFF.name: (
        (-13, 11, "clinic", "We saw your note about your feet sticking. Please report it each time, with the hour."),
        (-1, 9, "patient", "It happened twice this week, both before my first tablet. Should I take it earlier?"),
    ),
}

# Day, hour, kind, whether they were hurt, and their note.
REPORTS = {
    CALIBRATED_PHONE.name: ((-1, 18, Incident.Kind.FALL, False, "Lost my balance getting up. I got up by myself."),),
    FREEZING_OFF.name: (
        (-4, 7, Incident.Kind.FREEZE, None, "In the bathroom doorway."),
        (-1, 7, Incident.Kind.FREEZE, None, "Turning in the kitchen."),
    ),
}

READ_AFTER = timedelta(minutes=40)


def add_messages_and_falls(sites: Sequence[DemoSite] = SITES) -> None:
    """They are dated in the past, so they bring no mail. A patient who has a thread is left as they are."""
    for demo in sites:
        for story in demo.stories:
            if story.name in THREADS and (patient := patient_of(story, demo.name)) and not patient.messages.exists():
                _add(patient, story.name, User.objects.get(email=demo.clinician_email))


@transaction.atomic
def _add(patient: Patient, name: str, clinician: User) -> None:
    def moment(day: int, hour: int) -> datetime:
        return datetime.combine(first_day(patient.site) + timedelta(day), time(hour), patient.zone)

    lock(patient.pk)
    if not pairing.phones(patient).exists():
        issue_token(patient.site, Device.Kind.PHONE, "Simulated phone", patient)
    for number, (day, hour, side, text) in enumerate(THREADS[name], 1):
        is_read, author = number < len(THREADS[name]), clinician if side == "clinic" else None
        patient.messages.create(
            author=author,
            text=text,
            sent_at=moment(day, hour),
            read_at=moment(day, hour) + READ_AFTER if is_read else None,
            read_by=clinician if is_read and not author else None,
        )
    for day, hour, kind, injured, note in REPORTS[name]:
        at = moment(day, hour)
        patient.incidents.create(kind=kind, at=at, received_at=at, injured=injured, note=note)
    refresh_reported(patient)
