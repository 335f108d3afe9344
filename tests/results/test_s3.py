"""A store in a bucket, when the server, the line or the setup is not as it should be."""

import hashlib
import io
import json
import os
import threading
import traceback
from contextlib import suppress
from dataclasses import replace

import pytest

from gaitweb.jobs.models import Job
from gaitweb.results import store
from gaitweb.results.models import Session
from gaitweb.results.store import s3, s3_client, s3_reading, s3_writing
from tests.clinic_fixtures import assert_problem, run_jobs
from tests.programs import free_ports
from tests.results.s3_front import Front, refusal
from tests.results.test_backends import CONTENT, read, write

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("s3_store")]

PART_BYTES = 5 * 2**20  # the least that S3 takes
LARGE = CONTENT * 60


@pytest.fixture(autouse=True)
def small_scale(monkeypatch):
    monkeypatch.setattr(s3_writing, "PART_BYTES", PART_BYTES)
    monkeypatch.setattr(s3_reading, "RANGE_BYTES", 2**20)
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)


@pytest.fixture
def front(seaweed, s3_store, settings):
    with Front(seaweed.port) as server:
        settings.STORE_ADDRESS = replace(s3_store, endpoint=server.url)
        yield server


def unfinished(seaweed, address):
    found = seaweed.admin.list_multipart_uploads(Bucket=address.bucket, Prefix=address.prefix)
    return [each["Key"].removeprefix(address.prefix) for each in found.get("Uploads", ())]


def flipped(body):
    return body[:-1] + bytes([body[-1] ^ 1]) if body else body


def test_large_file_goes_in_parts_to_a_server_that_refuses_the_newer_checksums(db, front):
    def old_fashioned(request):
        if any("checksum" in name.lower() or "aws-chunked" in value for name, value in request.headers.items()):
            return refusal(501, "NotImplemented")
        return None

    front.ask = old_fashioned
    blob = store.put(io.BytesIO(LARGE))
    write("parts/1/1")
    store.current().delete_folder("parts/1")

    assert blob.sha256 == hashlib.sha256(LARGE).hexdigest()
    assert sum("partNumber=" in path for _, path, _ in front.requests) == 2
    with store.open_checked(blob.sha256) as file:
        assert file.read() == LARGE


@pytest.mark.parametrize("content", [CONTENT, LARGE], ids=["whole", "in parts"])
def test_bytes_damaged_on_their_way_in_are_refused_and_leave_nothing(front, seaweed, s3_store, content):
    front.ask = lambda request: setattr(request, "body", flipped(request.body))

    with pytest.raises(store.UnavailableError):
        write("a/b", content)

    assert (list(store.current().entries("a")), unfinished(seaweed, s3_store)) == ([], [])


def test_bytes_damaged_on_their_way_out_are_noticed_before_the_last_is_given(front):
    write("a/b")
    front.reply = flipped
    with pytest.raises(store.DamagedFileError):
        read("a/b")


def test_reading_goes_on_after_a_cut_and_ends_with_a_deletion(front):
    write("a/b", LARGE)
    front.reply = lambda body: body[:300_000]
    assert read("a/b") == LARGE

    with store.current().open("a/b") as under_way:
        store.current().delete("a/b")
        with pytest.raises(FileNotFoundError):
            under_way.read()


def test_multipart_upload_that_a_kill_left_is_cleared_but_not_one_under_way(seaweed, s3_store, monkeypatch):
    monkeypatch.setattr(s3_writing.Draft, "discard", lambda self: None)
    with store.staged("a/b", [LARGE]):
        store.clear_abandoned()
    assert unfinished(seaweed, s3_store) == ["a/b"]

    monkeypatch.setattr(s3, "ABANDONED_AFTER_S", -60)
    store.clear_abandoned()
    assert unfinished(seaweed, s3_store) == []


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"bucket": "missing", "key_id": "admin-key"}, "no such bucket"),
        ({"bucket": "missing"}, "bucket exists"),
        ({"key_id": "unknown-key"}, "AWS_ACCESS_KEY_ID"),
        ({"secret": "a-wrong-secret"}, "AWS_SECRET_ACCESS_KEY"),
        ({"endpoint": None}, "does not answer"),
    ],
)
def test_wrong_setup_is_an_outage_with_its_cause_and_no_secret(settings, s3_store, wrong, cause):
    write("a/b")
    wrong = {name: value or f"http://127.0.0.1:{free_ports(1)[0]}" for name, value in wrong.items()}
    settings.STORE_ADDRESS = address = replace(s3_store, **wrong)

    for attempt in (lambda: read("a/b"), lambda: store.current().delete("a/b"), lambda: list(store.list_files())):
        with pytest.raises(store.UnavailableError, match=cause) as raised:
            attempt()
        said = "".join(traceback.format_exception(raised.value)) + repr(address)
        assert address.secret not in said
        assert address.key_id not in said


