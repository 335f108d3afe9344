import numpy as np
import pytest

import analysis
from analysis.simulator import Foot, Gait, Sensor, Walk
from tests.analysis.walks import analyzed, errors, with_signal

LIMP = Gait(
    stride_length_m=1.0,
    cadence_steps_min=90,
    left=Foot(stance_ratio=0.6, clearance_m=0.05),
    right=Foot(stance_ratio=0.7, clearance_m=0.07),
)


@pytest.mark.parametrize("gait", [Gait(), LIMP], ids=["even", "limping"])
def test_feet_on_one_clock_have_step_time_double_support_and_phase(gait):
    report, truth = analyzed(Walk(gait=gait))
    assert (report.feet_clock, report.clock_offset_s) == ("shared", None)
    assert np.abs(errors(report, truth, "step_time_s")).mean() < 0.015
    assert np.abs(errors(report, truth, "phase_deg")).mean() < 5
    assert np.abs(errors(report, truth, "double_support_s")).mean() < 0.06


@pytest.mark.parametrize("late_s", [0.3, 0.55, 1.11, 7.0])
def test_clock_of_a_sensor_that_was_started_late_is_recovered(late_s):
    report, _ = analyzed(Walk(right_sensor=Sensor(late_start_s=late_s)))
    together, _ = analyzed(Walk())
    assert (report.feet_clock, report.clock_offset_s) == ("recovered", pytest.approx(late_s, abs=0.02))
    for key in ("step_time_s", "double_support_s"):
        found, wanted = (
            np.nanmedian(np.array([getattr(s, key) for s in r.strides], float)) for r in (report, together)
        )
        assert found == pytest.approx(wanted, abs=0.01)
    assert [turn.steps for turn in report.turns] == [turn.steps for turn in together.turns]


def test_recovered_clock_of_a_limp_gives_double_support_but_no_step_time():
    report, _ = analyzed(Walk(gait=LIMP, right_sensor=Sensor(late_start_s=2.0)))
    assert report.feet_clock == "recovered"
    assert any(stride.double_support_s for stride in report.strides)
    assert not any(stride.step_time_s or stride.phase_deg for stride in report.strides)


def test_feet_of_two_different_walks_are_not_paired(recording):
    slower = with_signal(recording, lambda time_s, acc, gyr: (time_s * 1.04, acc, gyr))
    report = analysis.analyze(slower)
    assert report.feet_clock == "separate"
    assert not any(stride.step_time_s or stride.double_support_s or stride.phase_deg for stride in report.strides)
    assert len(report.bouts) == 1
