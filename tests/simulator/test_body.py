import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.simulator import (
    DROPPED_FOOT,
    PLACEMENTS,
    STIFF_KNEE,
    Backward,
    Body,
    Freeze,
    Gait,
    Pause,
    Ramp,
    Seated,
    Sensor,
    ShoeOn,
    Sideways,
    SimulationError,
    Sitting,
    Slip,
    Stairs,
    Straight,
    Turn,
    Walk,
    random_walk,
    simulate,
    timed_up_and_go,
)
from tests.simulator.strapdown import PERFECT, navigate, position

pytestmark = pytest.mark.slow

EVEN = Gait(stride_length_cv=0, stride_time_cv=0)
EVENTFUL = (
    Seated(3, transfer_s=1.2),
    Straight(2),
    Freeze(1.5),
    Turn(90, steps=3),
    Freeze(1, kind="stepping"),
    Stairs(2),
)


def attitude(pose):
    lean = pose.lean.value if pose.lean else 0 * pose.yaw.value
    upper = Rotation.from_euler("ZXY", np.column_stack([pose.yaw.value, lean, -pose.pitch.value]))
    return upper * Rotation.from_rotvec(np.outer(pose.roll.value, (1, 0, 0)))


def cycle(simulation, side):
    contacts_s = [step.time_s for step in simulation.truth.steps if step.foot == side]
    return np.linspace(contacts_s[3], contacts_s[4], 101)


@pytest.mark.parametrize(
    ("placement", "carried"),
    [
        ("lower_back", "belt"),
        ("lower_back", "reading"),
        ("lower_back", "swinging"),
        ("left_shank", "belt"),
        ("right_thigh", "belt"),
    ],
)
def test_integrating_a_sensor_gives_its_true_path_and_attitude(placement, carried):
    walk = Walk(route=EVENTFUL, rate_hz=1000, trim_start_s=3.5, trim_end_s=1.5).wearing(placement, sensor=PERFECT)
    simulation = simulate(replace(walk, carried=carried))
    signal = simulation.signal(placement)
    pose = simulation.pose(placement, signal.time_s)
    true = attitude(pose)
    found, path = navigate(signal, true[0].as_euler("xyz", degrees=True))
    path += np.outer(signal.time_s, [pose.x_m.rate[0], pose.y_m.rate[0], pose.z_m.rate[0]])
    true_path = position(simulation, placement, signal.time_s, None)
    assert np.degrees((Rotation.from_matrix(found) * true[0] * true.inv()).magnitude()).max() < 0.05
    assert np.abs(path - (true_path - true_path[0])).max() < 0.02
    assert np.linalg.norm(path[-1]) > 1.5


@pytest.mark.parametrize(("height_m", "stride_m", "factor"), [(1.55, 1.3, 1.25), (1.9, 1.3, 1.25), (1.7, 0.9, 1.1)])
def test_the_back_rises_and_falls_as_on_a_stiff_leg(height_m, stride_m, factor):
    walk = Walk(
        gait=replace(EVEN, stride_length_m=stride_m),
        route=(Straight(24),),
        body=Body(height_m=height_m, pendulum_factor=factor),
    )
    simulation = simulate(walk)
    contacts_s = [step.time_s for step in simulation.truth.steps][2:-2]
    time_s = np.linspace(contacts_s[:-1], contacts_s[1:], 50, axis=1)
    height = position(simulation, "lower_back", time_s.ravel(), None)[:, 2].reshape(time_s.shape).mean(axis=0)
    rise_m = np.ptp(height)
    assert factor * 2 * np.sqrt(2 * 0.53 * height_m * rise_m - rise_m**2) == pytest.approx(stride_m / 2, rel=0.03)
    assert height.argmin() < 10 < 25 < height.argmax() < 35


