"""A small clinic of simulated patients with a row in every table, made as its users would where that is quick."""

import gzip
import tempfile
from datetime import date, time, timedelta
from pathlib import Path
from urllib.parse import urlencode
from uuid import uuid4

from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from analysis import Stretch
from analysis.simulator import PLACEMENTS, Gait, Straight, Walk, simulate
from gaitweb.api.exports import fetching
from gaitweb.api.oauth import clients
from gaitweb.care import messages, notes, reviews
from gaitweb.care.models import Digest, Rescaling
from gaitweb.care.summaries import keeping
from gaitweb.clinic import enrolment, invitations, pairing, tokens
from gaitweb.clinic.models import Patient, Role, Scope
from gaitweb.clinic.signals import announce_change
from gaitweb.jobs.models import Round
from gaitweb.privacy.models import Retention
from gaitweb.privacy.record import request_record
from gaitweb.results.models import Session
from gaitweb.signin import two_factor
from tests.clinic_fixtures import named, run_jobs
from tests.live.streaming import Sender, chunks_of, rows_of
from tests.releases.reading import access_token, bearer
from tests.tus import protocol
from uploads import corrections, exclusions
from uploads.intake import Details
from uploads.reanalysis import runs
from uploads.reanalysis.selection import Selection

PASSWORD = "a password for tests"

FEET, SHANKS = ("left_foot", "right_foot"), ("left_shank", "right_shank")
SENSORS = {
    "feet": PLACEMENTS,
    "shanks": SHANKS,
    "shanks_and_back": (*SHANKS, "lower_back"),
    "lower_back": ("lower_back",),
    "legs": ("left_thigh", "right_thigh"),
}


def found():
    """Returns what a test needs to get in, and to go on with what is under way."""
    site = enrolment.create_site("Simulated Clinic", "Europe/Istanbul")
    admin = enrolment.add_staff(site, "admin@example.org", "admin", name="Admin", password=PASSWORD)
    clinician = enrolment.add_staff(site, "clinician@example.org", "clinician", name="Clinician", password=PASSWORD)
    patient = enrolment.enrol_patient(
        admin,
        site,
        given_name="Şule",
        family_name="Simulated",
        record_number="S-0001",
        birth_date=date(1951, 6, 15),
        sex="female",
        height_m=1.72,
        email="patient@example.org",
        simulated=True,
    )
    dock, dock_token = tokens.issue_token(site, "dock", "Dock")
    keys = {
        "email": clinician.email,
        "password": PASSWORD,
        "dock": dock_token,
        "app": tokens.issue_token(site, "app", "Records")[1],
        "phone": pairing.confirm(pairing.offer(admin, patient.pk)[1], "Phone"),
        **_client(site),
        "patient": str(patient.pk),
    }
    keys["push_key"] = tokens.push_key(tokens.find_device(keys["phone"]))
    key = two_factor.new_key()
    two_factor.turn_on(admin, key, f"{totp(bytes.fromhex(key)):06}")
    Client().force_login(clinician)

    walks = {setup: _send(bearer(dock_token), patient, setup, days) for days, setup in enumerate(SENSORS, 1)}
    streamed = Sender(bearer(keys["phone"]))
    streamed.send(_chunks(seed=7))
    streamed.session()
    run_jobs()
    runs.start(Selection(every=True))
    run_jobs()
    _review(clinician, Session.objects.get(pk=walks["feet"]))
    _care_for(patient, clinician)
    _administer(site, admin, dock, patient)
    run_jobs()
    return keys | _leave_under_way(keys, admin, patient)


def leave_unsettled():
    """Rows that last only until somebody reads, and so come after the API's answers are recorded."""
    keeping.rebuild()
    patient = Patient.objects.get()
    patient.stale_marks.create()
    Rescaling.objects.get_or_create(patient=patient, defaults={"analyses": []})


def _client(site):
    device, secret = clients.register(site, "A client", list(Scope))
    form = urlencode({"grant_type": "client_credentials", "client_id": device.pk, "client_secret": secret})
    return {"client": form, "access_token": access_token(form)}


def _simulated(placements, seed, folder):
    walk = Walk(gait=Gait(stride_length_m=0.7), route=(Straight(steps=18),), seed=seed).wearing(*placements)
    return simulate(walk).write(Path(folder))


