from datetime import timedelta

import pytest
import standardwebhooks
from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone

from gaitweb.api.webhooks import administration, tasks, transport
from gaitweb.api.webhooks import delivery as delivering
from gaitweb.api.webhooks.models import Attempt, Delivery, Webhook
from gaitweb.clinic.access import SYSTEM
from gaitweb.clinic.enrolment import move_patient
from gaitweb.clinic.models import AuditEvent
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import MAX_ATTEMPTS, run_next
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results.models import Session
from tests.clinic_fixtures import run_jobs
from uploads.analysis_job import request_analysis


def waiting():
    return Job.objects.filter(kind="webhook", finished_at=None).order_by("due_at")


def wait_for_next_attempt():
    """Moves every time in the database back until a job is due, and returns the seconds that took."""
    pause = waiting()[0].due_at - timezone.now()
    Job.objects.update(due_at=F("due_at") - pause)
    Delivery.objects.update(queued_at=F("queued_at") - pause)
    Webhook.objects.update(rests_until=F("rests_until") - pause)
    run_jobs()
    return pause.total_seconds()


def states():
    return list(Delivery.objects.order_by("created_at").values_list("state", flat=True))


def verifies(secret, request):
    try:
        return bool(standardwebhooks.Webhook(secret).verify(request.body, request.headers))
    except standardwebhooks.WebhookVerificationError:
        return False


@pytest.fixture
def erase(admin, patient):
    return lambda: erase_patient(admin, patient.pk)


def test_failure_is_retried_for_a_day_with_one_id_and_then_the_admins_are_mailed(delivery, receiver, admin, mailoutbox):
    receiver.answers(500)
    run_jobs()
    pauses = []
    while waiting():
        pauses.append(wait_for_next_attempt())

    assert 23.5 < sum(pauses) / 3600 < 26
    assert pauses[0] < 12
    assert pauses[:-1] == sorted(pauses[:-1])
    assert len(receiver.requests) == delivery.attempts.count() == 9
    assert len({(request.headers["webhook-id"], request.body) for request in receiver.requests}) == 1
    assert states() == ["failed"]
    (mail,) = mailoutbox
    assert mail.to == [admin.email]
    assert str(delivery.patient_id) not in mail.body


def test_retry_that_arrives_ends_the_delivery_and_is_audited(delivery, receiver):
    receiver.answers(302, body="private words")
    run_jobs()
    receiver.answers(200, body="private words")
    wait_for_next_attempt()

    assert (states(), waiting().count()) == (["delivered"], 0)
    assert [attempt.status for attempt in delivery.attempts.all()] == [200, 302]
    assert "private" not in str(Attempt.objects.values()[:])
    assert AuditEvent.objects.get(action="notify").patients == [delivery.patient_id]


def test_gone_switches_the_webhook_off(delivery, receiver, end_analysis, mailoutbox):
    receiver.answers(410)
    end_analysis()
    run_jobs()
    end_analysis()
    assert (len(receiver.requests), states(), waiting().count()) == (1, ["failed", "failed"], 0)
    assert "410" in mailoutbox[0].body


@pytest.mark.parametrize(("asked", "granted_s"), [("900", 900), ("9" * 40, 12 * 3600)])
def test_retry_after_holds_back_all_of_the_webhooks_deliveries(delivery, receiver, end_analysis, asked, granted_s):
    receiver.answers(429, f"Retry-After: {asked}")
    end_analysis()
    run_jobs()
    assert len(receiver.requests) == 1

    receiver.answers(200)
    assert wait_for_next_attempt() == pytest.approx(granted_s, abs=60)
    while waiting():
        wait_for_next_attempt()
    assert states() == ["delivered", "delivered"]


def test_receiver_cannot_put_a_delivery_off_for_ever(delivery, receiver):
    receiver.answers(503, "Retry-After: 43200")
    run_jobs()
    while waiting():
        wait_for_next_attempt()
    assert (states(), len(receiver.requests)) == (["failed"], 3)


def test_analysis_does_not_wait_for_deliveries_that_are_older(delivery, receiver, make_session):
    request_analysis(session := make_session(None))
    run_next("walks")
    assert (Session.objects.get(pk=session.pk).status, receiver.requests) == ("failed", [])


def test_slow_receiver_rests_while_another_is_served(delivery, webhook, make_webhook, end_analysis, monkeypatch):
    monkeypatch.setattr(delivering, "SLOW_S", 0)
    monkeypatch.setattr(delivering, "REST_FACTOR", 1e6)
    other = make_webhook("analysis.finished")
    end_analysis()
    run_jobs()
    assert sorted(webhook.deliveries.values_list("state", flat=True)) == ["delivered", "pending"]
    assert other.deliveries.get().state == "delivered"


def test_delivery_that_kills_its_workers_is_logged_as_failed(delivery):
    Job.objects.update(attempts=MAX_ATTEMPTS)
    run_jobs()
    assert states() == ["failed"]
    assert "fault in Gaitweb" in delivery.attempts.get().problem


def test_old_secret_signs_too_until_the_overlap_ends(webhook, receiver, admin):
    def signers():
        administration.ping(admin, webhook)
        run_jobs()
        return [verifies(secret, receiver.requests[-1]) for secret in secrets]

    secrets = [webhook.secret]
    administration.rotate(admin, webhook, overlap=True)
    secrets.append(webhook.secret)
    assert signers() == [True, True]

    Webhook.objects.update(old_secret_until=F("old_secret_until") - timedelta(days=1))
    assert signers() == [False, True]
    tasks.sweep()
    assert Webhook.objects.get().old_secret == ""

    administration.rotate(admin, webhook, overlap=False)
    secrets.append(webhook.secret)
    assert signers() == [False, False, True]


def test_replay_of_a_waiting_delivery_replaces_its_retries(delivery, webhook, receiver, admin):
    receiver.answers(500)
    run_jobs()
    administration.replay(admin, webhook, delivery.pk)
    run_jobs()
    Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
    run_jobs()
    assert (len(receiver.requests), waiting().count()) == (3, 1)


@pytest.mark.parametrize("what", ["patient", "walk"])
def test_nothing_is_sent_or_replayed_after_a_move(delivery, webhook, receiver, admin, other_site, make_patient, what):
    if what == "patient":
        move_patient(SYSTEM, delivery.patient_id, other_site, "")
    else:
        Session.objects.update(patient=make_patient(other_site))
    run_jobs()
    assert (states(), list(administration.log(admin, webhook, "1"))) == (["withheld"], [])

    Delivery.objects.update(state="failed")
    with pytest.raises(ValidationError, match="moved"):
        administration.replay(admin, webhook, delivery.pk)
    assert administration.replay_failed(admin, webhook) == 0
    run_jobs()
    assert receiver.requests == []


def test_nothing_is_sent_or_kept_after_an_erasure(delivery, receiver, erase):
    erase()
    run_jobs()
    assert (receiver.requests, states(), waiting().count()) == ([], [], 0)


def test_erasure_during_an_attempt_leaves_no_log(delivery, erase, monkeypatch):
    def post(*_):
        erase()
        return transport.Answer(200)

    monkeypatch.setattr(transport, "post", post)
    run_jobs()
    assert (Attempt.objects.count(), waiting().count()) == (0, 0)


def test_sweep_forgets_what_is_older_than_thirty_days(delivery, webhook, end_analysis, make_webhook, admin):
    administration.remove(admin, make_webhook("alert.raised"))
    run_jobs()
    for model, field in ((Delivery, "queued_at"), (Webhook, "removed_at")):
        model.objects.update(**{field: F(field) - timedelta(days=31)})
    recent = end_analysis()
    run_jobs()

    tasks.sweep()
    assert Attempt.objects.get().delivery == Delivery.objects.get() == recent.deliveries.get()
    assert Webhook.objects.get() == webhook
