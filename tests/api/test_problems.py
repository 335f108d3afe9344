import uuid

import pytest

from gaitweb.api.patients import PatientList
from tests.clinic_fixtures import assert_problem


@pytest.mark.parametrize(
    "route", ["", "walks/", "sessions/12/", f"sessions/{uuid.UUID(int=7)}/", "patients/%00/trends/"]
)
def test_unknown_route_or_id(app, route):
    assert_problem(app.get(f"/api/v1/{route}"), 404)


@pytest.mark.parametrize("method", ["PUT", "PATCH", "DELETE", "POST"])
def test_method_that_a_route_does_not_have(app, session, method):
    response = app.generic(method, f"/api/v1/sessions/{session.pk}/")

    assert_problem(response, 405, method)
    assert "GET" in response["Allow"]


def test_media_type_that_is_not_served(app):
    assert_problem(app.get("/api/v1/sessions/", headers={"Accept": "text/csv"}), 406)


@pytest.mark.parametrize(
    "query",
    [
        "sessions/?patient=",
        "sessions/?patient=Ada",
        "sessions/?patient=%00",
        "sessions/?status=finished",
        "sessions/?status=done&status=failed",
        "sessions/?cursor=abc",
        "sessions/?cursor=%00:%ff",
        "sessions/?page_size=0",
        "sessions/?page_size=1001",
        "sessions/?page_size=ten",
        "sessions/?recorded_from=0001-01-01T00:00:00%2B14:00",
        "sessions/?recorded_before=2025-03-04",
        "patients/?record_number=%00",
        "findings/?code=%00",
        "patients/{patient}/trends/?metric=sped",
        "patients/{patient}/trends/?side=middle",
        "sessions/{session}/strides/?version=first",
    ],
)
def test_bad_parameter_is_named(app, session, query):
    response = app.get("/api/v1/" + query.format(session=session.pk, patient=session.patient_id))

    assert_problem(response, 400, query.split("?")[1].split("=")[0])


def test_extreme_values_that_are_valid_are_answered(app, session):
    ever = {"recorded_from": "0001-01-01T00:00:00Z", "recorded_before": "9999-12-31T23:59:59Z"}

    assert len(app.get("/api/v1/sessions/", ever).json()["results"]) == 1
    assert_problem(app.get(f"/api/v1/sessions/{session.pk}/strides/?version={10**30}"), 404, "version")


def test_cursor_of_another_list(app, session):
    cursor = app.get(f"/api/v1/sessions/{session.pk}/strides/?page_size=1").json()["next"].split("?")[1]

    assert_problem(app.get(f"/api/v1/sessions/?{cursor}"), 400, "cursor")


def test_too_many_parameters(app):
    assert_problem(app.get("/api/v1/sessions/?" + "a=1&" * 2000), 400)


def test_unknown_host(app):
    assert_problem(app.get("/api/v1/sessions/", headers={"Host": "elsewhere.invalid"}), 400, "host")


def test_a_fault_of_the_server_is_a_problem_too_and_gives_nothing_away(app, monkeypatch):
    def broken(self):
        raise KeyError("Ada Example")

    monkeypatch.setattr(PatientList, "get_queryset", broken)
    app.raise_request_exception = False
    response = app.get("/api/v1/patients/")

    assert_problem(response, 500)
    assert b"Ada" not in response.content
