from dataclasses import replace

import pytest

from analysis.recording import Notice
from analysis.report import Bout
from analysis.simulator import Gait, Pause, Straight, Walk, back_and_forth
from tests.analysis.walks import analyzed, codes
from tests.clinical.reports import assessed, measure, turn, walk


def with_gap(report, feet, start_s=50.0, length_s=10.0):
    """Of a walk at 1.3 m/s: the feet's steps in the gap are lost, and so is their distance."""
    end_s = start_s + length_s
    strides = [s for s in report.strides if s.foot not in feet or s.end_s < start_s or s.start_s > end_s]
    steps = [
        replace(s, distance_m=s.distance_m - 1.3 * length_s) if s.foot in feet and s.time_s > end_s else s
        for s in report.steps
        if s.foot not in feet or not start_s <= s.time_s <= end_s
    ]
    return replace(report, strides=tuple(strides), steps=tuple(steps), warnings=(Notice("gaps", "A gap."),))


@pytest.mark.parametrize(
    ("protocol", "key", "expected_m"), [("2min", "two_minute_distance_m", 156), ("6min", "six_minute_distance_m", 468)]
)
def test_distance_is_of_exactly_the_tests_time(protocol, key, expected_m):
    assert assessed(walk(400, protocol=protocol)).summary[key] == pytest.approx(expected_m, abs=0.01)


def test_a_rest_counts_in_the_time():
    summary = assessed(walk(200, protocol="2min", rest=(70, 30))).summary
    keys = ("two_minute_distance_m", "first_minute_distance_m", "last_minute_distance_m")
    assert [summary[key] for key in keys] == pytest.approx([90 * 1.3, 60 * 1.3, 30 * 1.3], abs=0.01)


def test_a_walker_who_gives_up_has_a_distance_only_if_the_recording_goes_on():
    report = walk(80, protocol="2min")
    assert assessed(report, duration_s=130).summary["two_minute_distance_m"] == pytest.approx(104, abs=0.5)
    assert "ends 82 s after the first step" in measure(assessed(report), "two_minute_distance_m").reason


def test_a_gap_in_one_foot_leaves_the_distance_to_the_other():
    summary = assessed(with_gap(walk(130, protocol="2min"), ["left"])).summary
    assert (summary["two_minute_distance_m"], summary["distance_m"]) == pytest.approx((156, 170), abs=0.5)


def test_a_gap_in_both_feet_withholds_the_test_and_marks_the_distance():
    report = assessed(with_gap(walk(130, protocol="2min"), ["left", "right"]))
    assert "gap" in measure(report, "two_minute_distance_m").reason
    assert "distance_incomplete" in codes(report.warnings)


def test_strides_that_could_not_be_measured_withhold_the_test():
    report = walk(130, protocol="2min")
    strides = tuple(replace(s, length_m=None) if 50 < s.start_s < 55 else s for s in report.strides)
    assert "not measured" in measure(assessed(report, strides=strides), "two_minute_distance_m").reason


@pytest.mark.parametrize(("lost", "given", "warned"), [(0, True, False), (2, True, True), (30, False, False)])
def test_strides_without_a_length_do_not_silently_shorten_the_distance(lost, given, warned):
    report = walk(30, feet=["left"], protocol="10m")
    strides = tuple(replace(s, length_m=None) if number < lost else s for number, s in enumerate(report.strides))
    result = assessed(report, strides=strides)
    assert (bool(result.summary["distance_m"]), "distance_incomplete" in codes(result.warnings)) == (given, warned)
    assert given or "not measured" in measure(result, "ten_metre_time_s").reason


def test_a_gap_after_the_test_does_not_matter():
    report = assessed(with_gap(walk(160, protocol="2min"), ["left", "right"], start_s=130))
    assert report.summary["two_minute_distance_m"] == pytest.approx(156, abs=0.01)


@pytest.mark.parametrize(("clock", "offset_s"), [("recovered", -40.0), ("separate", None)])
def test_a_foot_on_its_own_clock_is_timed_from_its_own_start(clock, offset_s):
    report = walk(130, protocol="2min", length_m=[1.3] * 65 + [1.0] * 65)
    strides = [
        replace(s, start_s=s.start_s + 40, end_s=s.end_s + 40) if s.foot == "right" else s for s in report.strides
    ]
    steps = [replace(s, time_s=s.time_s + 40) if s.foot == "right" else s for s in report.steps]
    result = assessed(report, strides=tuple(strides), steps=tuple(steps), feet_clock=clock, clock_offset_s=offset_s)
    assert result.summary["two_minute_distance_m"] == pytest.approx(65 * 1.3 + 55, abs=0.2)


def test_ten_metres_are_timed_between_the_run_up_and_the_slowing_down():
    report = assessed(walk(13, protocol="10m", length_m=[0.7] + [1.25] * 11 + [0.7]))
    assert (report.summary["ten_metre_time_s"], report.summary["ten_metre_speed_m_s"]) == pytest.approx((8, 1.25))
    assert report.warnings == ()


def test_ten_metres_from_standing_say_that_there_was_no_run_up():
    report = assessed(walk(7, protocol="10m", length_m=1.25))
    assert report.summary["ten_metre_time_s"] == pytest.approx(8, rel=0.03)
    assert "no_run_up" in codes(report.warnings)


def test_there_and_back_gives_the_mean_of_the_passes_without_the_turn():
    report = walk(25, protocol="10m", length_m=[1.25] * 10 + [0.3] * 3 + [1.0] * 12)
    time = measure(assessed(report, turns=(turn(60, start_s=12.2),)), "ten_metre_time_s")
    assert (time.value, time.count) == (pytest.approx(9, abs=0.02), 2)


@pytest.mark.parametrize("report", [walk(5), replace(walk(12), turns=(turn(180, start_s=8),))])
def test_ten_metres_need_a_straight_stretch_that_long(report):
    assert "10 m long" in measure(assessed(report, protocol="10m"), "ten_metre_time_s").reason


@pytest.mark.parametrize(("count", "expected_s"), [(12, 30), (30, 10)])
def test_a_stop_is_timed_only_where_it_lies_within_the_ten_metres(count, expected_s):
    report = walk(count, protocol="10m", length_m=1.0, rest=(6, 20))
    bouts = (Bout(2, 8.5, None, None, None, 12, 7), Bout(29, report.duration_s - 2, None, None, None, 12, 7))
    assert assessed(report, bouts=bouts).summary["ten_metre_time_s"] == pytest.approx(expected_s, abs=0.01)


def test_simulated_two_minutes_with_a_rest():
    route = (Straight(100), Pause(20), Straight(100))
    report, truth = analyzed(Walk(gait=Gait(stride_length_m=1.2, cadence_steps_min=100), route=route), protocol="2min")
    end_s = truth.strides[0].start_s + 120
    expected_m = sum(stride.length_m for stride in truth.strides if stride.end_s <= end_s) / 2
    assert report.summary["two_minute_distance_m"] == pytest.approx(expected_m, abs=2.5)


def test_simulated_ten_metres_there_and_back():
    report, _ = analyzed(
        Walk(gait=Gait(stride_length_m=1.2, cadence_steps_min=100), route=back_and_forth(passes=2, steps=24)),
        protocol="10m",
    )
    assert report.summary["ten_metre_speed_m_s"] == pytest.approx(1.0, abs=0.03)
