"""A walk comes out as it was described."""

import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from analysis.simulator import Foot, Gait, Pause, Sensor, SimulationError, Straight, Turn, Walk, simulate
from tests.simulator.strapdown import PERFECT

EVEN = Gait(stride_length_m=1.2, cadence_steps_min=100, stride_length_cv=0, stride_time_cv=0)


def steady(gait, steps=40, foot=None):
    strides = simulate(Walk(gait=gait, route=(Straight(steps),))).truth.strides
    return [stride for stride in strides if stride.steady and foot in (None, stride.foot)]


@pytest.mark.parametrize(("length_m", "cadence"), [(0.1, 40), (0.1, 150), (0.7, 95), (1.8, 40), (1.8, 150)])
def test_each_foot_keeps_its_own_stance_and_clearance(length_m, cadence):
    left, right = Foot(stance_ratio=0.7, clearance_m=0.03), Foot(stance_ratio=0.6, clearance_m=0.09)
    gait = replace(EVEN, stride_length_m=length_m, cadence_steps_min=cadence, left=left, right=right)
    strides = steady(replace(gait, step_length_ratio=0.7))
    assert len(strides) == 36
    for stride in strides:
        foot, cycle_s = gait.foot(stride.foot), stride.end_s - stride.start_s
        assert stride.length_m == pytest.approx(length_m)
        assert cycle_s == pytest.approx(120 / cadence)
        assert (stride.foot_off_s - stride.start_s) / cycle_s == pytest.approx(foot.stance_ratio)
        assert stride.max_clearance_m == pytest.approx(foot.clearance_m, abs=0.001)


def test_step_length_ratio_sets_how_far_each_foot_passes_the_other():
    strides = steady(replace(EVEN, step_length_ratio=0.5))
    passes_m = {b.foot: b.x_m - a.x_m for a, b in pairwise(strides)}
    assert passes_m == pytest.approx({"left": 0.4, "right": 0.8})


def test_variability_is_as_asked():
    strides = steady(Gait(stride_length_cv=0.08, stride_time_cv=0.05), steps=2400, foot="left")
    lengths_m = np.array([stride.length_m for stride in strides])
    cycles_s = np.array([stride.end_s - stride.start_s for stride in strides])
    assert lengths_m.std() / lengths_m.mean() == pytest.approx(0.08, rel=0.08)
    assert cycles_s.std() / cycles_s.mean() == pytest.approx(0.05, rel=0.08)


def test_clearances_belong_to_their_strides_all_through_a_long_walk():
    simulation = simulate(Walk(gait=Gait(stride_length_cv=0.1), route=(Straight(2100),), right_sensor=None))
    for stride in simulation.truth.strides[::50] + simulation.truth.strides[498:503]:
        height_m = simulation.pose("left", np.linspace(stride.foot_off_s, stride.end_s, 200), (0.14, 0, 0.06)).z_m.value
        assert stride.max_clearance_m == pytest.approx(height_m.max() - 0.06, abs=3e-4)


def test_strides_shrink_by_the_drift():
    strides = steady(replace(EVEN, length_drift=-0.5), steps=400)
    assert [strides[0].length_m, strides[-1].length_m] == pytest.approx([1.2, 0.6], abs=0.01)


@pytest.mark.parametrize(("angle_deg", "radius_m"), [(180, 0), (-90, 1.5), (360, 0.5)])
def test_a_turn_takes_its_steps_and_ends_where_geometry_says(angle_deg, radius_m):
    truth = simulate(
        Walk(gait=EVEN, route=(Straight(6), Turn(angle_deg, steps=9, radius_m=radius_m), Straight(6)))
    ).truth
    (turn,) = truth.turns
    assert sum(turn.start_s < step.time_s <= turn.end_s for step in truth.steps) == turn.steps == 9
    assert all(turn.start_s < stride.end_s <= turn.end_s for stride in truth.strides if stride.turn_deg)
    assert {stride.kind for stride in truth.strides} == {"forward", "turn"}
    for foot in ("left", "right"):
        assert sum(stride.turn_deg for stride in truth.strides if stride.foot == foot) == pytest.approx(angle_deg)

    heading = np.exp(1j * np.radians(angle_deg))
    last_step_m = radius_m * np.radians(abs(angle_deg)) / 8
    expected = 3.6 + np.sign(angle_deg) * radius_m * 1j * (1 - heading) + (last_step_m + 3.6) * heading
    between_the_feet = np.mean([complex(stride.x_m, stride.y_m) for stride in truth.strides[-2:]])
    assert between_the_feet == pytest.approx(expected, abs=0.07)


