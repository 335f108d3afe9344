"""The short cuts by which a page of a large site's list stays cheap."""

from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from rest_framework.serializers import ModelSerializer

from gaitweb.api.output import Output
from gaitweb.care.models import SignOff
from gaitweb.care.reviews import backlog
from gaitweb.clinic import access
from gaitweb.results.models import Session
from gaitweb.results.reports import save_report
from tests.api.test_lists import ASYMMETRY, day, every, ids
from tests.clinic_fixtures import SHORT_STRIDES, make_back_report, make_report
from tests.fhir import answers

SHORT = make_report(stride_count=1, findings=(SHORT_STRIDES,))


def nodes(plan):
    yield plan
    for inner in plan.get("Plans", ()):
        yield from nodes(inner)


def steps(client, address):
    """Of the plans of all that a request reads, as they ran."""
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200
    with connection.cursor() as cursor:
        for sql in [query["sql"] for query in queries if query["sql"].startswith("SELECT")]:
            cursor.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {sql}")
            yield from nodes(cursor.fetchone()[0][0]["Plan"])


def test_a_page_asks_other_tables_about_no_more_walks_than_fill_it(app, make_session):
    for number in range(1, 7):
        make_session(SHORT, announce=False, recorded_at=day(number))

    def walks_asked(address):
        [picked] = [step for step in steps(app, address) if step.get("Alias") == "walk"]
        return max(step["Actual Loops"] for step in picked["Plans"] if step["Parent Relationship"] == "SubPlan")

    # One more shows that there is a next page, and another stands in for a cursor's walk that has nothing left.
    assert walks_asked("/api/v1/sessions/?page_size=1&setup=feet") == 2
    assert walks_asked("/api/v1/findings/?page_size=1&code=short_strides") == 3
    assert walks_asked("/fhir/Observation?_count=3") == 2
    read = {step.get("Relation Name") for step in steps(app, "/fhir/Device")}
    assert read & {"results_session", "results_analysis"} == {"results_session"}


def test_rows_are_written_as_the_framework_would(app, session, make_session, monkeypatch):
    make_session(None, status="failed", error="Empty.", last_dose_at=day(2).replace(microsecond=5))
    routes = ("sessions", "patients", "findings", "alerts", f"sessions/{session.pk}", f"sessions/{session.pk}/strides")

    def bodies():
        return [app.get(f"/api/v1/{route}/").content for route in routes]

    ours = bodies()
    monkeypatch.setattr(Output, "to_representation", ModelSerializer.to_representation)

    assert ours == bodies()
    assert all(b'"results":[]' not in body and b'"about:blank"' not in body for body in ours)


def test_a_filter_is_of_the_current_setup_and_a_device_outlasts_its_analysis(app, session, patient):
    read_earlier = Session.objects.get()
    save_report(session, make_back_report(findings=(ASYMMETRY,)), inputs={})
    read_earlier.analysis = session.analysis
    read_earlier.save()

    for route in ("sessions", "findings"):
        assert [len(every(app, f"/api/v1/{route}/?setup={setup}")) for setup in ("feet", "lower_back")] == [0, 1]
    assert answers.ids(app, "Device?_count=1") == [f"{patient.pk}.feet", f"{patient.pk}.lower-back"]


def test_pages_of_filtered_findings_pass_over_walks_without_any(app, make_session):
    findings = [(SHORT_STRIDES, ASYMMETRY, replace(SHORT_STRIDES, side="left")), (), (ASYMMETRY,), (SHORT_STRIDES,)] * 2
    for index, own in enumerate(findings):
        make_session(replace(SHORT, findings=own), announce=False, recorded_at=day(1 + index // 3))

    whole = [each for each in every(app, "/api/v1/findings/") if each["code"] == "short_strides"]

    assert len(whole) == 6
    assert every(app, "/api/v1/findings/?code=short_strides&page_size=1") == whole


@pytest.mark.parametrize("signed", [None, 1])
def test_awaiting_review_is_the_backlog_even_where_times_tie(app, make_session, owner, signed):
    walks = [make_session(SHORT, announce=False, recorded_at=day(number)) for number in (1, 2, 2, 3)]
    if signed:
        SignOff.objects.create(analysis=walks[signed].analysis, author=owner)
    waiting = set(ids(backlog(access.SYSTEM)))

    assert waiting == set(ids(walks[2:] if signed else walks))
    assert set(ids(every(app, "/api/v1/sessions/?awaiting_review=true&page_size=1"))) == waiting
    assert set(ids(every(app, "/api/v1/sessions/?awaiting_review=false"))) == set(ids(walks)) - waiting
