"""A record with a row of every kind, each marked where it can be, and a search of everything for such marks."""

import io
import zipfile
from datetime import date, time, timedelta
from types import SimpleNamespace
from uuid import uuid4

import numpy as np
from django.apps import apps
from django.conf import settings
from django.db import connection, models
from django.test import Client
from django.utils import timezone

from gaitweb.care import messages
from gaitweb.care.models import Rescaling
from gaitweb.care.summaries.keeping import summaries_of
from gaitweb.clinic.access import SYSTEM
from gaitweb.clinic.enrolment import enrol_patient
from gaitweb.clinic.models import Pairing, Patient
from gaitweb.clinic.tokens import issue_token
from gaitweb.jobs.models import Job
from gaitweb.privacy.record import request_record
from gaitweb.results import signal_cache
from gaitweb.results.models import Session
from gaitweb.results.reports import save_report
from tests.clinic_fixtures import SHORT_STRIDES, make_joints_report, named, run_jobs
from tests.live.streaming import Sender
from tests.tus import protocol
from uploads.live.models import LiveStride
from uploads.reanalysis.models import Entry
from uploads.signal_job import request_signal


def models_below_patient():
    """Those whose rows go with a patient, or are known to `uploads.erasure`."""
    found, every = {Patient}, apps.get_models(include_auto_created=True)
    while more := {m for m in every if m not in found and any(f.related_model in found for f in _owners(m))}:
        found |= more
    return found


def _owners(model):
    return [f for f in model._meta.concrete_fields if f.is_relation and f.remote_field.on_delete is not models.SET_NULL]


def chunk(seq, number):
    samples = {"time_s": [seq + index / 100 for index in range(20)], "acc_m_s2": [[number, 0, 9.8]] * 20}
    return {"seq": seq, "placement": "left_thigh", **samples}


def drop_analysis_jobs():
    """These files are marks and no recordings."""
    Job.objects.filter(kind="analyze").delete()


def plant(site, admin, dock, mark, number):
    """`mark` is put into text and bytes, and `number` into samples."""
    now, by = timezone.now(), {"author": admin}
    details = dict.fromkeys(("given_name", "family_name", "record_number", "diagnosis", "medication"), mark)
    patient = enrol_patient(SYSTEM, site, email=f"{mark}@example.org", simulated=True, height_m=1.7, **details)
    device, token = issue_token(site, "phone", mark, patient)
    phone = Client(headers={"Authorization": f"Bearer {token}"})
    patient.consents.create(phone=device, version=1)
    pairing = Pairing.objects.create(patient=patient, code_sha256=f"secret{mark}", expires_at=now)

    content = f"the walk of {mark}".encode()
    for placement in ("right_foot", "left_foot"):  # the second replaces the file's row
        form = {"patient": patient.pk, "note": mark, placement: named(content, f"../{mark}.csv")}
        walk = Session.objects.get(pk=dock.post("/api/v1/sessions/", form).json()["id"])
    inputs = {"files": list(walk.files.values("sha256", "name", "placement"))}
    analysis = save_report(walk, make_joints_report(findings=(SHORT_STRIDES,)), inputs)
    samples = {"left_foot": (np.frombuffer(mark.encode().ljust(16)), np.ones((2, 3)))}
    signal_cache.save(signal_cache.key_of(analysis), samples)
    walk.notes.create(text=mark, **by)
    Entry.objects.create(session=walk, state="unchanged")
    walk.corrections.create(kind="details", patient=patient, **by)
    walk.exclusions.create(seen=analysis, stretches=[], reason=mark, **by)
    analysis.sign_offs.create(**by)
    analysis.findings.get().verdicts.create(confirmed=True, comment=mark, **by)
    dock.device.sensors.create(key=mark, title=mark, placement="left_foot", walk=walk)
    dock.device.sensors.create(key=f"key {number:.1f}", title=mark, layout=mark, calibration={"gain": 1}, walk=walk)

    url = protocol.create(dock, patient=patient.pk, filename=mark)["Location"]
    assert protocol.patch(dock, url, 0, mark.encode()).status_code == 204

    # Three archives: one that only an analysis names, one that nothing names, and the walk's file.
    sender = Sender(phone)
    for seq in range(3):
        sender.send([chunk(seq, number)])
        streamed = sender.session(note=mark)
        if seq == 0:
            save_report(streamed, make_joints_report(), {"files": list(streamed.files.values("sha256", "name"))})
    under_way = Sender(phone)
    under_way.send([chunk(0, number)])
    LiveStride.objects.create(stream_id=under_way.id, position=0, placement="left_foot", values={"kind": mark})

    patient.notes.create(text=mark, **by)
    patient.events.create(kind="other", day=date(2025, 1, 1), description=mark, **by)
    patient.baselines.create(first_day=date(2025, 1, 1), reason=mark, **by)
    patient.limits.create(key="speed_m_s", low=0.1, **by)
    patient.calibrations.create(factor=1.2, walks={}, ending="removed", **by)
    patient.plans.create(starts_at=now, weekdays=[0], times=[time(9)], instructions=mark, **by)
    patient.reminders.create(email=patient.email, slot_at=now)
    patient.incidents.create(kind="fall", at=now, note=mark)
    patient.alerts.first().acknowledgements.create(patient=patient, levels={mark: 1}, as_of=now, **by)
    webhook, _ = site.webhooks.get_or_create(events=[], is_on=False)
    webhook.deliveries.create(event="analysis.finished", patient=patient, session=walk).attempts.create(took_s=1)
    messages.send(admin, patient, uuid4(), mark)
    export = request_record(admin, patient.pk)
    drop_analysis_jobs()
    run_jobs()

    # What still waits.
    patient.messages.update(read_at=now, sent_at=now - timedelta(days=2))
    messages.send(admin, patient, uuid4(), mark)
    request_signal(analysis)
    Job.objects.filter(finished_at=None).update(due_at=now + timedelta(days=1))
    summaries_of([patient])
    Rescaling.objects.get_or_create(patient=patient, defaults={"analyses": []})
    secrets = [device.token_sha256, token, pairing.code_sha256]
    ids = [str(each) for each in (patient.pk, walk.pk, streamed.pk, analysis.pk, device.pk)]
    marks = [mark, str(number), inputs["files"][0]["sha256"]]
    return SimpleNamespace(**locals())


def tables():
    """Every row of the database, as text."""
    with connection.cursor() as cursor:
        found = {}
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT whole::text FROM "{table}" whole')
            found[table] = {row for (row,) in cursor.fetchall()}
    return found


def files():
    """Every file of the data folder. A zip is the sum of its members."""
    found = {}
    for path in filter(lambda path: path.is_file(), settings.DATA_DIR.rglob("*")):
        content = b"".join(members(path.read_bytes()).values()) if path.suffix == ".zip" else path.read_bytes()
        found[str(path.relative_to(settings.DATA_DIR))] = content
    return found


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def places_of(marks):
    """The tables and the files that hold any of them."""
    forms = [form for mark in marks for form in (mark, mark.encode().hex())]
    in_rows = {table for table, rows in tables().items() if any(form in row for row in rows for form in forms)}
    return in_rows | {
        name for name, content in files().items() if any(mark in name or mark.encode() in content for mark in marks)
    }
