"""The signals, integrated by methods that know nothing of the simulator, must give the truth back."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

from analysis.simulator import Backward, Foot, Gait, Pause, Ramp, Sideways, Stairs, Straight, Turn, Walk, simulate
from tests.simulator.strapdown import HEEL, INSTEP, PERFECT, TOE, navigate, position

pytestmark = pytest.mark.slow

ROUTE = (Straight(5), Turn(130, steps=3), Pause(0.5), Straight(3), Turn(-60, steps=3, radius_m=0.4), Straight(2))


def both(foot, length_m, cadence):
    return Gait(stride_length_m=length_m, cadence_steps_min=cadence, left=foot, right=foot)


GAITS = {
    "healthy": Gait(),
    "longest and quickest": both(Foot(stance_ratio=0.56, clearance_m=0.11), 1.8, 150),
    "slowest shuffle": both(Foot(stance_ratio=0.8, clearance_m=0.01), 0.1, 40),
    "toe first": both(Foot(stance_ratio=0.65, clearance_m=0.07, contact_angle_deg=-15), 0.7, 90),
    "flat": both(Foot(stance_ratio=0.7, clearance_m=0.03, contact_angle_deg=0), 0.5, 100),
    "dragged": both(Foot(stance_ratio=0.7, clearance_m=0), 0.3, 80),
}

feet = st.builds(
    Foot,
    stance_ratio=st.floats(0.52, 0.9),
    clearance_m=st.floats(0, 0.3),
    contact_angle_deg=st.none() | st.floats(-30, 40),
    foot_off_angle_deg=st.none() | st.floats(40, 75),
) | st.builds(Foot, clearance_m=st.floats(0, 0.3), foot_off_angle_deg=st.floats(0, 40))
gaits = st.builds(
    Gait,
    stride_length_m=st.floats(0.1, 1.8),
    cadence_steps_min=st.floats(40, 150),
    left=feet,
    right=feet,
    stride_length_cv=st.floats(0, 0.2),
    stride_time_cv=st.floats(0, 0.15),
)


@pytest.mark.parametrize("name", GAITS)
@pytest.mark.parametrize(
    ("side", "sensor"),
    [("left", PERFECT), ("right", replace(PERFECT, position_m=(0.03, -0.045, 0.04), mounting_deg=(100, -35, 160)))],
)
def test_integrating_the_signals_gives_the_true_strides(name, side, sensor):
    simulation = simulate(Walk(gait=GAITS[name], route=ROUTE, left_sensor=sensor, right_sensor=sensor, rate_hz=1000))
    signal = simulation.signal(side)
    attitude, path = navigate(signal, sensor.mounting_deg)
    heading_deg = np.degrees(np.unwrap(np.arctan2(attitude[:, 1, 0], attitude[:, 0, 0])))
    pitch_deg = np.degrees(np.arcsin(attitude[:, 2, 0]))

    strides = [stride for stride in simulation.truth.strides if stride.foot == side]
    assert len(strides) == {"left": 6, "right": 7}[side]
    for stride in strides:
        rest_s = (stride.foot_off_s - stride.start_s) * 0.4
        before, after = np.searchsorted(signal.time_s, [stride.start_s + rest_s, stride.end_s + rest_s])
        assert np.hypot(*(path[after] - path[before])[:2]) == pytest.approx(stride.length_m, abs=0.003)
        assert path[after] == pytest.approx([stride.x_m, stride.y_m, 0], abs=0.01)
        assert path[before:after, 2].max() - path[before, 2] == pytest.approx(stride.max_clearance_m, abs=0.002)
        assert heading_deg[after] - heading_deg[before] == pytest.approx(stride.turn_deg, abs=0.1)
        angles_deg = np.interp([stride.end_s, stride.foot_off_s], signal.time_s, pitch_deg)
        assert angles_deg == pytest.approx([stride.contact_angle_deg, -stride.foot_off_angle_deg], abs=0.1)
    assert heading_deg[-1] == pytest.approx(130 - 60, abs=0.1)


@pytest.mark.parametrize("name", GAITS)
def test_integrating_the_signals_gives_strides_aside_back_and_off_the_level(name):
    route = (
        Sideways(4, to="right"),
        Backward(3),
        Stairs(3),
        Ramp(4, slope_deg=-8),
        Pause(0.5),
        Stairs(3, rise_m=-0.2),
        Straight(2),
    )
    sensor = replace(PERFECT, position_m=(0.03, -0.045, 0.04), mounting_deg=(100, -35, 160))
    simulation = simulate(Walk(gait=GAITS[name], route=route, left_sensor=None, right_sensor=sensor, rate_hz=1000))
    signal = simulation.signal("right")
    _, path = navigate(signal, sensor.mounting_deg)
    assert {stride.kind for stride in simulation.truth.strides} == {"side", "back", "stairs", "forward"}
    for stride in simulation.truth.strides:
        rest_s = (stride.foot_off_s - stride.start_s) * 0.4
        before, after = np.searchsorted(signal.time_s, [stride.start_s + rest_s, stride.end_s + rest_s])
        way_m = path[after] - path[before]
        assert [np.hypot(*way_m[:2]), way_m[2]] == pytest.approx([stride.length_m, stride.rise_m], abs=0.003)
        assert path[after, :2] == pytest.approx([stride.x_m, stride.y_m], abs=0.02)


@settings(max_examples=30, phases=[Phase.generate], derandomize=True, deadline=None)
@given(gaits)
def test_any_walker_stays_above_the_floor_and_moves_without_a_jump(gait):
    simulation = simulate(Walk(gait=gait, route=(*ROUTE, Sideways(2), Backward(3))))
    time_s = np.arange(1.5, simulation.duration_s - 1.5, 0.002)
    for point in (HEEL, TOE):
        pose = simulation.pose("left", time_s, point)
        # The sole gives way on landing.
        assert -0.009 < pose.z_m.value.min() <= pose.z_m.value.max() < 0.7
        for curve in (pose.x_m, pose.y_m, pose.z_m):
            assert np.isfinite(curve.acceleration).all()
            assert np.abs(np.diff(curve.value)).max() <= 0.0025 * np.abs(curve.rate).max() + 1e-12


@pytest.mark.parametrize("contact_angle_deg", [-2, 0, 0.1, 0.5, 1, 3, 25])
def test_no_contact_angle_makes_a_spike_that_falls_between_the_samples(contact_angle_deg):
    simulation = simulate(
        Walk(
            gait=both(Foot(stance_ratio=0.62, clearance_m=0.07, contact_angle_deg=contact_angle_deg), 1.2, 105),
            route=(Straight(14),),
        )
    )
    height = simulation.pose("left", np.arange(0, simulation.duration_s, 0.01), INSTEP).z_m
    assert cumulative_trapezoid(height.acceleration, dx=0.01, initial=0) == pytest.approx(height.rate, abs=0.08)


def test_the_foot_rolls_over_a_toe_that_stays_in_place_and_lands_on_its_heel():
    simulation = simulate(Walk(route=(Straight(12),)))
    stride = next(stride for stride in simulation.truth.strides if stride.steady)
    push_off_s = np.linspace(stride.foot_off_s - 0.3, stride.foot_off_s, 50)
    toe, heel = (position(simulation, stride.foot, push_off_s, point) for point in (TOE, HEEL))
    assert np.ptp(toe, axis=0) == pytest.approx(0, abs=1e-9)
    assert heel[-1, 2] > 0.15

    swing_s = np.linspace(stride.foot_off_s + 0.02, stride.end_s, 50)
    toe, heel = (position(simulation, stride.foot, swing_s, point) for point in (TOE, HEEL))
    assert np.linalg.norm(toe - heel, axis=1) == pytest.approx(0.22)
    assert min(toe[:, 2].min(), heel[:-1, 2].min()) > 0
    assert heel[-1, 2] == pytest.approx(0, abs=1e-9)
    assert toe[-1, 2] > 0.05


def test_a_dragged_foot_covers_the_ground_without_leaving_it():
    simulation = simulate(Walk(gait=both(Foot(stance_ratio=0.7, clearance_m=0), 0.4, 80), route=(Straight(20),)))
    path = position(simulation, "left", np.arange(0, simulation.duration_s, 0.01), INSTEP)
    assert np.ptp(path[:, 2]) < 1e-9
    assert path[-1, 0] - path[0, 0] == pytest.approx(4, rel=0.03)


def test_the_dip_in_mid_swing_is_the_lowest_point_between_the_two_peaks():
    simulation = simulate(Walk(route=(Straight(12),)))
    stride = next(stride for stride in simulation.truth.strides if stride.steady)
    swing_s = stride.foot_off_s + (stride.end_s - stride.foot_off_s) * np.linspace(0.35, 0.85, 500)
    rise_m = position(simulation, stride.foot, swing_s, INSTEP)[:, 2] - INSTEP[2]
    assert min(rise_m[0], rise_m[-1]) > stride.min_clearance_m + 0.005
    assert stride.min_clearance_m == pytest.approx(rise_m.min(), abs=2e-4)


def test_a_healthy_stride_has_the_landmarks_of_a_real_one():
    """The ranges are those of healthy walkers in the gaitmap and Voisard recordings."""
    simulation = simulate(
        Walk(
            gait=Gait(stride_length_m=1.4, cadence_steps_min=110),
            route=(Straight(20),),
            left_sensor=PERFECT,
            rate_hz=1000,
        )
    )
    signal = simulation.signal("left")
    strides = [stride for stride in simulation.truth.strides if stride.steady and stride.foot == "left"]
    assert len(strides) >= 7
    for stride in strides:
        around = (signal.time_s > stride.foot_off_s - 0.3) & (signal.time_s < stride.end_s + 0.2)
        time_s, toe_up_deg_s = signal.time_s[around], -signal.gyr_deg_s[around, 1]
        pitch_deg = np.cumsum(toe_up_deg_s) / 1000
        assert time_s[toe_up_deg_s.argmin()] == pytest.approx(stride.foot_off_s, abs=0.02)
        assert 0 < stride.end_s - time_s[pitch_deg.argmax()] < 0.04
        assert -650 < toe_up_deg_s.min() < -400
        assert 280 < toe_up_deg_s.max() < 450
        assert -80 < pitch_deg.min() < -55
        assert 18 < pitch_deg.max() < 35
        impact = (signal.time_s > stride.end_s) & (signal.time_s < stride.end_s + 0.04)
        assert 25 < np.linalg.norm(signal.acc_m_s2[impact], axis=1).max() < 150
