import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis
from analysis.simulator import Foot, Gait, Pause, Sensor, Straight, Walk
from tests.analysis.walks import STRAIGHT, analyzed, codes, errors, pairs

angles = st.floats(-180, 180)


def assert_every_stride_is_right(report, truth, length_m=0.015, time_s=0.025):
    assert len(pairs(report, truth)) == len(truth.strides) == len(report.strides)
    assert np.abs(errors(report, truth, "length_m")).mean() < length_m
    assert np.abs(errors(report, truth, "end_s")).mean() < time_s
    assert np.abs(errors(report, truth, "foot_off_s")).mean() < time_s
    assert np.abs(errors(report, truth, "max_clearance_m")).mean() < 0.01


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.tuples(angles, angles, angles))
def test_strides_do_not_depend_on_how_the_sensor_is_strapped(mounting_deg):
    assert_every_stride_is_right(*analyzed(Walk(route=STRAIGHT, left_sensor=Sensor(mounting_deg=mounting_deg))))


@pytest.mark.parametrize("position_m", [(-0.01, 0, 0.05), (0.07, 0.05, 0.04), (0.17, 0, 0.04), (0.1, 0, 0.0)])
def test_strides_do_not_depend_on_where_the_sensor_sits(position_m):
    sensor = Sensor(position_m=position_m)
    assert_every_stride_is_right(*analyzed(Walk(route=STRAIGHT, left_sensor=sensor, right_sensor=sensor)))


@pytest.mark.parametrize("jitter", [0, 0.4])
@pytest.mark.parametrize("rate_hz", [50, 128, 400, 1000])
def test_any_rate_and_uneven_time_steps(rate_hz, jitter):
    report, truth = analyzed(Walk(route=STRAIGHT, rate_hz=rate_hz, jitter=jitter))
    assert_every_stride_is_right(report, truth, length_m=0.03 if rate_hz == 50 else 0.015)


def test_sensor_offsets_are_not_taken_for_motion():
    sensor = Sensor(gyr_bias_deg_s=(8, -11, 6), acc_bias_m_s2=(0.1, -0.1, 0.1))
    assert_every_stride_is_right(*analyzed(Walk(route=STRAIGHT, left_sensor=sensor, right_sensor=sensor)), 0.025)


@pytest.mark.parametrize(
    ("length_m", "cadence", "foot"),
    [
        (1.8, 140, Foot(stance_ratio=0.56, clearance_m=0.12)),
        (0.9, 60, Foot(stance_ratio=0.68, clearance_m=0.06)),
        (0.35, 120, Foot(stance_ratio=0.72, clearance_m=0.02, contact_angle_deg=0)),
        (0.25, 90, Foot(stance_ratio=0.8, clearance_m=0)),
    ],
    ids=["hurrying", "slow", "shuffling", "dragging"],
)
def test_thresholds_adapt_to_the_walker(length_m, cadence, foot):
    report, truth = analyzed(
        Walk(gait=Gait(stride_length_m=length_m, cadence_steps_min=cadence, left=foot, right=foot), route=STRAIGHT)
    )
    assert_every_stride_is_right(report, truth, length_m=0.02, time_s=0.04)


@pytest.mark.parametrize("trim_s", np.arange(4.0, 5.1, 0.15).round(2))
def test_recording_that_starts_and_ends_in_mid_walk(trim_s):
    report, truth = analyzed(Walk(route=STRAIGHT, trim_start_s=trim_s, trim_end_s=trim_s))
    matched = pairs(report, truth)
    assert len(matched) == len(report.strides) >= len(truth.strides) - 2
    assert max(abs(found.length_m - true.length_m) for found, true in matched if found.length_m) < 0.03


def test_one_foot_gives_its_own_side_and_nothing_for_the_other():
    report, _ = analyzed(Walk(route=STRAIGHT, left_sensor=None))
    values = {(measure.key, measure.side): measure.value for measure in report.metrics}
    assert report.placements == ("right_foot",)
    assert values["cadence_steps_min", "both"] == pytest.approx(108, abs=2)
    assert values["stride_length_m", "right"] == pytest.approx(1.3, abs=0.03)
    assert values["stride_length_m", "left"] is None


def test_summary_is_that_of_the_described_walk():
    foot = Foot(stance_ratio=0.66, clearance_m=0.06)
    summary = analyzed(Walk(gait=Gait(stride_length_m=1.0, cadence_steps_min=96, left=foot, right=foot)))[0].summary
    assert summary["stride_length_m"] == pytest.approx(1.0, abs=0.02)
    assert summary["cadence_steps_min"] == pytest.approx(96, abs=1)
    assert summary["speed_m_s"] == pytest.approx(0.8, abs=0.02)
    assert summary["stance_ratio"] == pytest.approx(0.66, abs=0.015)
    assert summary["max_clearance_m"] == pytest.approx(0.06, abs=0.005)


def test_no_stride_spans_a_stop_and_those_beside_it_stay_out_of_the_means():
    report, _ = analyzed(Walk(route=(Straight(12), Pause(6), Straight(12))))
    left = [stride.excluded for stride in report.strides if stride.foot == "left"]
    assert max(stride.cycle_time_s for stride in report.strides) < 1.5
    assert left.count("first of a bout") == left.count("last of a bout") == 2


def test_profile_has_each_foots_length_and_height():
    report, _ = analyzed(
        Walk(gait=Gait(stride_length_m=1.1, left=Foot(clearance_m=0.05), right=Foot(clearance_m=0.09)), route=STRAIGHT)
    )
    left, right = report.profiles
    assert (max(left.height_m), max(right.height_m)) == pytest.approx((0.05, 0.09), abs=0.006)
    assert (left.forward_m[0], left.forward_m[-1]) == pytest.approx((0, 1.1), abs=0.025)
    assert left.height_m[-1] == pytest.approx(0, abs=0.003)
    assert 0.0005 < max(left.height_sd_m) < 0.015


def test_standing_is_a_result_with_no_walking():
    report, _ = analyzed(Walk(route=(Pause(10),)))
    assert report.strides == report.steps == report.findings == ()
    assert report.summary["speed_m_s"] is None
    assert codes(report.warnings) == {"no_walking"}


def test_same_input_gives_the_same_plain_json(recording):
    first, second = (json.dumps(analysis.analyze(recording).to_dict(), allow_nan=False) for _ in range(2))
    assert first == second
