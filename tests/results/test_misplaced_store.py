"""A wrong prefix, or a disk that is not mounted."""

import shutil
from contextlib import contextmanager
from dataclasses import replace

import pytest
from django.db.models.functions import Now

from gaitweb import health
from gaitweb.jobs.models import Job
from gaitweb.jobs.worker import run_next
from gaitweb.results import removal, store
from gaitweb.results.models import Session
from gaitweb.results.store import misplacement
from tests.clinic_fixtures import assert_problem
from tests.results.test_backends import write


@pytest.fixture
def misplaced(either_store, upload, settings, raw_store, monkeypatch):
    """The database has a walk of two files, which is here enough to tell."""
    monkeypatch.setattr(misplacement, "FEWEST_FILES", 2)
    upload({"left_foot": b"left", "right_foot": b"right"})

    @contextmanager
    def meanwhile():
        if address := settings.STORE_ADDRESS:
            settings.STORE_ADDRESS = replace(address, prefix=f"wrong/{address.prefix}")
            yield
            settings.STORE_ADDRESS = address
        else:
            unmounted = raw_store.rename(raw_store.with_name("unmounted"))
            raw_store.mkdir()
            yield
            shutil.rmtree(raw_store)
            unmounted.rename(raw_store)

    return meanwhile


def test_it_is_an_outage_and_all_goes_on_afterwards(misplaced, upload):
    with misplaced():
        assert_problem(upload({"file": b"another"}), 503, "Keep your files")
        assert run_next() == "outage"
        assert not health.store_is_in_place()
        with pytest.raises(store.UnavailableError, match="Mount its disk"):
            removal.discard("0" * 64)

    Job.objects.update(due_at=Now())
    assert (run_next(), health.store_is_in_place()) == ("done", True)
    assert (upload({"file": b"another"}).status_code, Session.objects.count()) == (202, 2)


def test_a_store_that_is_lost_can_be_begun_anew(misplaced, upload):
    with misplaced():
        write("00/begun-anew")
        assert upload({"file": b"another"}).status_code == 202


def test_a_store_that_retention_has_emptied_is_not_misplaced(misplaced, upload):
    Session.objects.update(files_removed_at=Now())
    with misplaced():
        assert upload({"file": b"another"}).status_code == 202
