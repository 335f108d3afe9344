from datetime import datetime, timedelta
from uuid import uuid4

import pytest
import standardwebhooks
from django.utils import timezone

from gaitweb.api.webhooks.models import Delivery
from gaitweb.care import incidents, tasks
from gaitweb.care.alerts import answers, refresh
from gaitweb.clinic.models import Patient
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import MAX_ATTEMPTS, run_next
from gaitweb.results.models import Session
from tests.care.alerting import FAILED, acknowledge, look, plain
from tests.clinic_fixtures import run_jobs
from uploads import analysis_job


@pytest.fixture
def alerts(make_webhook):
    return make_webhook("alert.raised")


@pytest.fixture
def days_later(monkeypatch):
    now = timezone.now
    return lambda days: monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(days))


@pytest.fixture
def queued(make_session):
    """A walk without files, whose analysis will fail."""
    session = make_session(None)
    analysis_job.request_analysis(session)
    return session


def test_finished_analysis_is_told_by_ids_alone_and_the_library_verifies_it(webhook, receiver, upload, patient):
    session_id = upload().json()["id"]
    run_jobs()

    (request,) = receiver.requests
    message = standardwebhooks.Webhook(webhook.secret).verify(request.body, request.headers)
    assert abs(datetime.fromisoformat(message.pop("timestamp")) - timezone.now()) < timedelta(minutes=5)
    ids = {"site_id": str(patient.site_id), "patient_id": str(patient.pk), "session_id": session_id}
    assert message == {"type": "analysis.finished", "data": ids}
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        standardwebhooks.Webhook(webhook.secret).verify(request.body + b" ", request.headers)


def test_unusable_walk_is_told_as_failed_without_the_reason(webhook, receiver, queued):
    run_jobs()
    assert receiver.types == ["analysis.failed"]
    assert set(receiver.requests[0].message["data"]) == {"site_id", "patient_id", "session_id"}
    assert Session.objects.get().error_code != analysis_job.SERVER_FAULT


def test_giving_up_is_told_as_failed(webhook, receiver, queued):
    Job.objects.update(attempts=MAX_ATTEMPTS)
    run_jobs()
    assert (receiver.types, Session.objects.get().error_code) == (["analysis.failed"], analysis_job.SERVER_FAULT)


def test_analysis_that_was_replaced_under_way_is_not_told(webhook, receiver, queued):
    analysis_job.request_analysis(queued)
    run_jobs()
    assert len(receiver.requests) == 1


def test_walk_without_files_that_a_new_height_fails_is_told_once(webhook, receiver, make_session):
    session = make_session(plain(), inputs={"height_m": 1.5}, files_removed_at=timezone.now())
    for _ in range(2):
        analysis_job.on_walk_outdated(session)
    run_jobs()
    assert receiver.types == ["analysis.failed"]


def test_result_that_is_rolled_back_sends_nothing(webhook, receiver, upload, monkeypatch):
    written = []

    def fail_before_the_commit(job, patient_id):
        written.append((Delivery.objects.count(), Job.objects.filter(kind="webhook").count()))
        raise RuntimeError

    upload()
    with monkeypatch.context() as patch:
        patch.setattr(analysis_job, "refresh_after", fail_before_the_commit)
        run_next()
    assert written == [(1, 1)]
    assert (Delivery.objects.count(), Job.objects.filter(kind="webhook").count()) == (0, 0)

    Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
    run_jobs()
    assert receiver.types == ["analysis.finished"]


def test_only_the_patients_site_hears_and_only_what_it_chose(make_webhook, outsider, other_site, end_analysis):
    make_webhook("analysis.finished", who=outsider, site=other_site)
    make_webhook("analysis.failed", "alert.raised")
    listening = make_webhook("analysis.finished")
    assert [delivery.webhook for delivery in end_analysis().deliveries.all()] == [listening]


def test_alert_is_told_once_and_without_its_reason(alerts, receiver, patient, make_session):
    make_session(**FAILED)
    make_session(**FAILED)
    refresh.catch_up(patient.pk)
    tasks.check_alerts()
    run_jobs()

    (request,) = receiver.requests
    alert = patient.alerts.get(reason="failed_upload")
    ids = {"site_id": str(patient.site_id), "patient_id": str(patient.pk), "alert_id": str(alert.pk)}
    assert (request.message["type"], request.message["data"]) == ("alert.raised", ids)


def test_each_fall_is_told_once_although_they_share_an_alert(alerts, patient, owner):
    first, second = uuid4(), uuid4()
    for fall, told in ((first, 1), (second, 2), (second, 2)):
        incidents.report(owner, patient, fall, "fall")
        refresh.catch_up(patient.pk)
        assert [each.alert.reason for each in alerts.deliveries.all()] == ["fall"] * told

    acknowledge(owner, patient)
    assert alerts.deliveries.count() == 2


def test_alert_that_time_alone_opens_is_told_once(alerts, patient, days_later):
    days_later(13.9)
    tasks.check_alerts()
    assert not alerts.deliveries.exists()

    days_later(14.1)  # too soon for the daily refresh
    tasks.check_alerts()
    assert alerts.deliveries.get().alert.reason == "no_walk"

    days_later(16)
    tasks.check_alerts()
    assert alerts.deliveries.count() == 1


def test_silence_of_an_archived_patient_is_not_told(alerts, patient, days_later):
    refresh.catch_up(patient.pk)
    Patient.objects.update(archived_at=timezone.now())
    days_later(15)
    tasks.check_alerts()
    assert not alerts.deliveries.exists()


def test_alert_is_told_again_each_time_that_it_comes_back(alerts, patient, owner, make_session, days_later):
    make_session(**FAILED)
    acknowledge(owner, patient)
    assert alerts.deliveries.count() == 1

    make_session(**FAILED)
    answers.snooze(owner, patient, look(patient), days=2)
    assert alerts.deliveries.count() == 2

    days_later(3)
    tasks.check_alerts()
    make_session(plain(), recorded_at=timezone.now() - timedelta(1))
    assert (alerts.deliveries.count(), look(patient)) == (3, [])

    make_session(**FAILED, recorded_at=timezone.now())
    assert alerts.deliveries.count() == 4
