import runpy
import threading
from datetime import timedelta
from unittest import mock

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection
from django.db.models.functions import Now
from prometheus_client.parser import text_string_to_metric_families

import gaitweb.settings
from gaitweb.jobs.models import Job, Round
from gaitweb.jobs.signals import Outcome, attempt_ended
from gaitweb.monitoring import state
from gaitweb.monitoring.models import Tally
from tests.monitoring.failing import fail_analyses, run_to_the_end
from tests.signin.test_production import SOUND

TOKEN = "5be07c94f1a6d3e28b70"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture
def scrape(client, settings, db, raw_store):
    """`scrape()["name", "label", ...]`, with the labels' values in the order of their names."""
    settings.METRICS_TOKEN = TOKEN

    def samples():
        response = client.get("/metrics", headers=BEARER)
        assert response.status_code == 200
        return {
            (each.name.removeprefix("gaitweb_"), *(each.labels[name] for name in sorted(each.labels))): each.value
            for family in text_string_to_metric_families(response.text)
            for each in family.samples
        }

    return samples


def test_without_a_token_set_there_is_no_such_page(client):
    for header in ("", "Bearer ", f"Bearer {TOKEN}"):
        assert client.get("/metrics", headers={"Authorization": header}).status_code == 404


def test_only_the_token_opens_it(scrape, client, operator, app):
    client.force_login(operator)
    for header in ("", "Bearer", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}", "Bearer é", f"Bearer {app.token}"):
        refused = client.get(f"/metrics?token={TOKEN}", headers={"Authorization": header})
        assert (refused.status_code, refused["WWW-Authenticate"]) == (401, "Bearer")
        assert "gaitweb_" not in refused.text


@pytest.mark.parametrize(("name", "value"), [("GAITWEB_METRICS_TOKEN", "secret"), ("GAITWEB_LOG_FORMAT", "xml")])
def test_a_wrong_setting_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        runpy.run_path(gaitweb.settings.__file__)


def test_in_production_it_answers_plain_http_by_a_containers_name(scrape, client, settings, monkeypatch):
    for name, value in SOUND.items():
        monkeypatch.setenv(name, value)
    production = runpy.run_path(gaitweb.settings.__file__)
    assert production["LOGGING"]["formatters"]["default"]["()"].endswith("JsonFormatter")
    for name in (name for name in production if name.startswith("SECURE_")):
        setattr(settings, name, production[name])
    inside = {"Host": "web:8000", **BEARER}
    assert [client.get(path, headers=inside).status_code for path in ("/metrics", "/healthz", "/")] == [200, 200, 301]
    assert client.get("/", headers=inside | {"X-Forwarded-Proto": "https"}).status_code == 400


def test_depth_and_age_are_by_queue_and_a_dead_workers_job_waits(scrape):
    for queue, status, due_in_s in [
        ("walks", "queued", -90),
        ("walks", "queued", -5),
        ("walks", "queued", 3600),
        ("walks", "running", 3600),
        ("bulk", "running", -700),
        ("long", "queued", 3600),
    ]:
        Job.objects.create(queue=queue, status=status, due_at=Now() + timedelta(seconds=due_in_s))
    Job.objects.create(status="done", due_at=Now() - timedelta(days=1), finished_at=Now())
    found = scrape()
    assert [found["queue_jobs", "walks", each] for each in ("waiting", "running", "scheduled")] == [2, 1, 1]
    assert [found["queue_jobs", "bulk", each] for each in ("waiting", "running", "scheduled")] == [1, 0, 0]
    assert 90 <= found["queue_oldest_job_age_seconds", "walks"] < 700 <= found["queue_oldest_job_age_seconds", "bulk"]
    assert found["queue_oldest_job_age_seconds", "long"] == found["queue_oldest_job_age_seconds", "errands"] == 0


def test_the_histogram_adds_up_the_analyses_of_all_processes(scrape):
    attempts = [("analyze", "done", seconds) for seconds in (0.04, 0.25, 0.3, 4000)]
    for pid, (kind, outcome, seconds) in enumerate([*attempts, ("analyze", "error", 1), ("mail", "done", 1)]):
        with mock.patch("os.getpid", return_value=pid):
            attempt_ended.send(None, job=Job(kind=kind, queue="walks"), outcome=Outcome(outcome), seconds=seconds)
    found = scrape()
    bounds = ("0.05", "0.1", "0.25", "0.5", "1800.0", "+Inf")
    assert [found["analysis_duration_seconds_bucket", each, "walks"] for each in bounds] == [1, 1, 2, 3, 3, 4]
    assert found["analysis_duration_seconds_count", "walks"] == found["job_attempts_total", "analyze", "done"] == 4
    assert found["analysis_duration_seconds_sum", "walks"] == pytest.approx(4000.59)
    assert Tally.objects.values("share").distinct().count() == 6


def test_failures_are_counted_and_stay_so_when_their_jobs_are_gone(scrape, upload, django_capture_on_commit_callbacks):
    before = scrape()
    assert before["jobs_given_up_total", "analyze"] == before["failed_analyses_total", "server_fault"] == 0
    with django_capture_on_commit_callbacks(execute=True):
        upload()
        fail_analyses("Lovelace")
        upload({"left_foot": b"Lovelace,Ada\n1,2\n"})
        run_to_the_end()
    found = scrape()
    assert (found["job_attempts_total", "analyze", "error"], found["jobs_given_up_total", "analyze"]) == (4, 1)
    assert found["failed_jobs", "analyze"] == found["failed_analyses_total", "server_fault"] == 1
    assert sum(value for key, value in found.items() if key[0] == "failed_analyses_total") == 2
    assert "Lovelace" not in str(found)

    Job.objects.all().delete()
    assert {key for key, value in scrape().items() if value != found[key]} == {("failed_jobs", "analyze")}


def test_the_schedulers_last_sweep(scrape):
    assert scrape()["scheduler_last_round_timestamp_seconds",] == 0
    Round.objects.create(name="gaitweb.jobs.sweep", ended_at="2025-01-01T00:00Z")
    assert scrape()["scheduler_last_round_timestamp_seconds",] == 1735689600


def test_a_store_that_hangs_and_a_broker_that_is_gone_are_down(scrape, monkeypatch):
    assert scrape()["service_up", "store"] == 1
    monkeypatch.setattr(state, "ANSWER_WAIT_S", 0.05)
    monkeypatch.setattr("gaitweb.results.store.check", (hanging := threading.Event()).wait)
    try:
        found = scrape()
    finally:
        hanging.set()
    assert [found["service_up", each] for each in ("database", "broker", "store")] == [1, 0, 0]
    assert found["queue_up", "walks"] == found["queue_jobs", "walks", "waiting"] == 0


@pytest.mark.parametrize("lost_at", ["SELECT", "monitoring_tally"])
def test_without_the_database_it_says_so_and_reports_no_zeros(scrape, lost_at):
    def lose(execute, sql, *more):
        if lost_at in sql:
            raise OperationalError
        return execute(sql, *more)

    with connection.execute_wrapper(lose):
        found = scrape()
    assert {name for name, *_ in found} == {"service_up", "queue_up"}
    assert (found["service_up", "database"], found["service_up", "store"]) == (0, 1)