def test_no_stride_spans_a_pause_and_the_feet_are_still_in_it():
    simulation = simulate(Walk(gait=EVEN, route=(Straight(6), Pause(10), Straight(6)), left_sensor=PERFECT))
    assert len(simulation.truth.steps) == 14
    assert [stride.end_s - stride.start_s for stride in simulation.truth.strides] == pytest.approx([1.2] * 10)
    signal = simulation.signal("left")
    pause = np.abs(signal.time_s - simulation.truth.steps[6].time_s - 5) < 4.5
    assert np.abs(signal.gyr_deg_s[pause]).max() < 1e-9


def test_a_trimmed_recording_is_the_middle_of_the_whole_one():
    walk = Walk(left_sensor=PERFECT, right_sensor=None)
    whole, part = simulate(walk), simulate(replace(walk, trim_start_s=6.3, trim_end_s=7))
    assert part.duration_s == pytest.approx(whole.duration_s - 13.3, abs=0.011)
    signal = part.signal("left")
    assert signal.time_s[0] == 0
    assert np.allclose(signal.acc_m_s2, whole.signal("left").acc_m_s2[630 : 630 + len(signal.time_s)], atol=1e-6)
    inside = [s for s in whole.truth.strides if s.start_s >= 6.3 and s.end_s <= whole.duration_s - 7]
    assert [s.start_s + 6.3 for s in part.truth.strides] == pytest.approx([s.start_s for s in inside])
    assert {stride.foot for stride in part.truth.strides} == {"left"}


def test_a_standing_sensor_reads_gravity_with_its_bias_and_noise():
    # Turned a quarter about x, the sensor has its y axis up.
    sensor = Sensor(
        position_m=(0.1, 0, 0.05),
        mounting_deg=(90, 0, 0),
        acc_noise_m_s2=0.2,
        gyr_noise_deg_s=2.0,
        acc_bias_m_s2=(0.1, 0, -0.3),
        gyr_bias_deg_s=(1, -2, 3),
    )
    simulation = simulate(Walk(route=(Pause(20),), left_sensor=sensor, rate_hz=1000))
    signal = simulation.signal("left")
    assert signal.acc_m_s2.mean(axis=0) == pytest.approx([0.1, 9.807, -0.3], abs=0.01)
    assert signal.gyr_deg_s.mean(axis=0) == pytest.approx([1, -2, 3], abs=0.05)
    assert signal.acc_m_s2.std(axis=0) == pytest.approx(0.2, rel=0.03)
    assert signal.gyr_deg_s.std(axis=0) == pytest.approx(2, rel=0.03)
    assert simulation.truth.steps == simulation.truth.strides == ()


def test_jittered_samples_are_in_order_and_taken_at_their_time_stamps():
    walk = Walk(route=(Straight(8),), left_sensor=PERFECT)
    uneven = simulate(replace(walk, rate_hz=50, jitter=0.45)).signal("left")
    fine = simulate(replace(walk, rate_hz=1000)).signal("left")
    assert 0 < np.diff(uneven.time_s).min() < 0.008
    assert uneven.gyr_deg_s[:, 1] == pytest.approx(np.interp(uneven.time_s, fine.time_s, fine.gyr_deg_s[:, 1]), abs=1)


def test_the_seed_decides_everything():
    first, again, other = (simulate(Walk(route=(Straight(8),), jitter=0.2, seed=seed)) for seed in (1, 1, 2))
    assert first.truth == again.truth != other.truth
    assert np.array_equal(first.signal("left").acc_m_s2, again.signal("left").acc_m_s2)
    assert not np.array_equal(first.signal("left").acc_m_s2[:50], first.signal("right").acc_m_s2[:50])


def test_a_signal_is_made_in_less_memory_than_it_fills():
    simulation = simulate(Walk(route=(Straight(1200),), rate_hz=1000))
    tracemalloc.start()
    try:
        samples = sum(len(chunk.time_s) for chunk in simulation.chunks("left"))
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < samples * 7 * 8 / 2


@pytest.mark.parametrize(
    ("describe", "message"),
    [
        (lambda: Gait(stride_length_m=130), "stride length in metres is 130"),
        (lambda: Gait(cadence_steps_min=float("nan")), "cadence"),
        (lambda: Turn(360, steps=2), "turn in 2 steps"),
        (lambda: Turn(180, steps=3, radius_m=5), "radius and steps"),
        (lambda: Walk(left_sensor=None, right_sensor=None), "Nothing has a sensor"),
        (lambda: simulate(Walk(trim_start_s=100)), "Trim less"),
        (lambda: simulate(Walk(left_sensor=None)).signal("left"), "no sensor"),
    ],
)
def test_an_impossible_walk_is_refused(describe, message):
    with pytest.raises(SimulationError, match=message):
        describe()
