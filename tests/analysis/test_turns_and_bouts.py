import pytest

from analysis.simulator import Foot, Gait, Pause, Sensor, Straight, Turn, Walk
from tests.analysis.walks import analyzed, even_gait, pairs

SHUFFLE = even_gait(0.3, 110, Foot(stance_ratio=0.72, clearance_m=0.02))


@pytest.mark.parametrize(
    ("gait", "turn"),
    [
        (Gait(), Turn(180, steps=4)),
        (Gait(), Turn(-90, steps=4, radius_m=1.0)),
        (Gait(), Turn(360, steps=10)),
        (SHUFFLE, Turn(-180, steps=16)),
        (SHUFFLE, Turn(180, steps=50, radius_m=0.6)),
    ],
    ids=["about", "corner", "full circle", "en bloc", "in fifty steps"],
)
def test_turn_has_its_angle_steps_and_rate(gait, turn):
    report, truth = analyzed(Walk(gait=gait, route=(Straight(12), turn, Straight(12))))
    (found,), (true,) = report.turns, truth.turns
    assert found.angle_deg == pytest.approx(turn.angle_deg, abs=3)
    assert found.steps == pytest.approx(turn.steps, abs=2)
    assert found.rate_deg_s == pytest.approx(true.rate_deg_s, rel=0.15)
    assert found.duration_s == pytest.approx(found.end_s - found.start_s, abs=1e-3)


def test_one_foot_gives_a_turns_angle_but_cannot_count_its_steps():
    (turn,) = analyzed(Walk(route=(Straight(12), Turn(180, steps=5), Straight(12)), left_sensor=None))[0].turns
    assert (turn.angle_deg, turn.steps) == (pytest.approx(180, abs=3), None)


def test_left_then_right_is_two_turns():
    report, _ = analyzed(
        Walk(route=(Straight(8), Turn(90, steps=4, radius_m=0.8), Turn(-90, steps=4, radius_m=0.8), Straight(8)))
    )
    assert [turn.angle_deg > 0 for turn in report.turns] == [True, False]


def test_path_from_above_is_that_of_the_walk():
    route = (Straight(12), Turn(90, steps=3, radius_m=0.6), Straight(12), Turn(-135, steps=4), Straight(12))
    report, truth = analyzed(Walk(route=route, left_sensor=Sensor(mounting_deg=(10, 80, -120))))
    for found, true in pairs(report, truth):
        assert (found.x_m, found.y_m) == pytest.approx((true.x_m, true.y_m), abs=0.4)


def test_a_stop_parts_two_bouts():
    report, _ = analyzed(
        Walk(gait=Gait(stride_length_m=1.2, cadence_steps_min=100), route=(Straight(20), Pause(5), Straight(30)))
    )
    first, second = report.bouts
    assert second.start_s - first.end_s > 5
    assert first.stride_count + second.stride_count == len(report.strides)
    assert (second.speed_m_s, second.cadence_steps_min) == pytest.approx((1.0, 100), rel=0.05)
    assert second.distance_m == pytest.approx(30 * 0.6, rel=0.08)


def test_to_and_fro_in_a_small_room_still_has_means():
    report, _ = analyzed(
        Walk(gait=Gait(stride_length_m=1.0, cadence_steps_min=100), route=(Straight(5), Turn(180, steps=4)) * 8)
    )
    assert report.summary["stride_length_m"] == pytest.approx(1.0, abs=0.08)
