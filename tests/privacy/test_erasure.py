from datetime import timedelta
from pkgutil import resolve_name
from unittest.mock import Mock

import pytest
from django.apps import apps
from django.utils import timezone

from gaitweb.clinic.models import AuditEvent, Patient
from gaitweb.jobs import worker
from gaitweb.jobs.models import Job
from gaitweb.privacy.contents import LEFT_OUT, PARTS
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results import store
from gaitweb.results.models import RawFile, Session
from tests.clinic_fixtures import make_report, run_jobs, stored_path
from tests.frontend.pages import words
from tests.live.streaming import Sender, stored_rows
from tests.privacy.planting import chunk, drop_analysis_jobs, files, models_below_patient, places_of, plant, tables
from uploads.corrections import move_walk, set_feet_swapped
from uploads.signal_job import request_signal

# A new model belongs here only if it can hold nothing of a patient but bare ids. Otherwise give it a foreign key
# that leads to `Patient`, a line in `gaitweb.privacy.contents`, and a row in `plant`.
HOLD_NO_PATIENT_DATA = {
    *("monitoring", "reanalysis.Run"),
    *("auth", "contenttypes", "sessions", "oauth2_provider", "otp_totp", "signin", "feed"),
    *("clinic.Site", "clinic.User", "clinic.Membership", "clinic.Invitation", "clinic.RateCount", "clinic.AuditEvent"),
    *("jobs.Job", "jobs.Round", "care.Digest", "exports.Export", "privacy.Retention", "webhooks.Webhook"),
}
KEEP_BARE_IDS = {"clinic_auditevent", "feed_pending", "feed_entry"}


def test_every_model_is_erased_and_exported_or_says_why_not():
    below = {model._meta.label for model in models_below_patient()}
    every = {model._meta.label for model in apps.get_models(include_auto_created=True)}

    elsewhere = {label for label in every - below if not {label, label.partition(".")[0]} & HOLD_NO_PATIENT_DATA}
    assert elsewhere == set()
    assert below - {"clinic.Patient"} == PARTS.keys() ^ LEFT_OUT.keys()


def test_nothing_of_an_erased_patient_is_left_and_nothing_of_another_goes(
    admin, site, dock, django_capture_on_commit_callbacks, monkeypatch
):
    monkeypatch.setattr("gaitweb.jobs.doorbell.ring", lambda queue: None)
    plant(site, admin.user, dock, "keptmark", 0.123454321)
    rows_before, files_before = tables(), files()
    gone = plant(site, admin.user, dock, "erasedmark", 0.987656789)
    planted = tables()
    for model in models_below_patient():
        assert planted[model._meta.db_table] - rows_before[model._meta.db_table], f"Plant a {model._meta.label}."
    folders = {name.split("/")[1] for name in places_of(gone.marks) if "/" in name}
    assert {"parts", "exports", "signals"} < folders
    assert "jobs_job" in places_of(gone.marks)
    assert any(name.startswith("mail/") for name in places_of(gone.marks))

    with django_capture_on_commit_callbacks(execute=True):
        response = admin.post(f"/patients/{gone.patient.pk}/erase/", {"confirmation": " ErasedMark "}, follow=True)
    run_jobs()

    assert "The record is erased" in words(response)
    assert places_of(gone.marks) == set()
    assert places_of(gone.ids) <= KEEP_BARE_IDS
    assert files() == files_before
    after = tables()
    for table in {model._meta.db_table for model in models_below_patient()} - {"clinic_device", "results_docksensor"}:
        assert after[table] == rows_before[table], table
    assert rows_before["results_docksensor"] < after["results_docksensor"]
    assert dock.device.sensors.filter(calibration__isnull=False).count() == 2
    assert Job.objects.filter(kind="mail", finished_at=None).get().arguments["to"] == "keptmark@example.org"
    assert planted["clinic_auditevent"] < after["clinic_auditevent"]
    erased = AuditEvent.objects.get(action="erase")
    assert (erased.actor_id, erased.patients) == (admin.user.pk, [gone.patient.pk])
    assert gone.phone.get("/api/v1/sessions/").status_code == 401
    assert dock.head(gone.url, headers={"Tus-Resumable": "1.0.0"}).status_code == 404


