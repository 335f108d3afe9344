"""The walk's page, its PDF and the comparison for sensors other than shoes."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from analysis.clinical.joint_norms import normal_band
from analysis.recording import PLACEMENTS, Notice, Recording, Signal
from analysis.report import Finding, Measure, Report, SensorQuality
from frontend.walk.timeline import timeline_section
from gaitweb.results import signal_cache
from gaitweb.results.angle_curves import mean_angle_curves
from gaitweb.results.stretches import are_swapped, fingerprints
from tests.clinic_fixtures import DEFAULT_PENDULUM, FREEZE, make_back_report, make_joints_report
from tests.frontend.pages import chart, check_page, on_day, sign_in, words
from tests.frontend.printed import Printed
from uploads.measuring import with_feet_swapped

ONLY_A_FREEZE = Report(
    "legs",
    ("left_shank",),
    "free",
    20.0,
    metrics=(Measure("freeze_count", "both", 1),),
    warnings=(Notice("no_strides", "Turn the gyroscope on."),),
    sensors=(SensorQuality("left_shank", (), 64.0, 1280, 0, 0.0, has_gyroscope=False),),
    freezing=(replace(FREEZE, kind="stepping", situation=None),),
)


@pytest.fixture
def cache_signal(settings, tmp_path):
    """Gives a walk that was written by hand some samples, with a gyroscope on all but the lower back."""
    settings.DATA_DIR = tmp_path
    arrays = (np.arange(2000) / 100, np.ones((2000, 3)), np.ones((2000, 3)))
    sensors = {place: arrays[:2] if place == "lower_back" else arrays for place in PLACEMENTS}
    return lambda walk: signal_cache.save(signal_cache.key_of(walk.analysis), sensors)


def test_a_phones_walk_says_uncalibrated_beside_lengths_only_and_assumes_no_shoes(show, get, make_session, patient):
    walk = make_session(make_back_report())
    page = show(walk)
    text, printed = words(page), Printed(get(f"/sessions/{walk.pk}/report.pdf")).text

    for said in (text, printed):
        assert re.findall(r"(Speed|Stride length|Cadence) \S+ Uncalibrated (?:Norm )?\d", said)[:2] == [
            "Speed",
            "Stride length",
        ]
        assert "steps/min Uncalibrated" not in said
        assert "No gyroscope" in said
        assert not re.search("shoe|Spoilt|spoilt|Left Right", said)
    assert "inverted pendulum" in printed
    assert f'href="/patients/{patient.pk}/calibration/"' in page.text
    assert "Kind Strides Forward 12" in text
    assert sum(len(group["times"]) for group in chart(page, "strides-data")["groups"]) == 12


def test_calibrated_lengths_and_those_of_shoes_carry_no_such_mark(show, make_session):
    calibrated = words(show(make_session(make_back_report(replace(DEFAULT_PENDULUM, calibrated=True, factor=1.1)))))
    assert "this patient's factor, 1.10" in calibrated
    assert "ncalibrated" not in calibrated + words(show(make_session(make_joints_report(pendulum=DEFAULT_PENDULUM))))


def test_without_a_body_measure_the_page_asks_whoever_may_enter_one(show, client, teammate, make_session, patient):
    walk, form = make_session(make_back_report(None)), f'href="/patients/{patient.pk}/edit/"'
    page = show(walk)
    assert "No lengths and no speed" in words(page)
    assert "No steady walking" not in words(page)
    assert form in page.text
    client.force_login(teammate)
    assert form not in show(walk).text


def test_joint_curves_stand_over_the_band_of_the_patients_age_with_their_numbers(show, get, make_session):
    stiff = Finding("stiff_knee", "moderate", "Stiff.", "knee_range_deg", 31, 45, "A source", "left")
    frozen = Finding("suspected_freezing", "moderate", "Frozen.", "freeze_count", 1, 0, "A source")
    walk = make_session(make_joints_report(knee_deg=31, findings=(stiff, frozen)), inputs={"age_years": 70})
    page = show(walk)

    assert chart(page, "angles-knee")["band"]["mean_deg"] == list(normal_band("knee", 70).mean_deg)
    assert [links[-1].anchor for _, _, links in page.context["findings"]] == ["joints", "timeline"]
    assert set(re.findall('href="#([^"]+)"', page.text)) <= set(re.findall(' id="([^"]+)"', page.text))
    assert "50 31.0 (2.0) 60.0 (2.0)" in words(page)
    assert chart(page, "strides-data")["freezes"] == [[10, 14.5]]
    printed = Printed(get(f"/sessions/{walk.pk}/report.pdf"))
    assert printed.overhanging() == []
    assert "Left 31 0 31 6 Right 60 0 60 6 Healthy" in words(page)
    assert "Knee 31 (0 to 31), 6 strides 60 (0 to 60), 6 strides" in printed.text
    for said in (words(page), printed.text):
        assert "Zero is the pose in standing." in said
        assert "10.0 4.5 Trembling In a turn" in said


def test_a_freeze_is_shown_and_can_be_excluded_where_there_are_no_strides(show, client, make_session):
    walk = make_session(ONLY_A_FREEZE)
    text = words(show(walk))
    assert re.search("These sensors give no strides.* Turn the gyroscope on", text)
    assert "10.0 4.5 Stepping on the spot Not known" in text

    for start_s, end_s in ((1, 9), (10, 14.5)):
        form = {"version": 1, "start_s": start_s, "end_s": end_s, "foot": "both", "reason": "Tapping a foot"}
        client.post(f"/sessions/{walk.pk}/exclude/stretch/", form)
    assert [each.stretches for each in walk.exclusions.all()] == [[{"start_s": 10, "end_s": 14.5, "foot": None}]]


def test_the_time_of_up_and_go_leads_its_page(show, make_session):
    text = words(show(make_session(make_back_report(protocol="tug", metrics=(Measure("tug_time_s", "both", 12.34),)))))
    assert text.index("Up and Go time 12.3 s") < text.index("Too few steady strides for findings")


def test_a_days_timeline_has_few_marks_and_loses_no_short_freeze():
    bouts = [{"start_s": start_s, "end_s": start_s + 5} for start_s in range(0, 40_000, 10)]
    walking, frozen = timeline_section(
        {"bouts": bouts, "freezing": [{"start_s": 86_399, "end_s": 86_400}]}, 86_400
    ).lanes
    assert len(walking.spans) == 1
    assert (frozen.spans[0].place, frozen.spans[0].width) == (99.75, 0.25)


def test_the_signal_of_any_sensor_has_the_freezes_and_the_angles_are_a_signal_too(get, make_session, cache_signal):
    walk = make_session(make_joints_report())
    cache_signal(walk)

    def signals(shown):
        window = {"version": 1, "start_s": 0, "end_s": 20, "pixels": 100, "axis": "x", "shown": shown}
        return get(f"/sessions/{walk.pk}/signal/", **window).json()["signals"]

    [back], (thigh, _), (knee, _) = map(signals, ("lower_back", "thighs", "joint_angles"))
    assert [(each["label"], len(each["contacts_s"])) for each in (back, thigh, knee)] == [
        ("Lower back", 12),
        ("Left thigh", 6),
        ("Left knee", 6),
    ]
    assert ("gyr_deg_s" in back, "gyr_deg_s" in thigh) == (False, True)
    assert back["freezes_s"] == knee["freezes_s"] == [[10, 14.5]]
    assert (len(knee["angle_deg"]), max(knee["angle_deg"])) == (200, 60)


def test_a_periods_curve_is_weighted_by_strides_and_has_the_spread_between_walks(make_session):
    one, other = make_joints_report(knee_deg=30), make_joints_report(knee_deg=60)
    other = replace(other, angle_curves=(replace(other.angle_curves[0], stride_count=12),))
    left, right = mean_angle_curves(make_session(report).analysis for report in (one, other))
    assert (left["stride_count"], left["mean_deg"][50], right["stride_count"]) == (18, 50, 6)
    assert left["sd_deg"][50] == pytest.approx(np.sqrt(2**2 + np.var([30, 60, 60])), abs=0.01)


def test_a_comparison_judges_no_length_across_a_calibration_and_of_a_short_test_only_its_time(
    get, patient, make_session
):
    def judged(*reports):
        a, b = (make_session(report, recorded_at=on_day(day)) for day, report in enumerate(reports, 1))
        groups = get(f"/patients/{patient.pk}/compare/", a=a.pk, b=b.pk).context["result"]["groups"]
        return {row.metric.key for _, rows, _ in groups for row, _ in rows if row.is_judged}

    calibrated = make_back_report(replace(DEFAULT_PENDULUM, calibrated=True))
    assert judged(make_back_report(), calibrated) == {"cadence_steps_min", "stride_count"}
    metrics = (*calibrated.metrics, Measure("tug_time_s", "both", 12.0))
    tug = replace(calibrated, protocol="tug", metrics=metrics, warnings=(Notice("few_strides", "Few."),))
    assert judged(tug, tug) == {"tug_time_s"}


def test_a_comparison_overlays_both_walks_joint_curves(get, patient, make_session):
    a, b = (make_session(make_joints_report(knee_deg), recorded_at=on_day(day)) for day, knee_deg in ((1, 55), (9, 31)))
    curves = chart(get(f"/patients/{patient.pk}/compare/", a=a.pk, b=b.pk), "angles-knee")["curves"]
    drawn = [(curve["label"], curve["behind"], curve["mean_deg"][50]) for curve in curves]
    assert drawn == [("A, left", True, 55), ("B, left", False, 31), ("A, right", True, 60), ("B, right", False, 60)]


def test_swapping_the_feet_swaps_every_left_and_right_sensor():
    signals = {place: Signal(np.zeros(1), np.full((1, 3), n), None) for n, place in enumerate(PLACEMENTS[2:5])}
    recording = Recording(signals | {"lower_back": Signal(np.zeros(1), np.full((1, 3), 9), None)})
    swapped = with_feet_swapped(recording)
    marks = {place: signal.acc_m_s2[0, 0] for place, signal in swapped.signals.items()}
    assert marks == {"right_shank": 0, "left_shank": 1, "right_thigh": 2, "lower_back": 9}
    assert are_swapped(fingerprints(recording), fingerprints(swapped))


@pytest.mark.slow
def test_in_chromium(live_server, page, problems, owner, make_session, cache_signal):
    walk = make_session(make_joints_report(knee_deg=31), recorded_at=on_day(9))
    cache_signal(walk)
    sign_in(page, live_server, owner)

    page.goto(f"{live_server.url}/sessions/{walk.pk}/")
    page.get_by_role("link", name="Exclude the suspected freeze").click()
    expect(page.get_by_label("To, s")).to_have_value("14.50")
    page.locator("#timeline").get_by_role("link", name="10.0", exact=True).click()
    page.get_by_label("Signal in the chart").select_option("lower_back")
    expect(page.locator(".signal .annotation")).to_have_text(["Lower back, acceleration, m/s²"])
    check_page(page, charts=4)
    assert problems == []
