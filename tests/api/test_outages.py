"""The database goes away at each point of a request: its server process is really ended, just before a statement."""

import errno
import uuid
from contextlib import contextmanager
from itertools import count
from select import select

import psycopg
import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.db import close_old_connections, connection
from django.test import Client

from gaitweb.clinic.models import RateCount
from gaitweb.jobs.models import Job
from gaitweb.results import store
from gaitweb.results.models import Session
from tests.clinic_fixtures import PASSWORD, assert_problem, named
from tests.tus.protocol import create, patch
from uploads.live.models import Chunk

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]


@contextmanager
def losing_the_database(before_step, monkeypatch):
    """A step is a statement or a commit. Gives a list that is empty if there were not so many."""
    steps, struck, commit = count(), [], connection._commit

    def step():
        if next(steps) == before_step:
            with psycopg.connect(**connection.get_connection_params()) as other:
                other.execute("SELECT pg_terminate_backend(%s)", [connection.connection.info.backend_pid])
            struck.append(select([connection.connection], [], []))  # until its last words are here

    with monkeypatch.context() as patched, connection.execute_wrapper(lambda run, *query: step() or run(*query)):
        patched.setattr(connection, "_commit", lambda: step() or commit())
        yield struck
    close_old_connections()  # as after each request of a real server


def answers_to_each_loss(send, monkeypatch, prepare=lambda: ()):
    """Each answer to a request that lost the database."""
    for before_step in count():
        prepared = prepare()
        with losing_the_database(before_step, monkeypatch) as struck:
            response = send(*prepared)
        if not struck:
            assert response.status_code < 400, response.content
            assert before_step > 1
            return
        yield response


def assert_asks_for_another_try(response):
    assert_problem(response, 503, "send the request again")
    assert response["Retry-After"] == "30"


def new_bytes():
    return uuid.uuid4().bytes


def chunk(client, stream):
    samples = {"seq": 0, "placement": "left_foot", "time_s": [0, 0.01], "acc_m_s2": [[0, 0, 9.8]] * 2}
    return client.post(f"/api/v1/live/{stream}/chunks/", samples, "application/json")


def opened(client):
    return client.post("/api/v1/live/", {}, "application/json").json()["id"]


def test_a_form_upload_is_refused_for_now_and_leaves_no_walk_without_its_job(upload, monkeypatch):
    for response in answers_to_each_loss(lambda: upload({"left_foot": new_bytes()}), monkeypatch):
        assert_asks_for_another_try(response)
        assert Session.objects.count() == Job.objects.filter(kind="analyze").count()


def test_the_last_piece_of_a_resumable_upload_is_refused_for_now(phone, monkeypatch):
    def prepare():
        return phone, create(phone, 16)["Location"], 0, new_bytes()

    for response in answers_to_each_loss(patch, monkeypatch, prepare):
        if response.status_code == 204:  # Only the clearing up after the commit was lost.
            assert Job.objects.filter(arguments__session_id=response["Gaitweb-Session"]).exists()
        else:
            assert_asks_for_another_try(response)


def test_a_live_chunk_is_refused_for_now(phone, monkeypatch):
    for response in answers_to_each_loss(chunk, monkeypatch, lambda: [phone, opened(phone)]):
        assert_asks_for_another_try(response)
        assert not Chunk.objects.exists()


def test_the_end_of_a_live_walk_is_refused_for_now(phone, monkeypatch):
    def prepare():
        chunk(phone, stream := opened(phone))
        return [f"/api/v1/live/{stream}/finish/", {}, "application/json"]

    for response in answers_to_each_loss(phone.post, monkeypatch, prepare):
        assert_asks_for_another_try(response)


def test_a_client_is_never_told_that_its_token_or_its_secret_is_bad(make_client, client, patient, monkeypatch):
    known = make_client("results:read")
    form = f"grant_type=client_credentials&client_id={known.device.pk}&client_secret={known.secret}"
    request = ["/oauth/token/", form, "application/x-www-form-urlencoded"]

    for response in answers_to_each_loss(known.get, monkeypatch, lambda: ["/api/v1/sessions/"]):
        assert_asks_for_another_try(response)
    for response in answers_to_each_loss(known.get, monkeypatch, lambda: ["/fhir/Patient"]):
        assert (response.status_code, response["Retry-After"]) == (503, "30")
        assert response.json()["issue"][0]["code"] == "transient"
    for response in answers_to_each_loss(client.post, monkeypatch, lambda: request):
        assert (response.status_code, response.json()["error"]) == (503, "temporarily_unavailable")


def assert_is_the_plain_page(response):
    assert (response.status_code, response["Retry-After"]) == (503, "30")
    assert "Gaitweb is not available just now" in response.text


def test_a_page_is_the_plain_page_and_nobody_is_signed_out(owner, patient, monkeypatch):
    browser = Client(raise_request_exception=False)
    browser.force_login(owner)

    def upload():
        return browser.post("/sessions/upload/", {"patient": patient.pk, "left_foot": named(new_bytes())})

    for send in (lambda: browser.get("/patients/"), upload):
        for response in answers_to_each_loss(send, monkeypatch):
            assert_is_the_plain_page(response)
            assert SessionStore(browser.cookies["sessionid"].value)["_auth_user_id"] == str(owner.pk)


def test_signing_in_is_never_taken_for_a_wrong_password(owner, monkeypatch):
    def send():
        form = {"username": owner.email, "password": PASSWORD}
        return Client(raise_request_exception=False).post("/accounts/login/", form)

    for response in answers_to_each_loss(send, monkeypatch, lambda: RateCount.objects.all().delete()[:0]):
        assert_is_the_plain_page(response)


def test_a_database_that_has_become_a_standby_asks_for_another_try(upload):
    with connection.cursor() as cursor:
        cursor.execute("SET default_transaction_read_only = on")
    try:
        assert_asks_for_another_try(upload({"left_foot": new_bytes()}))
    finally:
        connection.close()


def test_a_full_store_is_the_plain_page_too(owner, patient, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(store, "scratch_file", full)
    browser = Client(raise_request_exception=False)
    browser.force_login(owner)

    assert_is_the_plain_page(browser.post("/sessions/upload/", {"patient": patient.pk, "file": named(b"x")}))
