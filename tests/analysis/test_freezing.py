from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import analysis
from analysis.simulator import (
    Backward,
    Freeze,
    Gait,
    Pause,
    ShoeOn,
    Sideways,
    Sitting,
    Stairs,
    Straight,
    Tapping,
    Tremor,
    Turn,
    Walk,
    simulate,
)
from tests.analysis.walks import codes, columns_of

FEET, SHANKS, BACK = ("left_foot", "right_foot"), ("left_shank", "right_shank"), ("lower_back",)
PATIENT, GO = Gait(stride_length_m=0.7, cadence_steps_min=110), Straight(12)
TREMBLING, STEPPING = (GO, Freeze(5), GO), (GO, Freeze(5, kind="stepping"), GO)


@cache
def simulated(route, placements, gait=PATIENT):
    simulation = simulate(Walk(gait=gait, route=route, rate_hz=50).wearing(*placements))
    return {place: columns_of(simulation, place) for place in placements}, simulation.truth.freezes


def report_of(signals, change=lambda *columns: columns, **options):
    changed = {place: analysis.Signal(*change(*columns)) for place, columns in signals.items()}
    return analysis.analyze(analysis.Recording(changed), **options)


def no_gyroscope(time_s, acc, gyr):
    return time_s, acc, None


def assert_found(report, truth):
    """The simulated walker falters for two steps before the freeze itself."""
    (found,), (true,) = report.freezing, truth
    assert true.start_s - 2.5 < found.start_s < true.start_s + 1
    assert found.end_s == pytest.approx(true.end_s, abs=1)
    assert found.kind == true.kind


@pytest.mark.parametrize("placements", [FEET, SHANKS, BACK, ("left_thigh",)])
@pytest.mark.parametrize("gyroscope", [True, False])
def test_trembling_is_found_by_any_sensor(placements, gyroscope):
    signals, truth = simulated(TREMBLING, placements)
    report = report_of(signals) if gyroscope else report_of(signals, no_gyroscope)
    assert_found(report, truth)
    assert report.freezing[0].situation == ("walking" if gyroscope else None)
    assert report.summary["freeze_turn_count"] == (0 if gyroscope else None)


@pytest.mark.parametrize("placements", [FEET, SHANKS, ("left_foot",), ("right_shank",)])
def test_stepping_that_gets_nowhere_is_found(placements):
    signals, truth = simulated(STEPPING, placements)
    assert_found(report_of(signals), truth)


@pytest.mark.parametrize("kind", ["trembling", "stepping"])
def test_a_freeze_when_setting_off_is_at_a_start(kind):
    report = report_of(simulated((Freeze(5, kind=kind), GO), FEET)[0])
    assert [(freeze.kind, freeze.situation) for freeze in report.freezing] == [(kind, "start")]
    assert report.summary["freeze_start_count"] == 1


def test_a_turn_with_a_freeze_stays_out_of_the_turning_measures():
    route = (GO, Turn(90), Freeze(4, kind="stepping"), Turn(90), GO, Turn(180, steps=4, radius_m=0.3), GO)
    report = report_of(simulated(route, FEET)[0])
    assert [freeze.situation for freeze in report.freezing] == ["turn"]
    *frozen, free = report.turns
    assert {turn.excluded for turn in frozen} == {"freezing"}
    assert free.excluded is None
    assert report.summary["turn_duration_s"] == pytest.approx(free.duration_s)


def test_frozen_strides_stay_out_of_the_means():
    signals, (true,) = simulated(STEPPING, FEET)
    report = report_of(signals)
    inside = [stride for stride in report.strides if true.start_s < stride.end_s and stride.start_s < true.end_s]
    assert {stride.excluded for stride in inside} == {"freezing"}
    assert report.summary["stride_length_m"] == pytest.approx(PATIENT.stride_length_m, abs=0.04)