def test_the_back_leans_over_the_standing_foot_and_the_other_hip_drops():
    simulation = simulate(Walk(gait=EVEN, route=(Straight(12),)))
    pose = simulation.pose("lower_back", cycle(simulation, "right"))
    assert pose.y_m.value[30] < -0.01 < 0.01 < pose.y_m.value[80]
    assert pose.roll.value[15] < -np.radians(1) < np.radians(1) < pose.roll.value[65]


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_usual_gait_has_the_published_joint_angles(reference_data, side):
    simulation = simulate(Walk(gait=EVEN, route=(Straight(12),)))
    angles = simulation.angles(cycle(simulation, side))
    rows = list(csv.DictReader((reference_data / "clinical" / "joint-angles.csv").read_text().splitlines()))
    for joint in ("hip", "knee", "ankle"):
        normal = [float(row["mean_deg"]) for row in rows if (row["group"], row["joint"]) == ("young", joint)]
        assert np.sqrt(np.mean((angles[f"{side}_{joint}_deg"] - normal) ** 2)) < 3.5


def test_the_gyroscopes_on_either_side_of_the_knee_give_its_true_angle():
    simulation = simulate(Walk(route=EVENTFUL, rate_hz=400).wearing(*PLACEMENTS, sensor=PERFECT))
    shank, thigh = simulation.signal("left_shank"), simulation.signal("left_thigh")
    rate = shank.gyr_deg_s[:, 1] - thigh.gyr_deg_s[:, 1]
    knee = simulation.angles(shank.time_s)["left_knee_deg"]
    assert np.abs(knee[0] + (np.cumsum(rate) - rate / 2) / 400 - knee).max() < 0.3
    assert 80 < knee[0] < 110
    assert abs(knee[-1]) < 2


@pytest.mark.parametrize("route", [(Straight(10), Turn(180), Straight(4)), EVENTFUL[:-1]])
def test_the_thigh_ends_near_the_hip(route):
    simulation = simulate(Walk(route=route))
    time_s = np.arange(0, simulation.duration_s, 0.02)
    top = position(simulation, "left_thigh", time_s, (-0.029, 0, 0.416))
    play_m = np.linalg.norm(top - position(simulation, "lower_back", time_s, (0.11, 0.08, -0.06)), axis=1)
    assert np.median(play_m) < 0.01
    assert play_m.max() < 0.08


def test_a_stiff_knee_and_a_dropped_foot_show_on_their_own_side():
    simulation = simulate(Walk(gait=replace(EVEN, left=STIFF_KNEE, right=DROPPED_FOOT), route=(Straight(12),)))
    left, right = (simulation.angles(cycle(simulation, side)) for side in ("left", "right"))
    assert left["left_knee_deg"].max() == pytest.approx(30, abs=1)
    assert right["right_knee_deg"].max() > 60
    assert right["right_ankle_deg"][85:].max() < -10 < left["left_ankle_deg"][85:].min()


def test_a_slipped_strap_turns_the_readings_and_leaves_the_leg_alone():
    walk = Walk(route=(Straight(8),))
    firm = simulate(walk.wearing("left_shank", sensor=PERFECT)).signal("left_shank")
    slipping = replace(PERFECT, slips=(Slip(4, (0, 0, 30)),))
    slipped = simulate(walk.wearing("left_shank", sensor=slipping)).signal("left_shank")
    before, after = firm.time_s < 4, firm.time_s > 4.2
    assert np.allclose(slipped.gyr_deg_s[before], firm.gyr_deg_s[before])
    assert np.allclose(
        Rotation.from_euler("z", 30, degrees=True).apply(slipped.gyr_deg_s[after]), firm.gyr_deg_s[after]
    )


@pytest.mark.parametrize("kind", ["trembling", "stepping"])
def test_a_freeze_shakes_every_sensor_and_gets_nowhere(kind):
    freeze = Freeze(4, kind=kind)
    route = (freeze, Straight(6), freeze, Straight(4), Turn(90, steps=3), freeze, Turn(90, steps=3))
    simulation = simulate(Walk(route=route).wearing(*PLACEMENTS))
    freezes = simulation.truth.freezes
    assert [(f.kind, f.situation) for f in freezes] == [(kind, "start"), (kind, "walking"), (kind, "turn")]
    assert [f.end_s - f.start_s for f in freezes] == pytest.approx([4] * 3, abs=0.5)
    start_s, end_s = freezes[1].start_s + 0.5, freezes[1].end_s - 0.5
    assert np.ptp(position(simulation, "lower_back", [start_s, end_s], None)[:, 0]) < 0.2
    for placement in PLACEMENTS:
        signal = simulation.signal(placement)
        within = (signal.time_s > start_s) & (signal.time_s < end_s)
        assert np.linalg.norm(signal.acc_m_s2[within].std(axis=0)) > 0.5
        if placement == "left_shank":
            strongest = np.abs(np.fft.rfft(signal.gyr_deg_s[within, 1])).argmax()
            low_hz, high_hz = (4, 6) if kind == "trembling" else (1, 3.5)
            assert low_hz < strongest / (end_s - start_s) < high_hz


