import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.clinic_fixtures import SHORT_STRIDES, make_report
from tests.frontend.pages import on_day

pytestmark = pytest.mark.slow


def test_no_page_makes_more_queries_for_more_rows(get, patient, make_patient, make_session):
    def add_walks(walker, days, stride_count):
        make_session(None, patient=walker, recorded_at=on_day(30), status="failed", error="Empty.")
        report = make_report(stride_count=stride_count, findings=(SHORT_STRIDES,))
        return [make_session(report, patient=walker, recorded_at=on_day(day), announce=day == days[-1]) for day in days]

    def count_queries(walk):
        counts = {}
        paths = {"patient": f"/patients/{patient.pk}/", "walk": f"/sessions/{walk.pk}/"}
        paths["compare"] = f"/patients/{patient.pk}/compare/?a=period&a_from=2025-03-01&a_to=2025-03-31&b={walk.pk}"
        for page, path in ({"worklist": "/", "patients": "/patients/"} | paths).items():
            with CaptureQueriesContext(connection) as queries:
                get(path)
            counts[page] = len(queries)
        return counts

    few = count_queries(add_walks(patient, range(1, 7), stride_count=4)[1])  # enough for a baseline
    for _ in range(4):
        add_walks(make_patient(), (1, 2), stride_count=4)
    assert count_queries(add_walks(patient, range(7, 20), stride_count=40)[1]) == few
