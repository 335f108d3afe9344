"""An upload that takes long to put together."""

import threading

import pytest

from gaitweb.jobs.models import Job
from gaitweb.results import store
from gaitweb.results.models import Session
from tests.clinic_fixtures import assert_problem, run_jobs
from tests.stack_fixtures import wait_until
from tests.tus.protocol import CONTENT, LENGTH, head, patch, stored
from tests.tus.test_faults import broken
from uploads.tus import finishing, waiting
from uploads.tus.tasks import sweep

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr(finishing, "QUICK_BYTES", 0)
    monkeypatch.setattr(waiting, "LOOK_S", 0.01)
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        if thread.name == "finishing":
            thread.join()


def test_no_request_waits_for_long_and_the_work_goes_on_without_them(dock, url, monkeypatch):
    put, begun, released = store.put, threading.Event(), threading.Event()
    monkeypatch.setattr(store, "put", lambda stream: begun.set() or (released.wait(60) and put(stream)))
    monkeypatch.setattr(waiting, "PATIENCE_S", 0)

    last = patch(dock, url, 0, CONTENT)
    begun.wait(60)
    again = [head(dock, url), patch(dock, url, 0, CONTENT), patch(dock, url, LENGTH, b"")]
    released.set()

    assert_problem(last, 503, "put together")
    assert last["Retry-After"] == "5"
    assert [(each.status_code, each.get("Upload-Offset")) for each in again] == [(503, None), (409, None), (503, None)]
    wait_until(Session.objects.exists, "the session is made")
    assert stored(head(dock, url)["Gaitweb-Session"]) == CONTENT


def test_last_request_has_the_session_if_it_is_made_in_time(dock, url):
    assert stored(patch(dock, url, 0, CONTENT)["Gaitweb-Session"]) == CONTENT


def test_one_job_finishes_what_its_request_could_not(dock, url):
    with broken(store, "put", store.UnavailableError()):
        assert_problem(patch(dock, url, 0, CONTENT), 503, "Keep your files")

    sweep()
    sweep()

    assert list(Job.objects.values_list("kind", "queue")) == [("finish_upload", "long")]
    run_jobs()
    assert stored(Session.objects.get().pk) == CONTENT