def test_missing_bucket_is_not_taken_for_a_missing_file_whatever_the_server_calls_it(front):
    front.ask = lambda request: refusal(404, "NoSuchBucket" if "list-type" in request.path else "NoSuchKey")
    with pytest.raises(store.UnavailableError, match="no such bucket"):
        read("a/b")


def test_hanging_server_is_waited_for_once_and_the_upload_gets_a_503(front, upload, monkeypatch):
    monkeypatch.setattr(s3_client, "SILENCE_S", 0.3)
    heard, released = threading.Event(), threading.Event()
    front.ask = lambda request: heard.set() or released.wait(60)

    response = upload()

    heard.wait(60)
    released.set()
    assert_problem(response, 503, "Keep your files")
    assert int(response["Retry-After"]) > 0
    assert (len(front.requests), Session.objects.count()) == (1, 0)


@pytest.mark.parametrize("first_try", ["hangs", "fails"])
def test_bytes_are_not_acknowledged_while_a_delete_of_them_may_yet_land(front, upload, monkeypatch, first_try):
    sha256, released, unanswered = store.put(io.BytesIO(b"the same")).sha256, threading.Event(), []

    def sit_on_the_delete(request):
        if request.command != "DELETE" or unanswered:
            return None
        unanswered.append(request)
        if first_try == "hangs":
            released.wait(60)
        return refusal(504, "RequestTimeout")

    front.ask = sit_on_the_delete
    with monkeypatch.context() as patch, suppress(store.UnavailableError):
        if first_try == "hangs":  # Only the delete is in a hurry, so that a busy machine fails no other request.
            patch.setattr("gaitweb.results.store.hold", lambda *_, **__: patch.setattr(s3_client, "SILENCE_S", 0.3))
        store.delete(sha256)
    released.set()
    store.delete(sha256)  # the job's next attempt
    store.clear_abandoned()

    assert_problem(upload({"file": b"the same"}), 503, "Keep your files")
    assert upload({"file": b"other bytes"}).status_code == 202
    monkeypatch.setattr(s3, "ABANDONED_AFTER_S", -60)
    store.clear_abandoned()
    assert upload({"file": b"the same"}).status_code == 202


def test_walk_outlasts_a_wrong_key(settings, s3_store, upload, dock):
    walk = upload().json()
    settings.STORE_ADDRESS = replace(s3_store, secret="a-wrong-secret")
    for _ in range(6):
        Job.objects.update(due_at=Session.objects.get().received_at)
        run_jobs()
    assert (Session.objects.get().error, Job.objects.get().finished_at) == ("", None)

    settings.STORE_ADDRESS = s3_store
    Job.objects.update(due_at=Session.objects.get().received_at)
    run_jobs()
    assert dock.get(f"/api/v1/sessions/{walk['id']}/").json()["status"] == "done"


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork")
def test_forked_child_has_a_connection_of_its_own(front):
    write("a/b")
    if (child := os.fork()) == 0:
        try:
            read("a/b")
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    read("a/b")

    before, childs, after = (port for *_, port in front.requests)
    assert before == after != childs


def test_metadata_service_is_asked_only_for_a_machine_role(settings, s3_store, monkeypatch, tmp_path):
    role = {"AccessKeyId": s3_store.key_id, "SecretAccessKey": s3_store.secret, "Token": "", "Code": "Success"}
    described = json.dumps(role | {"Expiration": "2999-01-01T00:00:00Z"}).encode()

    def metadata(request):
        body = described if request.path.endswith("/gait") else b"gait"
        return 200, {"Content-Length": len(body)}, body

    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    with Front(None) as service:
        monkeypatch.setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", service.url)
        monkeypatch.setenv("AWS_DEFAULTS_MODE", "auto")
        for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
            monkeypatch.setenv(name, str(tmp_path / "none"))
        service.ask = lambda request: refusal(404, "None")
        write("a/b")
        assert service.requests == []

        settings.STORE_ADDRESS = replace(s3_store, key_id=None, secret=None)
        with pytest.raises(store.UnavailableError, match="no role"):
            read("a/b")
        service.ask = metadata
        assert read("a/b") == CONTENT


def test_bucket_that_keeps_versions_is_warned_of(settings, seaweed, s3_store, caplog):
    seaweed.admin.create_bucket(Bucket="versioned")
    seaweed.admin.put_bucket_versioning(Bucket="versioned", VersioningConfiguration={"Status": "Enabled"})
    store.check()
    assert "keeps versions" not in caplog.text

    settings.STORE_ADDRESS = replace(s3_store, bucket="versioned", key_id="admin-key")
    store.current().delete("a/b")
    assert "keeps versions" in caplog.text
