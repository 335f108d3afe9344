"""The feet move, and take no step."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.simulator import Foot, Gait, Ramp, ShoeOn, Sitting, Straight, Tapping, Tremor, Walk, simulate
from tests.simulator.strapdown import HEEL, INSTEP, PERFECT, TOE, navigate, position

ACTIVITIES = [Tremor(2), Tapping(2, frequency_hz=4), Tapping(3, frequency_hz=1, using="heel"), Sitting(15), ShoeOn(8)]


def strongest_hz(values, rate_hz=100):
    return np.fft.rfftfreq(len(values), 1 / rate_hz)[np.abs(np.fft.rfft(values - values.mean())).argmax()]


@pytest.mark.parametrize("activity", ACTIVITIES, ids=repr)
def test_integrating_the_signals_follows_the_foot_through_an_activity(activity):
    gait = Gait(right=Foot(tremor_deg=1.5))
    simulation = simulate(
        Walk(gait=gait, route=(Ramp(2), activity, Straight(2)), left_sensor=None, right_sensor=PERFECT, rate_hz=1000)
    )
    signal = simulation.signal("right")
    # The foot trembles from the first sample, so it starts neither level nor at rest.
    start = simulation.pose("right", signal.time_s[:1], INSTEP)
    _, path = navigate(signal, np.degrees([start.roll.value[0], -start.pitch.value[0], start.yaw.value[0]]))
    path += np.outer(signal.time_s, [start.x_m.rate[0], start.y_m.rate[0], start.z_m.rate[0]])
    true_path = position(simulation, "right", signal.time_s, INSTEP)
    assert np.abs(path - (true_path - true_path[0])).max() < 0.02


@pytest.mark.parametrize("activity", ACTIVITIES, ids=repr)
def test_an_activity_holds_no_step_and_leaves_the_feet_where_they_were(activity):
    simulation = simulate(Walk(route=(Straight(4), activity, Straight(4))))
    (spell,) = simulation.truth.activities
    assert spell.end_s - spell.start_s == pytest.approx(activity.duration_s)
    assert len(simulation.truth.steps) == 10
    assert all(stride.end_s < spell.start_s or stride.start_s > spell.end_s for stride in simulation.truth.strides)
    for side in ("left", "right"):
        time_s = np.linspace(spell.start_s, spell.end_s - 1e-9, 2000)
        ends = np.array([position(simulation, side, time_s, end) for end in (HEEL, TOE)])
        assert ends[:, -1] == pytest.approx(ends[:, 0])
        assert ends[..., 2].min() > -0.009
        assert np.ptp(ends, axis=1).max() > 0.005


@pytest.mark.parametrize(
    "activity", [Tremor(10, frequency_hz=4.5, feet="left"), Tapping(10, frequency_hz=3, feet="left")], ids=repr
)
def test_only_the_chosen_foot_moves_and_at_the_chosen_frequency(activity):
    simulation = simulate(Walk(route=(activity,), left_sensor=PERFECT, right_sensor=PERFECT))
    assert strongest_hz(simulation.signal("left").gyr_deg_s[:, 1]) == pytest.approx(activity.frequency_hz, abs=0.2)
    assert not simulation.signal("right").gyr_deg_s.any()


@pytest.mark.parametrize(("using", "raised", "planted"), [("toe", TOE, HEEL), ("heel", HEEL, TOE)])
def test_tapping_raises_one_end_about_the_other(using, raised, planted):
    simulation = simulate(Walk(route=(Tapping(4, using=using, amplitude_deg=15),)))
    time_s = np.arange(0, simulation.duration_s, 0.01)
    assert position(simulation, "left", time_s, raised)[:, 2].max() == pytest.approx(0.057, rel=0.16)
    assert np.ptp(position(simulation, "left", time_s, planted), axis=0) == pytest.approx(0, abs=1e-9)


def test_a_sitter_keeps_the_feet_near_the_chair_and_holds_one_in_the_air():
    simulation = simulate(Walk(route=(Sitting(120),)))
    path = position(simulation, "right", np.arange(0, simulation.duration_s, 0.1), TOE)
    assert 0.2 < np.ptp(path[:, 0]) < 0.8
    assert (path[:, 2] > 0.05).sum() > 30


def test_a_rest_tremor_shakes_the_stance_and_leaves_the_strides_alone():
    calm = Walk(gait=Gait(stride_length_m=0.6, cadence_steps_min=60), route=(Straight(8),), left_sensor=PERFECT)
    shaky = simulate(replace(calm, gait=Gait(stride_length_m=0.6, cadence_steps_min=60, left=Foot(tremor_deg=2))))
    assert shaky.truth == simulate(calm).truth
    signal = shaky.signal("left")
    added_deg_s = np.abs(signal.gyr_deg_s - simulate(calm).signal("left").gyr_deg_s)[:, 1]
    for stride in [stride for stride in shaky.truth.strides if stride.foot == "left"]:
        assert added_deg_s[(signal.time_s > stride.start_s) & (signal.time_s < stride.foot_off_s)].max() > 20
        assert added_deg_s[(signal.time_s > stride.foot_off_s) & (signal.time_s < stride.end_s)].max() < 1e-9
