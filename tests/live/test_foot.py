"""A shoe followed live, against the simulator's truth."""

import subprocess
import sys
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from analysis import RecordingError
from analysis.live import LiveAnalyzer, saving
from analysis.simulator import (
    Foot,
    Gait,
    Pause,
    Ramp,
    Sensor,
    ShoeOn,
    Sitting,
    Stairs,
    Straight,
    Tapping,
    Tremor,
    Turn,
    Walk,
    simulate,
)
from tests.analysis.walks import columns_of, pairs

ROUTE = (Straight(22),)


@cache
def walked(route=ROUTE, **options):
    """The left foot's samples, and its true strides."""
    simulation = simulate(Walk(route=route, right_sensor=None, **options))
    truth = [stride for stride in simulation.truth.strides if stride.foot == "left"]
    return columns_of(simulation, "left_foot"), truth


def followed(samples, cuts=(), restoring=False):
    analyzer, strides = LiveAnalyzer("left_foot"), []
    for first, stop in pairwise([0, *cuts, len(samples[0])]):
        strides += analyzer.push(*(each[first:stop] for each in samples))
        analyzer = LiveAnalyzer.restore(analyzer.save()) if restoring else analyzer
    return strides + analyzer.finish()


def matched(strides, truth):
    return pairs(SimpleNamespace(strides=strides), SimpleNamespace(strides=truth))


def length_errors_m(strides, truth):
    return np.array([found.length_m - true.length_m for found, true in matched(strides, truth) if found.length_m])


def without(samples, first_s, last_s):
    return tuple(each[(samples[0] < first_s) | (samples[0] > last_s)] for each in samples)


WALKS = {
    "plain": {},
    "upside down and askew": {"left_sensor": Sensor(mounting_deg=(170, 40, -100))},
    "50 Hz": {"rate_hz": 50},
    "1000 Hz": {"rate_hz": 1000},
    "uneven times": {"jitter": 0.3, "left_sensor": Sensor(lost_share=0.03)},
    "gyroscope offset": {"left_sensor": Sensor(gyr_bias_deg_s=(6, -9, 4))},
    "start in mid-walk": {"trim_start_s": 4.3},
    "slow": {"gait": Gait(stride_length_m=0.7, cadence_steps_min=56)},
    "slow, with long strides": {"gait": Gait(stride_length_m=1.1, cadence_steps_min=60)},
    "shuffling": {"gait": Gait(stride_length_m=0.25, cadence_steps_min=125, left=Foot(clearance_m=0.02))},
    "with a turn and a stop": {"route": (Straight(6), Turn(180), Straight(6), Pause(6), Straight(6))},
}


@pytest.mark.parametrize("name", WALKS)
def test_strides_are_found_and_measured(name):
    samples, truth = walked(**WALKS[name])
    strides = followed(samples)
    errors_m = length_errors_m(strides, truth)
    assert len(errors_m) >= len(truth) - 1 >= 7
    assert len(strides) == len(matched(strides, truth))
    assert np.sqrt(np.mean(errors_m**2)) < 0.03 * np.mean([true.length_m for true in truth])


def test_a_stride_comes_out_within_0_4_s_of_its_contact():
    samples, truth = walked()
    analyzer, delays_s = LiveAnalyzer("left_foot"), []
    for first in range(0, len(samples[0]), 10):
        chunk = [each[first : first + 10] for each in samples]
        delays_s += [chunk[0][-1] - true.end_s for _, true in matched(analyzer.push(*chunk), truth)]
    assert len(delays_s) == len(truth)
    assert max(delays_s) < 0.4


def test_gyroscope_offset_is_learnt_from_a_walker_who_never_stands():
    samples, truth = walked(trim_start_s=4.3, left_sensor=Sensor(gyr_bias_deg_s=(5, -10, 0)))
    errors_m = length_errors_m(followed(samples), truth)[2:]
    assert len(errors_m) >= 5
    assert np.abs(errors_m).max() < 0.03


