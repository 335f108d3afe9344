from dataclasses import replace

import numpy as np
import pytest

import analysis
from analysis.exclusion import Stretch
from analysis.joints import cross_check
from analysis.simulator import Gait, Sensor, Slip, Straight, timed_up_and_go
from tests.analysis.walks import codes
from tests.joints.legs import ALL_ANGLES, LEFT_LEG, WALK, errors_deg, measure, report_of, simulated, turned


def test_every_joint_follows_the_truth_in_any_mounting():
    simulation, signals = simulated()
    random = np.random.default_rng(1)
    report = report_of({place: turned(signal, random.normal(0, 100, 3)) for place, signal in signals.items()})
    errors = errors_deg(report, simulation)
    assert errors.keys() == ALL_ANGLES
    assert max(errors.values()) < 0.6
    assert not report.warnings
    assert not report.findings


def test_standing_sets_the_zero():
    simulation, signals = simulated()
    report = report_of(signals, LEFT_LEG)
    true_deg = simulation.angles(report.angles.time_s)["left_knee_deg"]
    assert np.nanmean(report.angles.joints["left_knee_deg"] - true_deg) == pytest.approx(0, abs=1)
    assert measure(report, "knee_swing_flexion_deg", "left").value == pytest.approx(62, abs=2)
    assert "right knee needs a gyroscope" in measure(report, "knee_range_deg", "right").reason
    assert all("angle in quiet standing" in curve.zero for curve in report.angle_curves)
    assert not any(each.key.startswith("hip") for each in report.metrics)


def test_without_standing_an_offset_gyroscope_is_survived_and_no_peak_is_given():
    sensor = Sensor(gyr_bias_deg_s=(2, -3, 2), lost_share=0.05)
    simulation, signals = simulated(replace(WALK.wearing(*LEFT_LEG, sensor=sensor), trim_start_s=3.5, trim_end_s=3.5))
    report = report_of(signals)
    assert max(errors_deg(report, simulation).values()) < 1.2
    assert "stand still" in measure(report, "knee_swing_flexion_deg", "left").reason
    assert measure(report, "knee_range_deg", "left").value == pytest.approx(62, abs=3)
    assert [curve.joint for curve in report.angle_curves if "no quiet standing" in curve.zero] == ["knee", "ankle"]


@pytest.mark.parametrize(
    "walk",
    [
        replace(WALK, gait=Gait(stride_length_m=0.8, cadence_steps_min=60), route=(Straight(12),)),
        replace(WALK, route=timed_up_and_go(1.3)),
    ],
    ids=["slow", "from a chair"],
)
def test_other_walks_give_every_angle_and_no_slip(walk):
    simulation, signals = simulated(walk)
    report = report_of(signals)
    errors = errors_deg(report, simulation)
    assert errors.keys() == ALL_ANGLES
    assert max(errors.values()) < 1.2
    assert codes(report.warnings) <= {"few_strides"}


@pytest.mark.parametrize(
    ("slip", "warned"),
    [(Slip(8, (0, 0, 60)), True), (Slip(8, (0, 25, 0)), True), (Slip(4, (0, 0, 20), duration_s=8), False)],
)
def test_a_strap_that_slips_or_creeps_is_followed(slip, warned):
    simulation, signals = simulated(replace(WALK.wearing(*LEFT_LEG), left_shank_sensor=Sensor(slips=(slip,))))
    report = report_of(signals)
    assert max(errors_deg(report, simulation).values()) < 2
    assert np.isfinite(report.angles.joints["left_knee_deg"]).mean() > 0.9
    assert ("sensor_slipped" in codes(report.warnings)) == warned


def test_rates_may_differ_and_a_gap_is_unknown():
    simulation, signals = simulated(replace(WALK.wearing(*LEFT_LEG), rate_hz=400))
    thigh = signals["left_thigh"]
    slow = thigh.take((np.arange(len(thigh.time_s)) % 8 == 0) & (np.abs(thigh.time_s - 8) > 0.5))
    report = report_of(signals | {"left_thigh": slow})
    time_s, joints = report.angles.time_s, report.angles.joints
    assert np.diff(time_s).min() == pytest.approx(0.01)
    assert np.isnan(joints["left_knee_deg"][np.abs(time_s - 8) < 0.5]).all()
    assert np.isfinite(joints["left_ankle_deg"]).all()
    assert max(errors_deg(report, simulation).values()) < 1


@pytest.mark.parametrize("sensor", [Sensor(late_start_s=1.37), Sensor(clock_offset_s=5000, late_start_s=0.1)])
def test_another_clock_is_matched(sensor):
    simulation, signals = simulated(replace(WALK.wearing(*LEFT_LEG), left_thigh_sensor=sensor))
    report = report_of(signals)
    assert errors_deg(report, simulation)["left_knee_deg"] < 1
    assert "joint_clock_recovered" in codes(report.warnings)


def test_a_clock_that_drifts_is_followed():
    simulation, signals = simulated(replace(WALK.wearing("left_thigh", "left_shank"), route=(Straight(180),)))
    thigh = signals["left_thigh"]
    report = report_of(signals | {"left_thigh": replace(thigh, time_s=thigh.time_s * 1.001)})
    assert errors_deg(report, simulation)["left_knee_deg"] < 1.2


def test_the_back_and_a_thigh_give_a_curve_that_starts_at_contact():
    report = report_of(simulated()[1], ("lower_back", "right_thigh"))
    (curve,) = report.angle_curves
    assert (curve.side, curve.joint, len(curve.mean_deg)) == ("right", "hip", 101)
    assert 45 <= np.argmin(curve.mean_deg) <= 60


@pytest.mark.parametrize("foot", ["left_foot", "right_foot"], ids=["its own strides", "the shank's"])
def test_an_excluded_stretch_is_in_no_curve(foot):
    places = ("left_thigh", "left_shank", foot)
    whole, part = (report_of(simulated()[1], places, exclude=out).angle_curves[0] for out in ([], [Stretch(5, 8)]))
    assert 3 <= part.stride_count <= whole.stride_count - 2
    assert 66 <= np.argmax(part.mean_deg) <= 78


def test_foot_and_shank_events_are_cross_checked():
    report = report_of(simulated()[1], LEFT_LEG)
    ends_s, offs_s = np.array([(stride.end_s, stride.foot_off_s) for stride in report.strides]).T
    time_s, unused = report.angles.time_s, np.zeros(len(ends_s))
    for late_s, expected in ((0.03, set()), (0.2, {"events_disagree"})):
        swings = cross_check.Swings(offs_s, ends_s + late_s, unused, unused, unused, unused)
        assert codes(cross_check.cross_check(report, "left", swings, time_s, time_s)) == expected


def test_a_sensor_left_on_the_table_gives_no_angle():
    signals = simulated()[1]
    time_s = signals["left_thigh"].time_s
    lying = analysis.Signal(time_s, np.tile([0, 0, 9.81], (len(time_s), 1)), np.zeros((len(time_s), 3)))
    report = report_of(signals | {"left_thigh": lying}, LEFT_LEG)
    assert report.angles.joints.keys() == {"left_ankle_deg"}
    assert "angles_withheld" in codes(report.warnings)
