import hashlib

import pytest
from django.utils import timezone

from gaitweb.clinic.models import AuditEvent
from gaitweb.results.models import RawFile, Session
from tests.api.described import described
from tests.clinic_fixtures import assert_problem, stored_path

CONTENT = bytes(range(256)) * 5000
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def files(upload):
    walk = upload({"left_foot": CONTENT}).json()["id"]
    RawFile.objects.update(name='../Ada "Example"\r\n\u202e.CSV')
    return f"/api/v1/sessions/{walk}/files/"


@pytest.fixture
def reader(make_client):
    return make_client("raw:read")


def test_a_listed_file_is_streamed_as_it_was_sent_and_audited(reader, files, patient):
    [file] = described(reader.get(files), "/api/v1/sessions/{id}/files/")["results"]

    response = reader.get(f"{files}{file['sha256']}/", headers={"Accept": "application/octet-stream"})

    assert (response.streaming, response.getvalue()) == (True, CONTENT)
    assert (response["Content-Length"], response["ETag"]) == (str(len(CONTENT)), f'"{SHA256}"')
    assert AuditEvent.objects.get(action="download", actor_id=reader.device.pk).patients == [patient.pk]


def test_its_name_is_safe_and_needs_the_scope_of_identity(reader, make_client, files):
    answers = (client.head(f"{files}{SHA256}/") for client in (reader, make_client("raw:read", "identity:read")))

    assert [answer["Content-Disposition"] for answer in answers] == [
        'attachment; filename="left_foot.csv"',
        'attachment; filename="_Ada _Example____.CSV"',
    ]
    assert b"Ada" not in reader.get(files).content


def test_a_file_is_not_sent_twice(reader, files):
    response = reader.get(f"{files}{SHA256}/", headers={"If-None-Match": f'"{SHA256}"'})

    assert (response.status_code, response.content) == (304, b"")


def test_only_the_scope_opens_it_and_only_through_its_own_walk(
    files, reader, app, dock, make_client, other_site, session
):
    for client in (app, dock, make_client("results:read", "identity:read")):
        assert_problem(client.get(f"{files}{SHA256}/"), 403, "raw:read")
    assert_problem(make_client("raw:read", site=other_site).get(f"{files}{SHA256}/"), 404)
    assert_problem(reader.get(f"/api/v1/sessions/{session.pk}/files/{SHA256}/"), 404)
    assert_problem(reader.get(f"{files}%00/"), 404)


def test_a_damaged_file_is_not_handed_out(reader, files):
    stored_path(SHA256).unlink()
    stored_path(SHA256).write_bytes(b"other bytes")

    assert_problem(reader.get(f"{files}{SHA256}/"), 409, "damaged")


def test_a_file_that_retention_removed_is_gone_though_its_bytes_may_serve_another_walk(reader, files):
    Session.objects.update(files_removed_at=timezone.now())

    assert_problem(reader.get(f"{files}{SHA256}/"), 410, "retention")
