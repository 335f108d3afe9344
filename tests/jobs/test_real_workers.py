"""Through gunicorn, the broker and Celery workers, each a process of its own."""

import json
import os
import signal
import socket
from collections import Counter
from contextlib import closing, contextmanager
from datetime import timedelta
from http.client import HTTPConnection

import psutil
import pytest
from django.db import connections, transaction
from django.db.models.functions import Now
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from gaitweb.jobs.models import Job
from gaitweb.results.models import Analysis, Session
from tests.clinic_fixtures import named
from tests.stack_fixtures import wait_until
from uploads.analysis_job import request_analysis

pytestmark = pytest.mark.slow


@pytest.fixture
def form(patient, feet):
    def encode(files=feet, **fields):
        named_files = {field: named(content, "Ada Example.csv") for field, content in files.items()}
        return encode_multipart(BOUNDARY, {"patient": patient.pk, **fields, **named_files})

    return encode


@pytest.fixture
def post(stack, dock):
    def send(body, token=dock.token, content_type=MULTIPART_CONTENT):
        with closing(HTTPConnection("127.0.0.1", stack.port, timeout=60)) as web:
            headers = {"Authorization": f"Bearer {token}", "Content-Type": content_type}
            web.request("POST", "/api/v1/sessions/?from=dock", body, headers)
            response = web.getresponse()
            return response.status, json.load(response)

    return send


@pytest.fixture
def outcome(stack, dock):
    def wait(receipt):
        def ended():
            _, session = stack.get(f"/api/v1/sessions/{receipt['id']}/", {"Authorization": f"Bearer {dock.token}"})
            return session if session["status"] in ("done", "failed") else None

        return wait_until(ended, "the analysis ends", patience_s=60)

    return wait


@contextmanager
def results_held_up():
    """A worker gets as far as writing its result, and waits there."""
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        cursor.execute("BEGIN; LOCK results_stride")
        yield
        cursor.execute("ROLLBACK")


def worker_is_writing():
    with connections["default"].cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = 'results_stride'::regclass")
        return cursor.fetchone()[0]


def test_walk_is_analysed_and_a_bad_file_fails_with_nothing_of_the_patient_in_the_logs(stack, post, form, outcome):
    status, receipt = post(form(note="Dizzy since Tuesday"))
    _, bad_receipt = post(form({"left_foot": b"Dizzy since Tuesday"}))

    assert status == 202
    assert outcome(receipt)["summary"]["stride_length_m"] == pytest.approx(1.3, abs=0.05)
    assert "Ada Example.csv" in outcome(bad_receipt)["error"]
    wait_until(lambda: stack.logs.count("Finished job") >= 2, "both jobs are logged")
    for private in ("Ada", "Dizzy", "N-0042", str(Session.objects.first().patient_id)):
        assert private not in stack.logs


def test_job_of_a_worker_killed_while_writing_is_finished_once_by_another(stack, post, form, outcome):
    with results_held_up():
        _, receipt = post(form())
        wait_until(worker_is_writing, "a worker is writing")
        for child in psutil.Process(stack.pid("worker")).children():
            child.kill()

    assert outcome(receipt)["status"] == "done"
    assert (Job.objects.get(kind="analyze").attempts, Analysis.objects.count()) == (2, 1)


def test_walk_is_analysed_while_long_and_bulk_are_stuck(stack, post, form, outcome, make_session, make_patient):
    stuck = ("long", "bulk")
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        with transaction.atomic():
            for queue in stuck * 2:
                request_analysis(make_session(None, patient=make_patient()), queue=queue)
            Job.objects.update(due_at=Now() + timedelta(days=1))
        cursor.execute("BEGIN; SELECT FROM results_session FOR UPDATE")
        Job.objects.update(due_at=Now())
        wait_until(lambda: Job.objects.filter(status="running").count() == 2, "both queues are stuck")

        assert outcome(post(form())[1])["status"] == "done"

        waiting = Job.objects.filter(finished_at=None, queue__in=stuck).values_list("queue", "status")
        assert Counter(waiting) == {
            (queue, status): count for queue in stuck for status, count in (("running", 1), ("queued", 1))
        }
        cursor.execute("ROLLBACK")
    wait_until(lambda: not Job.objects.filter(finished_at=None).exists(), "they go on")


def test_sweep_starts_a_job_that_the_broker_never_heard_of(stack, upload, outcome, settings):
    settings.CELERY_BROKER_URL = f"redis+socket://{stack.data}/no-broker"

    assert outcome(upload().json())["status"] == "done"


def test_upload_is_accepted_while_the_broker_hangs_and_is_analysed_afterwards(stack, post, form, outcome):
    broker = stack.pid("broker")
    os.kill(broker, signal.SIGSTOP)
    try:
        status, receipt = post(form())
    finally:
        os.kill(broker, signal.SIGCONT)

    assert (status, outcome(receipt)["status"]) == (202, "done")


def test_refusals_reach_a_client_that_sends_its_whole_body_first(post, form):
    body = form({"left_foot": b"0.1,9.8\n" * 2_000_000})

    assert post(iter([body]))[0] == 411
    assert post(body, token="gw_wrong")[0] == 401
    assert not Session.objects.exists()


@pytest.mark.parametrize("parameter", ["charset=rot13", "title*=unknown''%ff"])
def test_content_type_that_django_cannot_read_is_refused(post, form, parameter):
    status, problem = post(form(), content_type=f"multipart/form-data; {parameter}")

    assert (status, problem["code"]) == (400, "malformed")


def test_connection_cut_after_the_first_foot_stores_no_session(stack, dock, form):
    body = form()
    head = (
        f"POST /api/v1/sessions/ HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {dock.token}\r\n"
        f"Content-Type: {MULTIPART_CONTENT}\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", stack.port), timeout=60) as client:
        client.sendall(head.encode() + body[: len(body) * 3 // 4])
        client.shutdown(socket.SHUT_WR)

        assert client.recv(1024).startswith(b"HTTP/1.1 400")
    assert not Session.objects.exists()
