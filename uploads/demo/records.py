"""What the demo's clinicians have put on each patient's record."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from django.utils import timezone

from gaitweb.care import calibration
from gaitweb.care.alerts import answers, lists
from gaitweb.care.alerts.refresh import catch_up
from gaitweb.care.models import Alert, Baseline, Event, Limit
from gaitweb.clinic import access
from gaitweb.clinic.enrolment import enrol_patient
from gaitweb.clinic.models import Patient, Site, User
from uploads.demo.diary import diary
from uploads.demo.plans import add_plans
from uploads.demo.stories import SITES
from uploads.demo.story import FIRST_DAY, DemoSite, Story


def enrol(site: Site, story: Story, day_zero: date, clinician: User, lead: User) -> Patient:
    """One who is there already is left as they are."""
    if enrolled := patient_of(story, site.name):
        return enrolled
    patient = enrol_patient(
        access.SYSTEM,
        site,
        given_name="Demo",
        family_name=story.name,
        record_number=_record_number(story),
        birth_date=day_zero - timedelta(days=round((story.age + 0.5) * 365.25)),
        sex=story.sex,
        height_m=story.height_m if story.height_is_known else None,
        diagnosis=story.diagnosis,
        walking_aid=story.walking_aid,
        medication=story.medication,
        assignee={"local": clinician, "lead": lead, None: None}[story.assignee],
        simulated=True,
    )
    patient.created_at = datetime.combine(day_zero + timedelta(FIRST_DAY), time(), site.zone)
    patient.save(update_fields=["created_at"])
    by = {"patient": patient, "author": clinician}
    for day, kind, description in story.events:
        Event.objects.create(**by, day=day_zero + timedelta(day), kind=kind, description=description)
    if story.baseline_reset:
        day, reason = story.baseline_reset
        Baseline.objects.create(**by, first_day=day_zero + timedelta(day), reason=reason)
    if story.lowest_speed_m_s:
        Limit.objects.create(**by, key="speed_m_s", low=story.lowest_speed_m_s)
    add_plans(patient, story, day_zero, clinician)
    return patient


def first_day(site: Site) -> date:
    """Days count from the site's own first day, so that a fill resumed next week plans the same walks."""
    return site.created_at.astimezone(site.zone).date()


def calibrate_phones(sites: Sequence[DemoSite] = SITES) -> None:
    """Once the walks are analysed. It has them analysed again."""
    for demo in sites:
        for story in demo.stories:
            if story.calibrated and (patient := patient_of(story, demo.name)) and not patient.calibrations.exists():
                entries = diary(story, patient.site.zone, first_day(patient.site), timezone.now())
                distances_m = {
                    patient.sessions.get(recorded_at=entry.recorded_at).pk: entry.distance_m()
                    for entry in entries
                    if entry.task == "corridor"
                }
                calibration.calibrate(User.objects.get(email=demo.clinician_email), patient.pk, distances_m)


def acknowledge_known_findings(sites: Sequence[DemoSite] = SITES) -> None:
    """Once the walks are analysed."""
    for demo in sites:
        for story in demo.stories:
            if story.known_findings and (patient := patient_of(story, demo.name)):
                catch_up(patient.pk)
                found = patient.alerts.filter(lists.open_alerts(), reason=Alert.Reason.FINDING)
                known = [alert for alert in found if alert.key.split()[0] in story.known_findings]
                seen = [answers.Sighting(alert.pk, alert.as_of, alert.levels) for alert in known]
                answers.acknowledge(User.objects.get(email=demo.clinician_email), patient, seen)


def _record_number(story: Story) -> str:
    return f"DEMO-{story.name.upper()}"


def patient_of(story: Story, site_name: str) -> Patient | None:
    simulated = access.rows(access.SYSTEM, Patient).filter(simulated=True, site__name=site_name)
    return simulated.filter(record_number=_record_number(story)).first()
