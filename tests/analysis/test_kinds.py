"""Side and back steps, stairs and ramps, a sensor that slips, and what is no step at all."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.simulator import (
    Backward,
    Foot,
    Gait,
    Pause,
    Ramp,
    Sensor,
    ShoeOn,
    Sideways,
    Sitting,
    Slip,
    Stairs,
    Straight,
    Tapping,
    Tremor,
    Walk,
    random_walk,
)
from tests.analysis.walks import STRAIGHT, analyzed, codes, errors, even_gait, pairs


def assert_kinds_are_right(report, truth):
    matched = pairs(report, truth)
    assert len(matched) == len(truth.strides) == len(report.strides)
    assert [found.kind for found, _ in matched] == [true.kind for _, true in matched]


@pytest.mark.parametrize(
    ("route", "kind"),
    [
        ((Straight(10), Sideways(30, to="left", step_length_m=0.3), Straight(10)), "side"),
        ((Straight(10), Backward(30), Straight(10)), "back"),
        ((Backward(12), Straight(20)), "back"),
        ((Straight(20), Backward(12)), "back"),
    ],
    ids=["long run sideways", "long run backwards", "backwards at the start", "backwards at the end"],
)
def test_side_and_back_steps_are_measured_and_left_out(route, kind):
    report, truth = analyzed(Walk(route=route, left_sensor=Sensor(mounting_deg=(40, -100, 65))))
    assert_kinds_are_right(report, truth)
    others = [(found, true) for found, true in pairs(report, truth) if true.kind == kind]
    assert {found.excluded for found, _ in others} == {f"{kind} step"}
    assert max(abs(found.length_m - true.length_m) for found, true in others) < 0.02


@pytest.mark.parametrize("at_s", [12.0, 12.3, 12.6, 12.9])
@pytest.mark.parametrize("rotation_deg", [(0, 0, 45), (0, 0, -70), (25, 0, 40)])
def test_sensor_that_slips_is_followed_and_makes_no_turn(rotation_deg, at_s):
    route = (Straight(30), Sideways(8, to="left", step_length_m=0.2), Straight(8))
    report, truth = analyzed(Walk(route=route, left_sensor=Sensor(slips=(Slip(at_s, rotation_deg),))))
    assert_kinds_are_right(report, truth)
    assert report.turns == ()
    assert "sensor_slipped" in codes(report.warnings)


@pytest.mark.parametrize(
    ("part", "reason"),
    [
        (Stairs(12, rise_m=0.17), "stairs"),
        (Stairs(12, rise_m=-0.15), "stairs"),
        (Ramp(12, slope_deg=4), "ramp"),
        (Ramp(12, slope_deg=-8), "ramp"),
    ],
)
def test_stairs_and_ramps_keep_their_rise_and_level_floor_has_none(part, reason):
    report, truth = analyzed(Walk(route=(Straight(10), part, Straight(10))))
    assert_kinds_are_right(report, truth)
    for found, true in pairs(report, truth):
        assert found.rise_m == pytest.approx(true.rise_m, abs=0.025 if true.rise_m else 0.003)
        if abs(true.rise_m) > 0.05:
            assert (found.excluded, found.max_clearance_m) == (reason, None)


def test_walk_that_is_all_ramp_keeps_its_rise():
    report, truth = analyzed(Walk(route=(Ramp(30, slope_deg=5),)))
    assert sum(s.rise_m for s in report.strides) == pytest.approx(sum(s.rise_m for s in truth.strides), rel=0.05)


NO_WALKING = [
    Tremor(12, frequency_hz=5, amplitude_deg=6),
    Tapping(12, frequency_hz=1, using="toe"),
    Tapping(12, frequency_hz=3, using="heel"),
    Sitting(60),
    ShoeOn(15),
]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("activity", NO_WALKING, ids=lambda activity: type(activity).__name__)
def test_tremor_tapping_sitting_and_putting_the_shoe_on_are_not_strides(activity, seed):
    report, _ = analyzed(replace(random_walk(seed), route=(activity,)))
    assert report.strides == report.turns == report.bouts == ()


@pytest.mark.parametrize("activity", NO_WALKING, ids=lambda activity: type(activity).__name__)
def test_walk_after_other_activity_is_measured_as_if_alone(activity):
    report, truth = analyzed(Walk(route=(activity, Pause(3), *STRAIGHT)))
    assert_kinds_are_right(report, truth)
    assert report.summary["distance_m"] == pytest.approx(analyzed()[0].summary["distance_m"], rel=0.03)


@pytest.mark.parametrize(
    ("gait", "angle_deg"),
    [
        (Gait(), 3),
        (even_gait(0.7, 100, Foot(stance_ratio=0.66, clearance_m=0.05, contact_angle_deg=0)), 2),
        (even_gait(0.7, 100, Foot(stance_ratio=0.66, clearance_m=0.05, contact_angle_deg=-10)), 3),
        (even_gait(0.6, 100, Foot(stance_ratio=0.68, clearance_m=0.04, tremor_deg=3)), 3),
        (even_gait(0.35, 42, Foot(stance_ratio=0.75, clearance_m=0)), 2),
        (even_gait(0.1, 150, Foot(stance_ratio=0.75, clearance_m=0.01, contact_angle_deg=0)), 2),
    ],
    ids=["heel", "flat", "toe first", "tremor in stance", "slow drag", "shuffle"],
)
def test_contact_is_found_however_the_foot_lands(gait, angle_deg):
    report, truth = analyzed(Walk(gait=gait, route=(Straight(20),)))
    assert_kinds_are_right(report, truth)
    assert np.abs(errors(report, truth, "end_s")).mean() < 0.05
    assert np.abs(errors(report, truth, "length_m")).mean() < 0.015
    assert np.abs(errors(report, truth, "contact_angle_deg")).mean() < angle_deg


def test_every_whole_stride_of_the_faintest_drag_is_found():
    report, truth = analyzed(
        Walk(gait=even_gait(0.1, 40, Foot(stance_ratio=0.75, clearance_m=0)), route=(Straight(20),))
    )
    assert {true for true in truth.strides if true.steady} <= {true for _, true in pairs(report, truth)}
    assert np.abs(errors(report, truth, "length_m")).mean() < 0.005


def test_minimum_clearance_is_the_dip_in_mid_swing():
    assert np.abs(errors(*analyzed(), "min_clearance_m")).max() < 0.005
