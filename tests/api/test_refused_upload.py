import errno
import os
import uuid

import pytest
from django.db import OperationalError, connection
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gaitweb.results.models import Session
from tests.clinic_fixtures import assert_problem, named

URL = "/api/v1/sessions/"


@pytest.fixture
def body(patient):
    form = {"patient": patient.pk, "left_foot": named(b"left " * 20), "right_foot": named(b"right " * 20)}
    return encode_multipart(BOUNDARY, form)


@pytest.fixture
def keeps_nothing(db, raw_store):
    yield
    assert not Session.objects.exists()
    assert not [path for path in raw_store.rglob("*") if path.is_file()]


@pytest.mark.usefixtures("keeps_nothing")
class TestRefusals:
    @pytest.mark.parametrize(
        ("field", "value", "remedy"),
        [
            ("patient", None, "Give the id"),
            ("patient", "N-0042", "UUID"),
            ("protocol", "sprint", "free, 10m"),
            ("medication_state", "ON\0", "on, off, unknown"),
            ("medication_state", ["on", "off"], "twice"),
            ("note", "a\0b", "Null characters"),
            ("note", "n" * 10_001, "10000"),
            ("walking_aid", "w" * 101, "100"),
            ("lower_back", "back.csv", "@FILE"),
        ],
        ids=lambda value: repr(value)[:20],
    )
    def test_bad_field_is_named_with_its_remedy(self, upload, field, value, remedy):
        response = upload(**{field: value})

        assert_problem(response, 400, field, remedy)
        assert list(response.json()["errors"]) == [field]

    def test_no_file(self, upload):
        assert_problem(upload({}), 400, "left_foot")

    def test_file_in_an_unknown_field_is_not_dropped_in_silence(self, upload):
        assert_problem(upload({"left_foot": b"l", "rigth_foot": b"r"}), 400, "rigth_foot", "right_foot")

    def test_unknown_patient(self, upload):
        assert_problem(upload(patient=uuid.uuid4()), 404, "patient")

    @pytest.mark.parametrize("content_type", ["application/json", "text/csv", "application/x-www-form-urlencoded"])
    def test_other_media_types(self, dock, content_type):
        assert_problem(dock.post(URL, b"{}", content_type=content_type), 415, "multipart/form-data")

    def test_chunked_body(self, dock, body):
        response = dock.generic(
            "POST", URL, body, MULTIPART_CONTENT, CONTENT_LENGTH="", HTTP_TRANSFER_ENCODING="chunked"
        )

        assert_problem(response, 411, "Content-Length")

    @pytest.mark.parametrize("content_type", ["multipart/form-data", "multipart/form-data; boundary=another"])
    def test_missing_or_wrong_boundary(self, dock, body, content_type):
        assert_problem(dock.generic("POST", URL, body, content_type), 400, "boundary")

    def test_body_cut_at_any_point(self, dock, body):
        for length in range(1, len(body) - len("\r\n"), 7):
            assert_problem(dock.generic("POST", URL, body[:length], MULTIPART_CONTENT), 400, "cut short")

    def test_body_over_the_limit(self, upload, settings):
        settings.UPLOAD_MAX_BYTES = 1000

        assert_problem(upload(), 413, "1,000 bytes")

    def test_too_many_files(self, upload):
        assert_problem(upload({"file": [named(b"x") for _ in range(101)]}), 413, "zip")

    def test_recording_sent_as_text(self, upload):
        assert_problem(upload({}, left_foot="0.1," * 1_000_000), 413, "@")

    def test_route_without_its_slash_is_not_redirected_into_a_get(self, dock, body):
        assert_problem(dock.generic("POST", URL.rstrip("/"), body, MULTIPART_CONTENT), 404, "slash")

    def test_full_disk_asks_for_another_try(self, upload, monkeypatch):
        def full(_):
            raise OSError(errno.ENOSPC, "No space left on device")

        monkeypatch.setattr(os, "fsync", full)
        response = upload()

        assert_problem(response, 503, "Keep your files")
        assert int(response["Retry-After"]) > 0

    def test_database_down_asks_for_another_try(self, upload):
        def down(*_):
            raise OperationalError

        with connection.execute_wrapper(down):
            assert_problem(upload(), 503)


HEADER_PIECES = [b'"', b";", b"=", b"*", b"\r\n", b"\0", b"\xff", b"--", b"; filename*=x''%ff", b"; name*=utf-8''%00"]


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=st.lists(st.tuples(st.integers(0, 600), st.integers(0, 8), st.sampled_from(HEADER_PIECES)), max_size=3))
def test_mangled_body_is_taken_or_refused_but_is_never_a_server_error(dock, body, edits):
    for at, removed, inserted in edits:
        body = body[:at] + inserted + body[at + removed :]

    assert dock.generic("POST", URL, body, MULTIPART_CONTENT).status_code in (200, 202, 400, 404)
