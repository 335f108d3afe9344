"""Each test stops one side at its worst moment, and lets the other go on in a thread with a connection of its own."""

import io
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pkgutil import resolve_name
from uuid import uuid4

import pytest
from django.db import connection, transaction

from gaitweb.clinic.models import Patient
from gaitweb.privacy import yielding
from gaitweb.privacy.erasure import erase_patient
from gaitweb.results import removal, signal_cache, store
from gaitweb.results.models import RawFile, Session
from tests.clinic_fixtures import assert_problem, make_report, run_jobs, stored_path
from tests.frontend.pages import words
from tests.live.streaming import Sender, post
from tests.privacy.planting import chunk, files
from tests.tus import protocol
from uploads.live.models import Chunk
from uploads.tus.tasks import sweep as sweep_parts


def with_threads(test):
    return pytest.mark.slow(pytest.mark.django_db(transaction=True)(test))


@pytest.fixture
def meanwhile(monkeypatch):
    """`meanwhile(step, work)`: once `step` has next run, `work` goes on in a thread until it ends or meets a lock."""
    monkeypatch.setattr("gaitweb.jobs.doorbell.ring", lambda queue: None)

    def closing(work):
        try:
            return work()
        finally:
            connection.close()

    def arrange(step, work):
        original, started = resolve_name(step), []

        def then(*arguments, **named):
            result = original(*arguments, **named)
            if not started:
                started.append(None)
                started[0] = pool.submit(closing, work)
                while not started[0].done() and not someone_waits():
                    time.sleep(0.005)
            return result

        monkeypatch.setattr(step, then)
        return lambda: started[0].result(timeout=60)

    with ThreadPoolExecutor() as pool:
        yield arrange


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM pg_locks WHERE NOT granted")
        return cursor.rowcount > 0


@with_threads
@pytest.mark.parametrize("first", ["upload", "deletion"])
def test_an_identical_upload_at_the_moment_of_deletion_keeps_its_bytes(
    admin, upload, patient, make_patient, meanwhile, first
):
    other = make_patient()
    upload({"file": b"the same"})
    sha256 = RawFile.objects.get().sha256
    erase_patient(admin.user, patient.pk)

    def send():
        return upload({"file": b"the same"}, patient=other.pk)

    if first == "upload":  # its bytes are stored, and its row is not
        deleted = meanwhile("gaitweb.results.store.put", lambda: removal.discard(sha256))
        response = send()
        assert not deleted()
    else:  # it has found that no row names the file
        sent = meanwhile("gaitweb.results.removal._is_an_input", send)
        assert removal.discard(sha256)
        response = sent()

    assert response.status_code == 202
    assert stored_path(RawFile.objects.get().sha256).read_bytes() == b"the same"


@with_threads
@pytest.mark.parametrize("route", ["upload", "tus", "chunk", "finish"])
@pytest.mark.parametrize("first", ["request", "erasure"])
def test_what_is_in_flight_is_erased_too_or_refused(admin, upload, patient, phone, meanwhile, route, first):
    url, sender = protocol.create(phone, 6, filename="a.csv")["Location"], Sender(phone)
    sender.send([chunk(0, 0.5)])
    step, send = {
        "upload": ("gaitweb.results.store.put", lambda: upload({"file": b"a walk"})),
        "tus": ("uploads.tus.parts.put", lambda: protocol.patch(phone, url, 0, b"a walk")),
        "chunk": ("uploads.live.following.follow", lambda: sender.post(chunk(1, 0.5))),
        "finish": ("gaitweb.results.store.put", sender.finish),
    }[route]

    if first == "request":
        erased = meanwhile(step, lambda: erase_patient(admin.user, patient.pk))
        status = send().status_code
        erased()
    else:
        sent = meanwhile("gaitweb.privacy.erasure.erase", send)
        erase_patient(admin.user, patient.pk)
        status = sent().status_code
    run_jobs()
    sweep_parts()

    assert status in ((200, 202) if first == "request" and route != "tus" else (401, 404))
    assert (files(), Patient.objects.count(), Session.objects.count(), Chunk.objects.count()) == ({}, 0, 0, 0)


@with_threads
def test_a_request_that_has_read_the_patient_is_refused_and_is_no_fault(
    admin, patient, dock, make_patient, meanwhile, caplog
):
    meanwhile("uploads.live.streams._said", lambda: erase_patient(admin.user, patient.pk))
    assert_problem(post(dock, "", {"patient": str(patient.pk)}), 409, "erased")

    second = make_patient()
    meanwhile("gaitweb.clinic.access.get", lambda: erase_patient(admin.user, second.pk))
    assert admin.post(f"/patients/{second.pk}/archive/").status_code == 404
    assert Patient.objects.count() == 0
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []


@with_threads
def test_an_erasure_gives_way_and_says_so(admin, patient, make_session, monkeypatch):
    make_session(make_report())
    monkeypatch.setattr(yielding, "PATIENCE_S", 0)

    def erase():
        try:
            return admin.post(f"/patients/{patient.pk}/erase/", {"confirmation": "N-0042"})
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool, transaction.atomic():
        Session.objects.select_for_update().get()
        assert "nothing was erased" in words(pool.submit(erase).result())
    assert Session.objects.count() == 1


def test_a_missing_row_with_no_erasure_is_still_a_fault(admin, patient, monkeypatch):
    monkeypatch.setattr("gaitweb.clinic.access.get", lambda *_: Session.objects.get())
    with pytest.raises(Session.DoesNotExist):
        admin.get(f"/patients/{patient.pk}/")


def test_the_sweep_takes_only_old_files_that_nothing_names(upload, make_session, raw_store):
    upload({"file": b"named"})
    earlier, stray, new = (store.put(io.BytesIO(content)).sha256 for content in (b"earlier", b"stray", b"new"))
    make_session(inputs={"files": [{"sha256": earlier, "name": "a.csv"}]})
    stored_path(stray).with_name("notes.txt").write_bytes(b"the operator's")
    for path in set(raw_store.glob("*/*")) - {stored_path(new)}:
        os.utime(path, (0, 0))

    assert removal.sweep() == 1
    assert set(files().values()) == {b"named", b"earlier", b"new", b"the operator's"}


def test_the_sweep_takes_a_signal_that_was_written_after_its_walk_was_erased(make_session):
    kept = make_session(None).pk
    for walk in (kept, uuid4()):
        signal_cache.save(f"{walk}_0", {})

    removal.sweep()

    assert signal_cache.list_sessions() == {kept}


def test_the_sweep_takes_nothing_from_the_store_of_another_database(upload, caplog):
    upload({"file": b"named"})
    for content in (b"one", b"two"):
        os.utime(stored_path(store.put(io.BytesIO(content)).sha256), (0, 0))

    assert (removal.sweep(), len(files())) == (0, 3)
    assert "DATABASE_URL" in caplog.text
