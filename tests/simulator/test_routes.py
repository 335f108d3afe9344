"""Steps aside, back, on stairs and on ramps, and what the truth says of them."""

import numpy as np
import pytest

from analysis.simulator import Backward, Foot, Gait, Pause, Ramp, Sideways, Stairs, Straight, Turn, Walk, simulate
from tests.simulator.strapdown import HEEL, PERFECT, TOE, position

EVEN = Gait(stride_length_m=1.2, cadence_steps_min=100, stride_length_cv=0, stride_time_cv=0)


def strides_of(*route, gait=EVEN):
    return simulate(Walk(gait=gait, route=route)).truth.strides


@pytest.mark.parametrize(("to", "sign"), [("left", 1), ("right", -1)])
@pytest.mark.parametrize("steps_before", [4, 5])
def test_side_steps_are_led_by_the_foot_on_that_side(to, sign, steps_before):
    strides = strides_of(Straight(steps_before), Sideways(6, to=to, step_length_m=0.25))
    aside = sorted((stride for stride in strides if stride.kind == "side"), key=lambda stride: stride.end_s)
    assert [stride.foot == to for stride in aside] == [True, False] * 3
    assert [sign * stride.y_m for stride in aside] == pytest.approx([0.25, 0.25, 0.5, 0.5, 0.75, 0.75])
    assert [stride.x_m for stride in aside] == pytest.approx([0.6 * steps_before] * 6)


def test_in_a_step_back_the_heel_leaves_last_and_the_toe_lands_first():
    simulation = simulate(Walk(gait=EVEN, route=(Backward(8),)))
    assert {stride.kind for stride in simulation.truth.strides} == {"back"}
    for stride in simulation.truth.strides:
        assert stride.x_m < 0 < stride.length_m < 0.9
        heel, toe = (position(simulation, stride.foot, [stride.foot_off_s, stride.end_s], end) for end in (HEEL, TOE))
        assert [heel[0, 2], toe[1, 2]] == pytest.approx([0, 0], abs=1e-9)
        assert min(toe[0, 2], heel[1, 2]) > 0.02


@pytest.mark.parametrize("rise_m", [0.17, -0.17])
def test_a_stride_on_stairs_passes_two_treads(rise_m):
    strides = strides_of(Straight(4), Stairs(5, rise_m=rise_m), Straight(4))
    stairs = [stride for stride in strides if stride.kind == "stairs"]
    assert [stride.rise_m / rise_m for stride in stairs] == pytest.approx([1, 2, 2, 2, 2, 1])
    assert [stride.length_m for stride in stairs[1:-1]] == pytest.approx([0.56] * 4)
    assert all(stride.contact_angle_deg < (-10 if rise_m < 0 else 0) for stride in stairs)
    assert {(stride.terrain, stride.max_clearance_m) for stride in stairs} == {("stairs", None)}
    assert (strides[-1].terrain, strides[-1].rise_m) == ("level", 0)
    assert strides[-1].max_clearance_m > 0.04


def test_on_a_ramp_the_foot_rests_tilted_and_strides_are_forward():
    simulation = simulate(Walk(gait=EVEN, route=(Ramp(8, slope_deg=10), Pause(2)), left_sensor=PERFECT))
    sin, cos = np.sin(np.radians(10)), np.cos(np.radians(10))
    assert simulation.signal("left").acc_m_s2[-1] == pytest.approx([9.80665 * sin, 0, 9.80665 * cos])
    assert {(stride.kind, stride.terrain) for stride in simulation.truth.strides} == {("forward", "ramp")}
    for stride in simulation.truth.strides[:-1]:
        assert [stride.length_m, stride.rise_m] == pytest.approx([1.2 * cos, 1.2 * sin])


@pytest.mark.parametrize(("angle_deg", "steps", "turning"), [(36, 7, 0), (48, 9, 7), (48, 13, 0), (40, 5, 3)])
def test_a_gentle_rotation_is_a_turning_stride_only_within_a_wide_turn(angle_deg, steps, turning):
    strides = strides_of(Straight(4), Turn(angle_deg, steps=steps, radius_m=3), Straight(4))
    assert sum(stride.kind == "turn" for stride in strides) == turning


def test_timing_between_the_feet_follows_from_their_stance_ratios():
    # Of a cycle of 1.2 s the left foot swings for 0.36 and the right for 0.48, which leaves two spells of 0.18.
    gait = Gait(
        stride_length_m=1.2,
        cadence_steps_min=100,
        left=Foot(stance_ratio=0.7),
        right=Foot(stance_ratio=0.6),
        stride_time_cv=0,
    )
    for stride in strides_of(Straight(8), gait=gait):
        expected = {"left": (0.54, 0.36, 198), "right": (0.66, 0.36, 162)}[stride.foot]
        assert (stride.step_time_s, stride.double_support_s, stride.phase_deg) == pytest.approx(expected)


def test_a_foot_that_steps_twice_running_has_no_timing_against_the_other():
    strides = strides_of(Sideways(4, to="left"), Sideways(4, to="right"))
    assert [stride.step_time_s is None for stride in strides] == [False, False, True, True, False, False]