def test_the_share_frozen_is_of_the_walking_and_not_of_the_standing():
    report = report_of(simulated((Pause(20), GO, Freeze(5), GO), BACK)[0])
    walking_s = 2 * GO.steps * 60 / PATIENT.cadence_steps_min
    assert report.summary["freeze_share_pct"] == pytest.approx(100 * 5 / (5 + walking_s), abs=5)
    assert report.summary["freeze_longest_s"] == report.summary["freeze_time_s"] == pytest.approx(5, abs=1)


def test_the_finding_needs_no_steady_strides():
    report = report_of(simulated((Straight(6), Freeze(12), Straight(4)), FEET)[0])
    assert "few_strides" in codes(report.warnings)
    assert [(finding.code, finding.severity) for finding in report.findings] == [("suspected_freezing", "severe")]


def test_an_excluded_freeze_is_listed_but_not_counted():
    signals, (true,) = simulated(TREMBLING, FEET)
    report = report_of(signals, exclude=[analysis.Stretch(true.start_s, true.end_s)])
    assert [freeze.excluded for freeze in report.freezing] == ["excluded on request"]
    assert (report.summary["freeze_count"], report.summary["freeze_share_pct"]) == (0, 0)
    assert "suspected_freezing" not in codes(report.findings)


@pytest.mark.parametrize("gyroscope", [True, False])
def test_without_walking_there_is_no_count(gyroscope):
    signals, _ = simulated((Tremor(8, amplitude_deg=4),), FEET)
    report = report_of(signals) if gyroscope else report_of(signals, no_gyroscope)
    count = next(measure for measure in report.metrics if measure.key == "freeze_count")
    assert (report.freezing, count.value, count.reason) == ((), None, "No walking was found.")


@pytest.mark.parametrize(
    "route",
    [
        (GO, Pause(1), GO, Pause(4), GO),
        (GO, Tremor(6), GO),
        (GO, Tapping(6), GO),
        (GO, Sitting(8), GO),
        (GO, Stairs(8), Straight(2), Stairs(8, rise_m=-0.17), GO),
        (GO, Sideways(6), GO, Backward(6), GO),
        (GO, Turn(180, steps=14, radius_m=0.2), GO),
        (GO, Turn(90, steps=6, radius_m=0.2), GO, Turn(45, steps=3, radius_m=0), GO),
    ],
    ids=["stops", "rest tremor", "tapping", "sitting", "stairs", "side and back", "slow turn", "corners"],
)
def test_these_are_no_freeze(route):
    signals, _ = simulated(route, FEET)
    alone = [report_of({place: signals[place]}) for place in FEET]
    for report in (report_of(signals), report_of(signals, no_gyroscope), *alone):
        assert (report.freezing, report.summary["freeze_count"]) == ((), 0)


def test_putting_shoes_on_is_no_freeze():
    signals, _ = simulated((GO, ShoeOn(8), GO), FEET)
    for worn in (FEET, FEET[:1], FEET[1:]):
        assert report_of({place: signals[place] for place in worn}).freezing == ()


def test_quick_tapping_between_two_walks_is_no_freeze():
    signals, _ = simulated((GO, Tapping(6, frequency_hz=3), GO), FEET, Gait(stride_length_m=1.3, cadence_steps_min=110))
    assert report_of(signals).freezing == ()


def test_tapping_by_the_only_shoe_is_no_freeze():
    signals, _ = simulated((GO, Tapping(6), GO), ("left_foot",), Gait(stride_length_m=1.3, cadence_steps_min=110))
    assert report_of(signals).freezing == ()


def test_the_back_finds_stepping_that_leaves_nothing_of_a_brisk_walk():
    signals, (true,) = simulated(STEPPING, BACK, Gait(stride_length_m=1.3, cadence_steps_min=110))
    (found,) = report_of(signals).freezing
    assert (found.start_s, found.end_s) == pytest.approx((true.start_s, true.end_s), abs=1.5)