def test_the_ios_sign_changes_no_length_or_time():
    (time_s, acc, gyr), _ = walked()
    plain, flipped = (
        [(stride.end_s, stride.length_m) for stride in followed((time_s, sign * acc, gyr))] for sign in (1, -1)
    )
    np.testing.assert_allclose(flipped, plain, atol=0.005)


def test_times_are_on_the_sensors_own_clock():
    (time_s, acc, gyr), _ = walked()
    plain, epoch = ([stride.end_s - at_s for stride in followed((time_s + at_s, acc, gyr))] for at_s in (0, 1.8e9))
    np.testing.assert_allclose(epoch, plain, atol=0.005)


def test_turns_and_stairs_are_not_steady_walking():
    samples, truth = walked((Straight(6), Turn(180), Straight(6), Stairs(10), Straight(3)))
    found = matched(followed(samples), truth)
    assert {stride.kind for stride, _ in found} == {"forward", "turn", "stairs"}
    assert np.mean([stride.kind == true.kind for stride, true in found]) > 0.85
    assert all(stride.excluded for stride, _ in found if stride.kind != "forward")
    assert sum(stride.excluded is None for stride, _ in found) >= 4


@pytest.mark.parametrize(
    "slope", [Ramp(14, slope_deg=-7), Ramp(14, slope_deg=-3), Ramp(14, slope_deg=5), Stairs(14)], ids=str
)
def test_a_slope_is_not_taken_for_a_lag(slope):
    samples, truth = walked((slope, Straight(6)))
    strides = followed(samples)
    assert all(stride.length_m for stride in strides)
    errors_m = length_errors_m(strides, truth)
    assert len(errors_m) >= 8
    assert np.abs(errors_m).max() < 0.04


@pytest.mark.parametrize(
    "activity", [Sitting(40), Tapping(8), Tapping(8, using="heel"), Tremor(8), ShoeOn(15)], ids=str
)
def test_moving_without_walking_gives_no_strides(activity):
    samples, truth = walked((activity, Pause(5), Straight(8)))
    strides = followed(samples)
    assert len(strides) == len(matched(strides, truth)) == len(truth)


def test_a_clipped_signal_gives_times_but_no_lengths():
    samples, truth = walked(left_sensor=Sensor(gyr_range_deg_s=250))
    strides = followed(samples)
    assert len(matched(strides, truth)) >= len(truth) - 1
    assert [stride.length_m for stride in strides[1:-1]] == [None] * (len(strides) - 2)


def test_a_stride_over_a_gap_has_no_length_and_says_why():
    samples, truth = walked()
    cut = truth[5]
    strides = followed(without(samples, cut.start_s + 0.4, cut.start_s + 0.7))
    assert [(true, found.excluded) for found, true in matched(strides, truth) if found.length_m is None] == [
        (cut, "gap")
    ]
    assert len(strides) == len(truth)


@pytest.mark.parametrize("seed", range(8))
def test_no_gap_gives_a_wrong_length(seed):
    samples, truth = walked()
    random = np.random.default_rng(seed)
    first_s = random.uniform(5, 8)
    strides = followed(without(samples, first_s, last_s := first_s + random.uniform(0.12, 2.5)))
    assert np.abs(length_errors_m(strides, truth)).max() < 0.06
    assert len(strides) == len(matched(strides, truth)) >= len(truth) - 5
    for stride in strides:
        if stride.start_s < first_s and last_s < stride.end_s:
            assert (stride.length_m, stride.excluded) == (None, "gap")


def spoilt(samples, random):
    """With absurd values, stray stamps, a gap and a block that is sent again."""
    rows = np.column_stack(without(samples, 7.0, 7.3))
    for value in (np.nan, np.inf, -1e300, 1e9):
        for column in range(7):
            rows[random.integers(len(rows)), column] = value
    again = random.integers(200, len(rows))
    rows = np.concatenate([rows[:again], rows[again - 50 :]])
    return rows[:, 0], rows[:, 1:4], rows[:, 4:]


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 9))])
def test_strides_do_not_depend_on_chunks_or_on_saving(seed):
    random = np.random.default_rng(seed)
    samples, truth = walked(**WALKS[("with a turn and a stop", "1000 Hz", "start in mid-walk")[seed % 3]])
    samples = spoilt(samples, random)
    whole = followed(samples)
    assert len(matched(whole, truth)) >= len(truth) - 2
    singly = random.integers(len(samples[0]) - 100) + np.arange(100)
    cuts = np.sort([*random.integers(len(samples[0]), size=150), *singly])
    assert followed(samples, cuts) == whole
    assert followed(samples, cuts, restoring=True) == whole


