from dataclasses import asdict, replace
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.results.reports import save_report
from tests.clinic_fixtures import SHORT_STRIDES, make_report

ASYMMETRY = replace(SHORT_STRIDES, code="asymmetry", severity="mild")


def day(number):
    return datetime(2025, 3, number, 9, tzinfo=UTC)


def every(client, address):
    rows = []
    while address:
        page = client.get(address).json()
        rows += page["results"]
        address = page["next"]
    return rows


def ids(rows):
    return [row["id"] if isinstance(row, dict) else str(row.pk) for row in rows]


@pytest.mark.parametrize(("route", "count"), [("sessions", 7), ("patients", 8), ("findings", 14)])
def test_pages_give_each_row_once_even_when_their_times_tie(app, make_session, make_patient, route, count):
    for number in (1, 2, 2, 2, 2, 2, 3):
        make_session(
            make_report(findings=(SHORT_STRIDES, ASYMMETRY)), make_patient(), announce=False, recorded_at=day(number)
        )

    whole = app.get(f"/api/v1/{route}/").json()

    assert (len(set(ids(whole["results"]))), whole["next"]) == (count, None)
    assert every(app, f"/api/v1/{route}/?page_size=3") == whole["results"]


def test_a_walk_that_arrives_between_pages_shifts_nothing(app, make_session):
    sessions = [make_session(announce=False, recorded_at=day(number)) for number in (4, 3, 2, 1)]
    first = app.get("/api/v1/sessions/?page_size=2").json()

    make_session(announce=False, recorded_at=day(5))

    assert ids(first["results"] + every(app, first["next"])) == ids(sessions)


def test_stride_pages_stay_with_the_analysis_that_they_began_in(app, make_session):
    report = make_report(length_m=1.0)
    session = make_session(report)
    first = app.get(f"/api/v1/sessions/{session.pk}/strides/?page_size=5").json()

    save_report(session, make_report(length_m=0.5), inputs={})

    assert first["results"] + every(app, first["next"]) == [asdict(stride) for stride in report.strides]


def test_sessions_are_filtered(app, make_session, make_patient):
    early = make_session(announce=False, recorded_at=day(1), medication_state="off")
    timed = make_session(make_report(protocol="10m"), announce=False, recorded_at=day(2))
    failed = make_session(None, make_patient(), announce=False, recorded_at=day(3), status="failed")

    for query, expected in [
        ({"patient": early.patient_id}, [timed, early]),
        ({"status": "failed"}, [failed]),
        ({"protocol": "10m"}, [timed]),
        ({"medication_state": "off"}, [early]),
        ({"recorded_from": "2025-03-02T12:00:00+03:00"}, [failed, timed]),
        ({"recorded_before": "2025-03-02T09:00:00Z"}, [early]),
    ]:
        assert ids(app.get("/api/v1/sessions/", query).json()["results"]) == ids(expected), query


def test_findings_are_those_of_current_analyses_and_are_filtered(app, session, make_session, make_patient):
    save_report(session, make_report(findings=(ASYMMETRY,)), inputs={})
    other = make_session(make_report(findings=(SHORT_STRIDES,)), make_patient(), announce=False, recorded_at=day(20))

    def found(**query):
        return [(row["session"], row["code"]) for row in app.get("/api/v1/findings/", query).json()["results"]]

    short, uneven = (str(other.pk), "short_strides"), (str(session.pk), "asymmetry")
    assert found() == [short, uneven]
    assert found(code="short_strides") == found(recorded_from=day(10).isoformat()) == [short]
    assert found(severity="mild") == found(patient=session.patient_id) == [uneven]


def test_patient_is_found_by_record_number(app, patient, make_patient):
    make_patient(record_number="N-0043")

    (found,) = app.get("/api/v1/patients/?record_number=N-0042").json()["results"]

    assert found == app.get(f"/api/v1/patients/{patient.pk}/").json()
    assert (found["birth_date"], found["time_zone"], found["simulated"]) == ("1951-06-15", "Europe/Istanbul", True)


def test_catalogue_explains_every_key_of_a_summary(app, session):
    metrics = {metric["key"]: metric for metric in every(app, "/api/v1/metrics/")}

    assert list(metrics) == list(CATALOGUE)
    assert set(app.get(f"/api/v1/sessions/{session.pk}/").json()["summary"]) <= set(metrics)
    assert (metrics["speed_m_s"]["unit"], metrics["speed_m_s"]["worse"]) == ("m/s", "lower")


@pytest.mark.parametrize("route", ["sessions/", "patients/", "findings/", "alerts/", "patients/{}/trends/"])
def test_queries_do_not_grow_with_the_rows(app, session, make_session, make_patient, route):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert app.get("/api/v1/" + route.format(session.patient_id)).json()["results"]
        return len(captured)

    few = queries()
    for patient in (session.patient, make_patient(), make_patient()):
        make_session(make_report(findings=(SHORT_STRIDES,)), patient)

    assert queries() == few