def _files(placements, seed):
    with tempfile.TemporaryDirectory() as name:
        folder = _simulated(placements, seed, name)
        return {place: gzip.compress((folder / f"{place}.csv").read_bytes(), mtime=0) for place in placements}


def _chunks(seed):
    with tempfile.TemporaryDirectory() as name:
        return chunks_of(rows_of(_simulated(FEET[:1], seed, name), FEET[0]), size=200)


def _send(client, patient, setup, days_ago):
    files = {place: named(content, f"{place}.csv.gz") for place, content in _files(SENSORS[setup], days_ago).items()}
    details = {"recorded_at": (timezone.now() - timedelta(days=days_ago)).isoformat(), "medication_state": "off"}
    return client.post("/api/v1/sessions/", {"patient": patient.pk, **details, **files}).json()["id"]


def _review(clinician, walk):
    exclusions.exclude(clinician, walk.analysis, [Stretch(3.0, 4.5)], "Stepped round a chair")
    run_jobs()
    corrections.correct_details(clinician, walk.pk, Details(note="In the hall"))
    walk.refresh_from_db()
    reviews.give_verdict(clinician, walk.analysis.findings.first(), True, "As at the visit")
    reviews.sign_off(clinician, walk.analysis)
    notes.add_note(clinician, walk, "Two lines,\nand a \\ backslash")


def _care_for(patient, clinician):
    now, by = timezone.now(), {"author": clinician}
    notes.add_note(clinician, patient, "Lives alone")
    messages.send(clinician, patient, uuid4(), "Please walk again on Monday.")
    patient.events.create(kind="other", day=now.date(), description="Began physiotherapy", **by)
    patient.baselines.create(first_day=now.date() - timedelta(days=30), reason="A new dose", **by)
    patient.limits.create(key="speed_m_s", low=0.8, **by)
    patient.calibrations.create(factor=1.2, walks={}, ending="removed", ended_at=now, **by)
    patient.plans.create(starts_at=now, weekdays=[0, 3], times=[time(9)], instructions="Along the hall", **by)
    patient.reminders.create(email=patient.email, slot_at=now)
    patient.incidents.create(kind="fall", at=now, note="In the kitchen")
    announce_change(patient.pk)
    run_jobs()
    alert = patient.alerts.first()
    alert.acknowledgements.create(patient=patient, levels=alert.levels, as_of=alert.as_of, **by)


def _administer(site, admin, dock, patient):
    now = timezone.now()
    invitations.invite(admin, site, "invited@example.org", Role.READ_ONLY)
    pairing.offer(admin, patient.pk)
    Retention.objects.create(site=site, record_years=30, starts_at=now + timedelta(days=30))
    Digest.objects.create(user=admin, day=now.date())
    Round.objects.create(name="gaitweb.jobs.sweep")
    dock.sensors.create(key="a sensor", title="Sensor 1", placement="left_foot", answered_at=now)
    # Switched off, so that nothing is ever sent to it.
    webhook = site.webhooks.create(name="Records", url="https://records.example.org/", events=[], is_on=False)
    delivery = webhook.deliveries.create(event="analysis.finished", patient=patient, session=patient.sessions.first())
    delivery.attempts.create(took_s=0.2, status=503)
    fetching.delete_export(admin, request_record(admin, patient.pk).pk)


def _leave_under_way(keys, admin, patient):
    dock = bearer(keys["dock"])
    cursor = bearer(keys["app"]).get("/api/v1/changes/", {"page_size": 100}).json()["cursor"]
    content = _files(FEET[:1], seed=8)[FEET[0]]
    url = protocol.create(dock, len(content), patient=patient.pk, filename="left_foot.csv.gz")["Location"]
    assert protocol.patch(dock, url, 0, content[:-100]).status_code == 204
    sender, chunks = Sender(bearer(keys["phone"])), _chunks(seed=9)
    sender.send(chunks[:-1])
    queued = _send(dock, patient, "lower_back", 10)
    export = request_record(admin, patient.pk)
    return {
        "cursor": cursor,
        "upload": {"url": url, "offset": len(content) - 100, "rest": content[-100:].hex()},
        "stream": {"id": sender.id, "last_chunk": chunks[-1]},
        "queued_walk": queued,
        "queued_export": str(export.pk),
    }