@pytest.mark.parametrize("placements", [FEET, SHANKS, BACK])
@pytest.mark.parametrize("steps_min", [165, 200])
@pytest.mark.parametrize("runs_s", [[(20, 24)], [(10, 35), (45, 70)]], ids=["a dash", "a walk between two runs"])
def test_running_is_no_freeze(placements, steps_min, runs_s):
    """A walk played faster stands for a run: it turns the limbs faster by that factor, and jolts by its square."""
    signals, _ = simulated((Straight(140),), placements, Gait(stride_length_m=1.3, cadence_steps_min=105))

    def running(time_s, acc, gyr):
        share = sum(np.interp(time_s, [start, start + 1, end - 1, end], [0, 1, 1, 0]) for start, end in runs_s)
        pace = (1 + share * (steps_min / 105 - 1))[:, None]
        return np.cumsum(np.gradient(time_s) / pace[:, 0]), acc[0] + (acc - acc[0]) * pace**2, gyr * pace

    assert report_of(signals, running).freezing == ()


def test_quick_small_steps_are_no_run_and_hide_no_freeze():
    signals, _ = simulated(
        (Straight(40), Freeze(6, kind="stepping"), GO), FEET, Gait(stride_length_m=0.6, cadence_steps_min=140)
    )
    assert len(report_of(signals, lambda time_s, acc, gyr: (time_s / 1.2, acc, gyr * 1.2)).freezing) == 1


def test_a_steady_shuffle_is_no_freeze():
    assert (
        report_of(
            simulated((Straight(40),), (*FEET, *BACK), Gait(stride_length_m=0.2, cadence_steps_min=135))[0]
        ).freezing
        == ()
    )


def test_the_way_a_sensor_is_turned_changes_nothing():
    signals, _ = simulated(STEPPING, SHANKS)
    turn = Rotation.random(rng=1).apply
    assert report_of(signals, lambda t, acc, gyr: (t, turn(acc), turn(gyr))).freezing == report_of(signals).freezing


def test_a_slow_phone_with_a_gap_finds_the_freeze_and_none_in_the_gap():
    signals, truth = simulated(TREMBLING, BACK)

    def thinned(time_s, acc, gyr):
        kept = (np.arange(len(time_s)) % 2 == 0) & ((time_s < 17) | (time_s > 19))
        return time_s[kept], acc[kept], None

    assert_found(report_of(signals, thinned), truth)


def test_a_shoe_on_a_clock_of_its_own_has_its_frozen_strides_marked():
    signals, truth = simulated(STEPPING, FEET)
    time_s, acc, gyr = signals["right_foot"]
    report = report_of({**signals, "right_foot": (time_s[75:] + 5000, acc[75:], gyr[75:])})
    assert_found(report, truth)
    late_s, (freeze,) = time_s[75], report.freezing
    right = [stride for stride in report.strides if stride.foot == "right"]
    inside = [
        each
        for each in right
        if freeze.start_s + 0.1 < each.end_s + late_s and each.start_s + late_s < freeze.end_s - 0.1
    ]
    assert inside
    assert [stride for stride in right if stride.excluded == "freezing"] == inside


@pytest.mark.parametrize("name", ["daphnet/s02r01_1", "stanford_fog/pt6_visit6_trial4"])
def test_rated_freezes_of_two_seconds_and_more_are_found(reference_data, name):
    walk = reference_data / "data" / name
    report = analysis.analyze(analysis.read([path for path in walk.glob("*.csv") if not path.name.startswith("ref_")]))
    rated = np.loadtxt(walk / "ref_freezing.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    for start_s, end_s in rated[rated[:, 1] - rated[:, 0] >= 1.9]:
        assert any(freeze.start_s < end_s and start_s < freeze.end_s for freeze in report.freezing)
    assert 0 < report.summary["freeze_time_s"] < 1.5 * np.diff(rated).sum()