def test_the_state_itself_does_not_depend_on_chunks():
    samples, _ = walked(**WALKS["uneven times"])
    at_once, singly = LiveAnalyzer("left_foot"), LiveAnalyzer("left_foot")
    at_once.push(*(each[:700] for each in samples))
    for i in range(700):
        singly.push(*(each[i : i + 1] for each in samples))
        singly = LiveAnalyzer.restore(singly.save())
    assert singly.save() == at_once.save()


def test_a_clock_that_begins_again_is_followed():
    samples, truth = walked()
    assert len(followed([np.concatenate([each, each]) for each in samples])) >= 2 * len(truth) - 1


@pytest.mark.parametrize("seed", range(3))
def test_noise_raises_nothing_and_leaves_the_analyser_fit(seed):
    (time_s, acc, gyr), truth = walked()
    random = np.random.default_rng(seed)
    analyzer = LiveAnalyzer("left_foot")
    for block, size in enumerate(10 ** random.uniform(-3, 3, 6)):
        analyzer.push(np.arange(300) / 100 + 3 * block, *random.normal(0, size, (2, 300, 3)))
    errors_m = length_errors_m(analyzer.push(time_s + 20, acc, gyr), [shifted(true, 20) for true in truth])
    assert len(errors_m) >= len(truth) - 3
    assert np.abs(errors_m).max() < 0.06


def shifted(true, by_s):
    return SimpleNamespace(foot="left", start_s=true.start_s + by_s, end_s=true.end_s + by_s, length_m=true.length_m)


@pytest.mark.parametrize(
    ("options", "most_bytes"),
    [({"route": (Straight(70), Pause(15))}, 13_000), ({"rate_hz": 1000}, 15_000), ({"route": (ShoeOn(15),)}, 20_000)],
    ids=["a long walk", "1000 Hz", "no rest"],
)
def test_the_saved_state_stays_small(options, most_bytes):
    samples, _ = walked(**options)
    analyzer, sizes = LiveAnalyzer("left_foot"), []
    for first in range(0, len(samples[0]), 37):
        analyzer.push(*(each[first : first + 37] for each in samples))
        sizes.append(len(analyzer.save()))
    assert max(sizes) < most_bytes


def test_a_shank_and_a_shoe_without_a_gyroscope_give_no_strides():
    samples, _ = walked()
    assert LiveAnalyzer.restore(LiveAnalyzer("left_shank").save()).push(*samples) == []
    assert followed(samples[:2]) == []


def test_bad_arguments_are_refused():
    with pytest.raises(RecordingError, match="not a placement"):
        LiveAnalyzer("wrist")
    for factor in (-1.2, 125, np.nan):
        with pytest.raises(RecordingError, match="step_length_factor"):
            LiveAnalyzer("lower_back", height_m=1.7, step_length_factor=factor)
    with pytest.raises(RecordingError, match="do not match"):
        LiveAnalyzer("left_foot").push([0.0, 0.01], [[0, 0, 9.8]], [[0, 0, 0]])


def test_a_damaged_or_foreign_state_is_refused():
    saved = LiveAnalyzer("left_foot").save()
    with pytest.raises(ValueError, match="damaged"):
        LiveAnalyzer.restore(saved[:-1])
    for foreign in (b"", b"gaitweb-live-0" + saved[14:], saving.pack({"placement": "left_foot"}, {})):
        with pytest.raises(ValueError, match="another version"):
            LiveAnalyzer.restore(foreign)


@pytest.mark.slow
def test_pace_and_prompts_do_without_numba():
    code = "import sys, analysis.live.pace, analysis.live.prompts; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
