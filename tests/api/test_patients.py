import io
import json
from datetime import date

import pytest

from gaitweb.clinic.models import AuditEvent, Patient
from tests.api.described import described
from tests.clinic_fixtures import assert_problem

LIST, ONE = "/api/v1/patients/", "/api/v1/patients/{id}/"


@pytest.fixture
def register(make_client):
    return make_client("patients:write", "identity:read")


@pytest.fixture
def enrol(register):
    return lambda client=register, **fields: client.post(LIST, json.dumps(fields), "application/json")


@pytest.fixture
def change(register, patient):
    def patch(client=register, headers=None, **fields):
        return client.patch(ONE.format(id=patient.pk), json.dumps(fields), "application/json", headers=headers)

    return patch


def test_patient_is_enrolled_at_the_clients_site_and_found_by_number(enrol, register, site):
    answer = enrol(family_name=" Öztürk ", record_number="N-7", birth_date="1950-02-01", height_m=1.7, sex="male")

    made, row = described(answer), Patient.objects.get()
    assert answer.status_code == 201
    assert (row.site, row.family_name, row.birth_date, row.height_m) == (site, "Öztürk", date(1950, 2, 1), 1.7)
    assert register.get(LIST, {"record_number": "N-7"}).json()["results"] == [made]
    assert register.get(answer["Location"])["ETag"] == answer["ETag"]
    assert AuditEvent.objects.filter(action="create", actor_id=register.device.pk, patients=[row.pk]).exists()


def test_repeated_record_number_is_a_conflict_within_a_site_only(enrol, change, make_client, other_site):
    assert enrol(family_name="Other", record_number="N-7").status_code == 201

    for answer in (enrol(family_name="Again", record_number="N-7"), change(record_number="N-7", archived=True)):
        assert_problem(answer, 409, "has this number")
        assert answer.json()["code"] == "record_number_taken"
    assert not Patient.objects.exclude(archived_at=None).exists()
    elsewhere = make_client("patients:write", site=other_site)
    assert enrol(elsewhere, family_name="Other", record_number="N-7").status_code == 201
    assert_problem(change(elsewhere, family_name="Theirs"), 404)


def test_namesake_is_pointed_out_only_to_a_client_that_may_know(enrol, patient, make_client):
    same = {"given_name": "Ada", "family_name": "Example", "birth_date": "1951-06-15"}

    assert_problem(enrol(**same), 400, "give a number")
    assert described(enrol(make_client("patients:write"), **same))["family_name"] is None


def test_bad_details_are_refused_by_field_and_change_nothing(enrol, change, patient):
    before = list(Patient.objects.values())
    bad = {
        "family_name": ["", None, "a\0", "\ud800", "x" * 201, {}],
        "height_m": [166, True, "nan", 10**400, 0],
        "birth_date": ["0001-01-01", "9999-12-31", "15/06/1951", 5],
        "sex": ["f", []],
        "email": ["nobody"],
        "time_zone": ["Mars/Base", "../etc", "Europe", "\0"],
    }

    for field, values in bad.items():
        for value in values:
            for answer in (enrol(**{"family_name": "New", field: value}), change(**{field: value})):
                assert_problem(answer, 400)
                assert list(answer.json()["errors"]) == [field]
    assert_problem(change(height_m=166), 400, "in metres")
    for field in ("height_cm", "site", "simulated", "\ud800"):
        assert_problem(change(**{field: 1}), 400, "Send only")
    assert list(Patient.objects.values()) == before


def test_body_that_is_no_object_is_refused(register, patient):
    for body in ("null", "[]", "1", "{", '{"height_m": 1e999}'):
        assert_problem(register.post(LIST, body, "application/json"), 400)
        assert_problem(register.patch(ONE.format(id=patient.pk), body, "application/json"), 400)


def test_only_a_new_body_measure_has_the_walks_analysed_again(change, session):
    changed = described(change(given_name="Adele", diagnosis="", height_m=1.66), ONE)

    session.refresh_from_db()
    assert (changed["given_name"], changed["family_name"], changed["diagnosis"]) == ("Adele", "Example", "")
    assert session.status == "done"
    assert change(height_m=1.8, sex=None).json()["sex"] is None
    session.refresh_from_db()
    assert session.status == "queued"


def test_patient_is_archived_and_restored(change, register):
    assert change(archived=True).json()["archived_at"]
    assert change(given_name="Adele").json()["archived_at"]
    assert change(archived=False).json()["archived_at"] is None

    changes = AuditEvent.objects.filter(actor_id=register.device.pk).exclude(action="read").order_by("pk")
    assert [event.action for event in changes] == ["archive", "update", "restore"]


@pytest.mark.parametrize("reading", ["identity:read", "results:read"])
def test_change_with_a_stale_tag_is_refused(change, make_client, patient, reading):
    client = make_client("patients:write", reading)
    stale = client.get(ONE.format(id=patient.pk))["ETag"]

    first = change(client, {"If-Match": stale}, time_zone="Asia/Tokyo")

    assert_problem(change(client, {"If-Match": stale}, time_zone="UTC"), 412)
    assert change(client, {"If-Match": first["ETag"]}).json()["time_zone"] == "Asia/Tokyo"


def test_writing_needs_its_scope(enrol, change, app, dock, make_client):
    for client in (app, dock, make_client("results:read", "identity:read", "upload")):
        assert_problem(enrol(client, family_name="New"), 403, "patients:write")
        assert_problem(change(client, family_name="New"), 403, "patients:write")


def test_a_change_that_comes_in_chunks_is_made_or_refused_and_never_dropped(register, patient):
    def send(**environ):
        chunked = {"HTTP_TRANSFER_ENCODING": "chunked", "CONTENT_TYPE": "application/json"}
        return register.generic("PATCH", ONE.format(id=patient.pk), **chunked, **environ)

    assert_problem(send(), 411, "Content-Length")
    as_gunicorn_gives_it = {"wsgi.input": io.BytesIO(b'{"walking_aid": "cane"}'), "wsgi.input_terminated": True}
    assert send(**as_gunicorn_gives_it).json()["walking_aid"] == "cane"
