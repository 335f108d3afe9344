import errno
import io
import os
import tracemalloc

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from gaitweb.jobs.outages import OutageError
from gaitweb.results import store
from tests.clinic_fixtures import named, stored_path

pytestmark = pytest.mark.usefixtures("db", "raw_store")

ABC_SHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2


def test_bytes_are_kept_once_under_their_hash_for_their_owner_to_read(raw_store):
    assert store.put(io.BytesIO(b"abc")) == store.put(io.BytesIO(b"abc")) == store.Blob(ABC_SHA256, 3)

    (file,) = (path for path in raw_store.rglob("*") if path.is_file())
    assert file == stored_path(ABC_SHA256)
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (b"abc", 0o400)


def test_file_is_flushed_before_it_gets_its_name_and_its_folders_after(raw_store, monkeypatch):
    stored = stored_path(ABC_SHA256)
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda handle: flushed.append((os.fstat(handle), stored.exists())))

    store.put(io.BytesIO(b"abc"))

    assert flushed[0][0].st_size == 3
    assert [(stat.st_ino, has_name) for stat, has_name in flushed[:3]] == [
        (stored.stat().st_ino, False),
        (stored.parent.stat().st_ino, True),
        (raw_store.stat().st_ino, True),
    ]


def test_damage_is_noticed_and_the_same_bytes_mend_it():
    store.put(io.BytesIO(b"abc"))
    stored_path(ABC_SHA256).chmod(0o600)
    stored_path(ABC_SHA256).write_bytes(b"abd")

    with pytest.raises(store.DamagedFileError):
        store.open_checked(ABC_SHA256)
    store.put(io.BytesIO(b"abc"))
    assert stored_path(ABC_SHA256).read_bytes() == b"abc"


def test_what_a_killed_process_left_is_removed_but_not_a_copy_under_way(raw_store):
    store.check()
    left, under_way = raw_store / "incoming" / "left", raw_store / "incoming" / "under-way"
    left.touch()
    under_way.touch()
    os.utime(left, (0, 0))

    store.put(io.BytesIO(b"abc"))

    assert (left.exists(), under_way.exists()) == (False, True)


def test_scratch_folder_that_a_kill_left_is_removed_but_not_one_in_use(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    with store.scratch_folder() as in_use:
        (left := in_use.with_name("left")).mkdir()
        left.with_suffix(".lock").touch()
        store.clear_abandoned()
        assert (left.exists(), in_use.exists()) == (False, True)
    assert list(in_use.parent.iterdir()) == []


def test_full_disk_is_an_outage(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    for attempt in (store.check, lambda: store.put(io.BytesIO(b"abc"))):
        with pytest.raises(OutageError, match="No space"):
            attempt()


def test_upload_streams_to_disk(dock, patient, tmp_path):
    size = 32 * 2**20
    body = tmp_path / "body"
    body.write_bytes(encode_multipart(BOUNDARY, {"patient": patient.pk, "file": named(b"0.1,9.8\n" * (size // 8))}))
    dock.get("/api/v1/sessions/")

    with body.open("rb") as stream:
        request = {"CONTENT_TYPE": MULTIPART_CONTENT, "CONTENT_LENGTH": body.stat().st_size, "wsgi.input": stream}
        tracemalloc.start()
        response = dock.request(REQUEST_METHOD="POST", PATH_INFO="/api/v1/sessions/", **request)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()

    assert dock.get(response["Location"]).json()["files"][0]["size_bytes"] == size
    assert peak < size / 4