def test_only_an_admin_of_the_site_who_types_the_record_number_erases(admin, client, owner, outsider, patient):
    url = f"/patients/{patient.pk}/erase/"
    for other in (owner, outsider):
        client.force_login(other)
        assert client.post(url, {"confirmation": "N-0042"}).status_code == 404
        assert url not in client.get(f"/patients/{patient.pk}/").text
    assert url in admin.get(f"/patients/{patient.pk}/").text
    for typed in ("", "N-0043", "Ada Example", "N-0042\0"):
        assert admin.post(url, {"confirmation": typed}).status_code == 200
    assert Patient.objects.count() == 1

    assert admin.post(url, {"confirmation": "N-0042"}).status_code == 302
    assert admin.post(url, {"confirmation": "N-0042"}).status_code == 404
    assert Patient.objects.count() == 0


def test_a_file_that_two_patients_share_goes_with_the_second(admin, upload, patient, make_patient):
    twin = make_patient()
    for each in (patient, twin):
        upload({"file": b"the same"}, patient=each.pk)
    drop_analysis_jobs()
    path = stored_path(RawFile.objects.first().sha256)

    erase_patient(admin.user, patient.pk)
    run_jobs()
    assert path.read_bytes() == b"the same"
    erase_patient(admin.user, twin.pk)
    run_jobs()
    assert not path.exists()


def test_a_walk_that_was_moved_away_stays_with_its_corrections_and_without_their_measures(
    admin, owner, patient, make_patient, make_session
):
    walk, walker = make_session(inputs={"height_m": 1.66, "age_years": 73, "sex": "female"}), make_patient()
    set_feet_swapped(owner, walk.pk, True)
    move_walk(owner, walk.pk, walker.pk)

    erase_patient(admin.user, patient.pk)

    assert list(walk.corrections.values_list("kind", "patient")) == [("feet", None), ("patient", None)]
    assert set(walk.analyses.get().inputs.values()) == {None}
    assert Job.objects.filter(kind="analyze", arguments__session_id=str(walk.pk)).exists()
    assert "Moved here from another patient" in words(admin.get(f"/sessions/{walk.pk}/correct/"))
    assert admin.get(f"/sessions/{walk.pk}/?version=1").status_code == 200


def test_a_streamed_walk_that_was_moved_away_keeps_even_its_late_chunks(admin, owner, patient, phone, make_patient):
    sender = Sender(phone)
    sender.send([chunk(0, 0.5)])
    walk = move_walk(owner, sender.session().pk, make_patient().pk)
    sender.send([chunk(1, 0.5)])

    erase_patient(admin.user, patient.pk)
    drop_analysis_jobs()
    run_jobs()

    assert len(stored_rows(walk, "left_thigh")) == 40


def test_walks_read_with_their_answers_keep_those_but_not_whose_they_were(
    admin, dock, session, make_session, make_patient
):
    recalled = {"answers": {"rate_hz": 100}, "sources": [str(session.pk), "calibration 1"]}
    other = make_session(make_report(), patient=make_patient(), recalled=recalled)
    dock.device.sessions.add(session, other)

    erase_patient(admin.user, session.patient_id)

    assert Session.objects.get().recalled == {"answers": {"rate_hz": 100}, "sources": ["calibration 1"]}


def test_files_go_in_the_end_however_often_their_job_fails(admin, upload, patient, monkeypatch):
    upload({"file": b"a walk"})
    erase_patient(admin.user, patient.pk)

    with monkeypatch.context() as patch:
        patch.setattr(store, "delete", Mock(side_effect=PermissionError))
        patch.setattr(worker, "FIRST_RETRY_S", 0)
        run_jobs()
    assert Job.objects.filter(status="failed").count() == len(files()) == 1
    Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
    run_jobs()

    assert files() == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "kind"), [("uploads.answers.stored.survey", "analyze"), ("uploads.signal_job._read", "prepare_signal")]
)
def test_a_job_under_way_brings_nothing_back(admin, upload, patient, monkeypatch, caplog, step, kind):
    upload()
    if kind == "prepare_signal":
        run_jobs()
        request_signal(Session.objects.get().analysis)
    original = resolve_name(step)

    def erase_midway(*arguments):
        result = original(*arguments)
        erase_patient(admin.user, patient.pk)
        run_jobs()
        return result

    monkeypatch.setattr(step, erase_midway)
    run_jobs()

    assert (files(), Session.objects.count(), Job.objects.filter(kind=kind).count()) == ({}, 0, 0)
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []
