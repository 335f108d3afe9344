import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models.functions import Now

from gaitweb.clinic import operators
from gaitweb.clinic.enrolment import add_staff
from gaitweb.jobs import mail
from gaitweb.jobs.models import Job, Round
from gaitweb.monitoring import failures
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results.models import Session
from tests.frontend.pages import words
from tests.monitoring.failing import fail_analyses, run_to_the_end


@pytest.fixture
def client(client, operator):
    client.force_login(operator)
    return client


@pytest.fixture
def failed(upload):
    upload()
    return fail_analyses("Lovelace")


def press(client, button):
    """Gives what the form does, to do later or twice."""
    action = re.search(rf'action="([^"]+)"><input[^>]+><button[^>]*>{button}', client.get("/operations/").text)[1]
    return lambda: words(client.post(action, follow=True))


def add_failed(count, kind="check_calibration", **fields):
    fields |= {"status": "failed", "finished_at": Now()}
    return Job.objects.bulk_create(Job(kind=kind, **fields) for _ in range(count))


def test_a_sites_admin_finds_neither_page_nor_link(client, outsider):
    assert 'href="/operations/"' in client.get("/").text
    client.force_login(outsider)
    assert "/operations/" not in client.get("/").text
    assert client.get("/operations/").status_code == 404


def test_it_says_what_is_down_and_what_waits(client):
    Job.objects.create(queue="long", due_at=Now() - timedelta(hours=2, minutes=5))
    Round.objects.create(name="gaitweb.jobs.sweep")
    text = words(client.get("/operations/"))
    for part in ("Database Up", "Broker Down", "Raw store Up", "Workers Down", "Scheduler Up", "No job has failed"):
        assert part in text
    assert re.search(r"long No worker 1 0 0 2 h \d+ min", text)
    Round.objects.update(ended_at=Now() - timedelta(minutes=5))
    assert "Scheduler Down" in words(client.get("/operations/"))


def test_a_failed_analysis_shows_its_cause_and_nothing_of_the_patient(client, failed, patient):
    page = client.get("/operations/")
    assert re.search(
        rf"analyze ?Job {failed.pk}, in walks ZeroDivisionError ?on \S+ 4 .* {failed.request_id}", words(page)
    )
    for mark in ("Lovelace", patient.family_name, str(patient.pk), failed.arguments["session_id"]):
        assert mark not in page.text


def test_a_double_click_retries_once(client, failed, operator):
    retry = press(client, "Retry<")
    assert "is queued again" in retry()
    assert "retried already" in retry()
    assert Job.objects.filter(kind="analyze", finished_at=None).count() == 1
    assert [(each.actor, each.detail) for each in operators.history()] == [(operator.email, f"Retried {failed}")]
    run_to_the_end()
    assert Session.objects.get().status == "done"


@pytest.mark.slow
def test_retries_at_the_same_moment_make_one_job(operator, transactional_db):
    [job] = add_failed(1)

    def retry(_):
        try:
            return failures.retry(operator, job.pk)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(retry, range(4))).count(failures.Retried.QUEUED) == 1
    assert Job.objects.filter(finished_at=None).count() == operators.history().count() == 1


def test_a_walk_that_was_analysed_since_is_left_alone(client, failed, upload):
    retry = press(client, "Retry<")
    upload()
    run_to_the_end()
    assert "no longer wanted" in retry()
    assert not Job.objects.filter(finished_at=None).exists()
    assert Session.objects.get(status="done").analyses.count() == 1
    assert not failures.failed().exists()


def test_a_walk_that_was_erased_since_does_not_come_back(client, failed, patient, site):
    retry = press(client, "Retry<")
    erase_patient(add_staff(site, "admin@example.org", "admin"), patient.pk)
    assert "has been deleted" in retry()
    assert not Job.objects.filter(kind="analyze").exists()


def test_retry_all_takes_every_page_but_not_what_failed_after_it_was_shown(client):
    add_failed(30)
    add_failed(1, "mail")
    assert "26–31 of 31 jobs" in words(client.get("/operations/?page=2"))  # noqa: RUF001
    retry_all = press(client, "Retry the 30 that can be")
    [later] = add_failed(1)
    assert "30 jobs are queued again" in retry_all()
    assert "retried already" in retry_all()
    assert [job.kind for job in failures.failed()] == [later.kind, "mail"]
    assert Job.objects.filter(finished_at=None).count() == operators.history().count() == 30


def test_retry_all_stops_in_time_and_says_what_is_left(client, monkeypatch):
    add_failed(3)
    monkeypatch.setattr(failures, "LONGEST_RETRYING_S", -1)
    assert "1 job is queued again. There was no time for 2 more." in press(client, "Retry all")()


def test_a_failed_mail_shows_without_its_address_and_is_not_retried(client, monkeypatch):
    def refuse(*_):
        raise ConnectionRefusedError

    monkeypatch.setattr("django.core.mail.EmailMessage.send", refuse)
    job = mail.send_later("lovelace@example.org", "Subject", "Text")
    run_to_the_end()
    text = words(client.post(f"/operations/jobs/{job.pk}/retry/", follow=True))
    assert re.search("mail.*ConnectionRefusedError.*Check EMAIL_URL", text)
    assert "lovelace" not in text
    assert Job.objects.get().status == "failed"


def test_a_number_that_no_job_has_is_no_error(client):
    for path in (f"/operations/jobs/{10**30}/retry/", f"/operations/jobs/up-to/{10**30}/retry/"):
        assert client.post(path).status_code == 302
