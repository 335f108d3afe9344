"""A cued walk on its page, in its report, in the API, and in all that follows the patient."""

import re
from dataclasses import asdict
from datetime import timedelta
from functools import cache

import pytest

import analysis
from analysis.simulator import Freeze, Straight, Walk
from frontend import overview, wording
from gaitweb.care import calibration, evidence
from gaitweb.care.changes import changes_of
from gaitweb.care.models import Alert
from gaitweb.results.models import Session
from tests.analysis.walks import analyzed
from tests.api.described import described
from tests.clinic_fixtures import run_jobs
from tests.frontend.pages import chart, check_page, on_day, sign_in, words
from tests.frontend.printed import Printed
from tests.home.cued_walks import cued_walk
from uploads.analysis_job import request_analysis


@cache
def report_of(cue_from_s=None, *worn, protocol="free"):
    recording, cue = cued_walk(*worn)
    cue = cue if cue_from_s is None else analysis.Cue(cue_from_s, cue.end_s, cue.steps_min)
    return analysis.analyze(recording, height_m=1.72, cues=[cue], protocol=protocol)


@pytest.fixture
def read(client, owner):
    """A walk's page and its PDF, as text."""
    client.force_login(owner)

    def both(walk):
        page, printed = client.get(f"/sessions/{walk.pk}/"), Printed(client.get(f"/sessions/{walk.pk}/report.pdf"))
        assert printed.overhanging() == []
        return words(page), printed.text

    return both


def test_the_page_and_the_report_compare_the_two_parts(read, client, make_session):
    walk = make_session(report_of(), recorded_at=on_day(1), last_dose_at=on_day(1) - timedelta(minutes=80))
    cueing = walk.analysis.parts["cueing"]
    for text in read(walk):
        said = re.search(r"With the cue, cadence was (.*?) steps/min higher, stride length was (.*?) m higher", text)
        assert (float(said[1]), float(said[2])) == (pytest.approx(12, abs=1), pytest.approx(0.2, abs=0.02))
        assert "The patient kept to the beat" in text
        assert f"n = {cueing['uncued_strides']}" in text
        assert f"n = {cueing['cued_strides']}" in text
        assert "Measures, without the cue" in text
        assert "1 h 20 min after the last dose" in text
    [(start_s, end_s)] = chart(client.get(f"/sessions/{walk.pk}/"), "strides-data")["cues"]
    assert (start_s, end_s) == (pytest.approx(36, abs=2), pytest.approx(walk.analysis.duration_s, abs=0.1))


def test_too_few_strides_are_not_compared(read, make_session):
    for text in read(make_session(report_of(66))):
        assert "Too few steady strides to compare" in text
        assert "the beat" not in text


def test_a_wholly_cued_test_shows_its_figures_as_cued(read, make_session):
    report = report_of(0, protocol="10m")
    time_s = next(each.value for each in report.cueing.metrics if each.key == "ten_metre_time_s")
    for text in read(make_session(report)):
        assert "All the steady walking was cued" in text
        assert "10 m walk, with a cue" in text
        assert f"{time_s:.1f} s" in text
        assert "Measures, with the cue" in text
        assert "Cued, so not judged" in text
        assert "No steady walking" not in text


def test_a_wholly_cued_walk_is_a_walk_but_no_evidence(client, owner, app, patient, session, make_session):
    cued = make_session(report_of(0), recorded_at=on_day(9))
    assert evidence.is_usable(cued)
    assert Session.objects.filter(evidence.USABLE, pk=cued.pk).exists()
    assert [each.walks for each in changes_of(patient, [session, cued])] == [[session], [session]]
    assert [each.session for each in overview.of(owner, patient).latest] == [session]
    assert patient.alerts.get(reason=Alert.Reason.FINDING).state == Alert.State.NEW
    lines = app.get(f"/api/v1/patients/{patient.pk}/trends/").json()["results"]
    with_points = {line["metric"] for line in lines if str(cued.pk) in str(line["points"])}
    assert with_points == {"stride_count", "turn_count"}
    client.force_login(owner)
    assert "Cued, so not judged" in words(client.get(f"/patients/{patient.pk}/"))


def test_a_freeze_to_the_beat_is_raised_but_is_in_no_baseline(patient, make_session):
    report, _ = analyzed(Walk(route=(Straight(20), Freeze(6), Straight(20))), cues=[analysis.Cue(0, 99, 108)])
    walk = make_session(report)
    assert patient.alerts.get(reason=Alert.Reason.FINDING).key == "suspected_freezing unknown"
    assert changes_of(patient, [walk], ["freeze_count"]) == []
    assert "freeze_count" not in evidence.values_that_count(walk)


def test_a_cued_walk_cannot_calibrate(owner, patient, make_session):
    make_session(report_of(None, "lower_back"))
    [candidate] = calibration.candidates(calibration.with_pendulum(owner, patient))
    assert "metronome" in candidate.obstacle


def test_the_job_follows_the_sessions_cues_and_the_api_gives_them(upload, app):
    walk = Session.objects.get(pk=upload(last_dose_at="2025-03-01T07:10:00Z").json()["id"])
    run_jobs()
    before = app.get(f"/api/v1/sessions/{walk.pk}/").json()
    assert (before["cues"], before["cueing"], before["last_dose_at"]) == ([], None, "2025-03-01T07:10:00Z")
    walk.refresh_from_db()
    walk.cues = [asdict(analysis.Cue(0, 60, 108))]
    request_analysis(walk)
    run_jobs()
    described(response := app.get(f"/api/v1/sessions/{walk.pk}/"), "/api/v1/sessions/{id}/")
    after = response.json()
    assert (after["cues"], after["summary"]["speed_m_s"]) == (walk.cues, None)
    speeds = {each["side"]: each["value"] for each in after["cueing"]["metrics"] if each["key"] == "speed_m_s"}
    assert speeds["both"] == pytest.approx(1.3 * 108 / 120, rel=0.03)


@pytest.mark.parametrize(
    ("minutes", "source", "said"),
    [
        (120, "sender", "2 h after the last dose"),
        (0, "file", "Just after the last dose"),
        (-10, "sender", "Last dose on 1 Mar 2025 at 11:40 UTC+03"),
        (30, "upload", "Last dose on 1 Mar 2025 at 11:00 UTC+03"),
    ],
)
def test_the_time_since_the_dose_is_given_only_where_it_is_known(patient, minutes, source, said):
    dose_at = on_day(1) - timedelta(minutes=minutes)
    walk = Session(patient=patient, recorded_at=on_day(1), recorded_at_source=source, last_dose_at=dose_at)
    assert wording.since_dose(walk) == said


@pytest.mark.slow
def test_the_cue_is_marked_on_the_chart(live_server, page, problems, owner, make_session):
    sign_in(page, live_server, owner)
    page.goto(f"{live_server.url}/sessions/{make_session(report_of()).pk}/")
    check_page(page, charts=3)
    assert page.locator("[data-chart=strides] .shapelayer path[style*='217, 208, 238']").count() == 1
    assert problems == []
