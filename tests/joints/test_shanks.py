from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis.simulator import Backward, Foot, Gait, Stairs, Straight, Turn
from tests.analysis.walks import codes, errors, pairs
from tests.joints.legs import WALK, measure, report_of, simulated, turned

SHANKS = WALK.wearing("left_shank", "right_shank")
SHUFFLE = Foot(stance_ratio=0.72, clearance_m=0.02)


@pytest.mark.parametrize(
    "gait",
    [Gait(), Gait(stride_length_m=0.35, cadence_steps_min=120, left=SHUFFLE, right=SHUFFLE)],
    ids=["usual", "shuffle"],
)
def test_two_shanks_give_the_timing_and_no_length(gait):
    simulation, signals = simulated(replace(SHANKS, gait=gait))
    report = report_of({place: turned(signal, (50, -120, 20)) for place, signal in signals.items()})
    assert (report.setup, report.feet_clock, len(report.bouts)) == ("shanks", "shared", 1)
    assert len(pairs(report, simulation.truth)) == len(report.strides) == len(simulation.truth.strides)
    assert np.abs(errors(report, simulation.truth, "end_s")).max() < 0.05
    assert np.abs(errors(report, simulation.truth, "foot_off_s")).max() < 0.05
    assert report.summary["cadence_steps_min"] == pytest.approx(gait.cadence_steps_min, abs=2)
    assert report.summary["double_support_ratio"] == pytest.approx(2 * gait.left.stance_ratio - 1, abs=0.04)
    assert {stride.length_m for stride in report.strides} == {report.bouts[0].speed_m_s} == {None}
    assert all(sensor.steps >= 10 for sensor in report.sensors)


def test_one_shank_gives_its_own_side():
    report = report_of(simulated()[1], ["right_shank"])
    assert report.summary["stance_ratio"] == pytest.approx(0.62, abs=0.02)
    assert "left shank" in measure(report, "stance_ratio", "left").reason


def test_turns_stairs_and_back_steps_are_not_steady():
    route = (Straight(12), Turn(-180, steps=4), Straight(8), Stairs(10), Straight(8), Backward(12))
    simulation, signals = simulated(replace(SHANKS, route=route))
    report = report_of(signals)
    assert [turn.angle_deg for turn in report.turns] == [pytest.approx(-180, abs=10)]
    kinds = [true.kind for found, true in pairs(report, simulation.truth) if found.excluded is None]
    assert kinds == ["forward"] * sum(stride.excluded is None for stride in report.strides)
    assert len(kinds) >= 10


def test_a_leg_that_swings_from_a_chair_is_not_walking():
    time_s = np.arange(2000) / 100
    angle, rate = 0.4 * np.sin(5 * time_s), 2 * np.cos(5 * time_s)
    acc = np.column_stack([9.81 * np.sin(angle) - 0.3 * 25 * angle, 0 * angle, 9.81 * np.cos(angle) + 0.3 * rate**2])
    report = report_of({"left_shank": analysis.Signal(time_s, acc, np.outer(np.degrees(rate), [0, -1, 0]))})
    assert not report.strides
    assert "no_walking" in codes(report.warnings)


def test_a_thigh_that_is_named_a_shank_gives_no_strides():
    signals = simulated()[1]
    report = report_of({"left_shank": signals["left_thigh"], "left_thigh": signals["left_shank"]})
    assert not report.strides
    assert "segments_swapped" in codes(report.warnings)