def test_timed_up_and_go_runs_from_the_chair_to_the_chair():
    simulation = simulate(Walk(gait=EVEN, route=timed_up_and_go(1.3)).wearing("lower_back"))
    truth = simulation.truth
    assert [turn.angle_deg for turn in truth.turns] == [180, -180]
    time_s = np.arange(0, simulation.duration_s, 0.01)
    x_m, _, z_m = position(simulation, "lower_back", time_s, None).T
    assert np.ptp(x_m) - 0.4 == pytest.approx(3, abs=0.6)
    assert np.abs(x_m[-1] - x_m[0]) < 0.2
    assert z_m[[0, -1]] == pytest.approx(z_m.max() - 0.4, abs=0.05)
    moving_s = time_s[np.abs(simulation.pose("lower_back", time_s).pitch.rate) > np.radians(2)]
    assert (truth.tug.start_s, truth.tug.end_s) == pytest.approx(moving_s[[0, -1]], abs=0.1)
    assert simulate(Walk(route=(Seated(4), Straight(4)))).truth.tug is None


def test_a_phone_on_a_table_is_still_and_one_in_a_car_is_not():
    walk = Walk(route=(Pause(30),)).wearing("lower_back", sensor=PERFECT)
    table, car = (simulate(replace(walk, carried=where)).signal("lower_back") for where in ("table", "car"))
    assert np.allclose(table.acc_m_s2, (0, 0, 9.80665))
    assert 0.3 < car.acc_m_s2[:, 2].std() < 1
    with pytest.raises(SimulationError, match="Make the route a pause"):
        replace(walk, route=(Straight(4),), carried="car")


def test_a_phone_may_be_slow_uneven_and_without_a_gyroscope():
    walk = Walk(jitter=0.3).wearing("lower_back", sensor=Sensor(has_gyroscope=False, lost_share=0.1))
    simulation = simulate(replace(walk, rate_hz=25))
    signal = simulation.signal("lower_back")
    assert signal.gyr_deg_s is None
    assert len(signal.time_s) == pytest.approx(0.9 * 25 * simulation.duration_s, rel=0.03)
    assert 0 < np.diff(signal.time_s).min() < 0.025
    assert {step.foot for step in simulation.truth.steps} == {"left", "right"}


def test_more_sensors_change_nothing_in_the_shoes():
    walk = Walk(route=(Straight(6),))
    alone, among_seven = (simulate(w).signal("right") for w in (walk, walk.wearing(*PLACEMENTS)))
    assert np.array_equal(alone.acc_m_s2, among_seven.acc_m_s2)


ALL_PARTS = (
    *(ShoeOn(8), Sitting(12), Sideways(3), Sideways(2, to="right"), Backward(3), Pause(0.5), Straight(1), Pause(0.5)),
    *(
        Ramp(4, slope_deg=-15),
        Freeze(1),
        Freeze(1, kind="stepping", frequency_hz=2.5),
        Stairs(4, rise_m=-0.22),
        Seated(4),
        Turn(360, steps=5),
        Stairs(3),
    ),
)


@pytest.mark.parametrize("walk", [Walk(route=ALL_PARTS), Walk(route=()), *map(random_walk, (0, 1, 9, 19, 29, 39))])
def test_the_body_moves_within_reason_and_alike_in_any_piece_of_time(walk):
    simulation = simulate(walk)
    time_s = np.arange(0, simulation.duration_s, 0.04)
    for placement, most_m_s2 in (("lower_back", 30), ("left_thigh", 150)):
        whole = simulation.pose(placement, time_s).z_m.acceleration
        pieces = [simulation.pose(placement, piece).z_m.acceleration for piece in np.array_split(time_s, 5)]
        assert np.allclose(np.concatenate(pieces), whole, atol=1e-5)
        assert np.abs(whole).max() < most_m_s2
