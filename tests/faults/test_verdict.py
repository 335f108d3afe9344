"""The drill's verdict on walks that went through the real routes and jobs, and on each way of spoiling them."""

import pytest
from django.db.models import F
from django.utils import timezone

from faults.clients import Heard, Sending
from faults.verdict import violations
from faults.walks import Walk
from gaitweb.jobs.models import Job
from gaitweb.jobs.queue import enqueue
from gaitweb.results.models import Measure, RawFile, Session, Stride
from tests.clinic_fixtures import run_jobs, stored_path
from tests.tus.protocol import create, patch
from uploads.analysis_job import ANALYZE, request_analysis

WALKS = Walk(seed=1, number=0), Walk(seed=1, number=1)


@pytest.fixture
def sendings(upload, make_patient):
    patient = make_patient()
    poison, good = (
        Sending(walk, "form", "", "", heard=[Heard(None), Heard(503, 30), Heard(202)], session=answer.json()["id"])
        for walk in WALKS
        for answer in [upload(walk.files, patient=patient.pk)]
    )
    Job.objects.filter(arguments__session_id=poison.session).update(attempts=100)
    run_jobs()
    return poison, good


def verdict(sendings):
    return "\n".join(violations(sendings, poison=sendings[0]))


def test_it_passes_and_then_names_each_thing_that_is_spoilt(sendings, upload, phone):
    poison, good = sendings
    session = Session.objects.get(pk=good.session)

    def analyse_again():
        request_analysis(session)
        run_jobs()

    def damage_a_file():
        file = stored_path(session.files.first().sha256)
        file.chmod(0o600)
        file.write_bytes(b"other bytes")

    spoilers = {
        "got a 500": lambda: good.heard.append(Heard(500)),
        "got a 401": lambda: good.heard.append(Heard(401)),
        "503 without Retry-After": lambda: good.heard.append(Heard(503)),
        "another result": lambda: Stride.objects.filter(position=3).update(length_m=F("length_m") + 0.001),
        "has 2 analyses": analyse_again,
        "cannot be read back": damage_a_file,
        "other files than were sent": lambda: RawFile.objects.filter(session=session).first().delete(),
        "has no result: it is processing": lambda: Session.objects.filter(pk=session.pk).update(status="processing"),
        "in place of a stated failure": lambda: Session.objects.filter(pk=poison.session).update(error=""),
        "queued or running: 1": lambda: enqueue(ANALYZE, session_id=good.session, revision=0),
        "Other jobs that failed": lambda: Job.objects.update(status="failed", finished_at=timezone.now()),
        "no client was told of: 1": lambda: upload({"left_foot": b"a twin"}),
        "Half-finished resumable uploads: 1": lambda: patch(phone, create(phone)["Location"], 0, b"half"),
        "Open live streams: 1": lambda: phone.post("/api/v1/live/", {}, "application/json"),
        "has no session of its own": lambda: setattr(good, "session", poison.session),
        "never acknowledged": lambda: setattr(good, "session", None),
    }

    assert (before := verdict(sendings)) == ""
    for words, spoil in spoilers.items():
        assert words not in before
        spoil()
        assert words in (before := verdict(sendings))


def test_one_missing_measure_is_another_result(sendings):
    Measure.objects.filter(key="speed_m_s", side="left").delete()

    assert verdict(sendings) == "Walk 1 (form) has another result than an undisturbed analysis gives."
