"""The lower back followed live: on simulated walks, and on public recordings."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import signal
from scipy.spatial.transform import Rotation

import analysis
from analysis.live import LiveAnalyzer
from analysis.simulator import Foot, Pause, Seated, Straight, Turn, Walk, simulate
from tests.analysis.walks import columns_of, even_gait
from validation import live_trunk

pytestmark = pytest.mark.slow

WALK = Walk(route=(Straight(20), Turn(180, steps=4), Straight(14))).wearing("lower_back")
SHUFFLE = even_gait(0.35, 125, Foot(stance_ratio=0.7, clearance_m=0.02))


@cache
def recorded(walk=WALK):
    simulation = simulate(walk)
    return columns_of(simulation, "lower_back"), simulation.truth


def samples(walk=WALK):
    return [column.copy() for column in recorded(walk)[0]]


def followed(time_s, acc, gyr, **walker):
    analyzer = LiveAnalyzer("lower_back", **(walker or {"height_m": 1.7}))
    return analyzer.push(time_s, acc, gyr) + analyzer.finish()


@cache
def usual():
    return followed(*samples())


def mean(strides, field):
    return np.mean([getattr(stride, field) for stride in strides if stride.excluded is None])


def spoiled(rng):
    """With a gap, a repeat, a wild clock, and readings that cannot be."""
    time_s, acc, gyr = samples()
    for column in (time_s, acc, gyr):
        column[rng.integers(len(time_s), size=6)] = np.array([np.nan, np.inf, -1e300, 1e9, 0, -500]).reshape(
            -1, *[1] * (column.ndim - 1)
        )
    order = np.r_[:600, 560:1000, 1060 : len(time_s)]
    return time_s[order], acc[order], gyr[order]


@pytest.mark.parametrize("gyroscope", [True, False])
@pytest.mark.parametrize(
    "walk",
    [WALK, replace(WALK, rate_hz=25, jitter=0.4), replace(WALK, gait=SHUFFLE)],
    ids=["brisk", "25 Hz", "shuffle"],
)
def test_strides_are_the_walkers_and_as_long_as_offline(walk, gyroscope):
    (time_s, acc, gyr), truth = recorded(walk)
    back = analysis.Signal(time_s, acc, gyr if gyroscope else None)
    strides = followed(back.time_s, back.acc_m_s2, back.gyr_deg_s)
    feet = [(s.foot, true.foot) for true in truth.strides for s in strides if abs(s.end_s - true.end_s) < 0.1]
    assert len(feet) >= 0.8 * max(len(truth.strides), len(strides))
    assert sum(found not in (None, true) for found, true in feet) <= 1
    assert mean(strides, "cadence_steps_min") == pytest.approx(walk.gait.cadence_steps_min, rel=0.02)
    offline = analysis.analyze(analysis.Recording({"lower_back": back}), height_m=1.7)
    assert mean(strides, "length_m") == pytest.approx(offline.summary["stride_length_m"], rel=0.03)


@pytest.mark.parametrize("seed", range(4))
def test_cuts_and_saving_change_no_bit(seed):
    rng = np.random.default_rng(seed)
    columns = spoiled(rng) if seed % 2 else samples()
    analyzer, strides = LiveAnalyzer("lower_back", height_m=1.7), []
    cuts = np.sort(np.r_[rng.integers(len(columns[0]), size=30 * (seed + 1)), 700:760])
    for chunk in zip(*(np.split(column, cuts) for column in columns), strict=True):
        strides += analyzer.push(*chunk)
        analyzer = LiveAnalyzer.restore(analyzer.save())
    whole = LiveAnalyzer("lower_back", height_m=1.7)
    assert whole.push(*columns) == strides
    assert whole.save() == analyzer.save()
    assert whole.finish() == analyzer.finish()
    assert len(strides) > 20


@pytest.mark.parametrize("seed", range(3))
def test_bad_samples_cost_only_the_strides_about_them(seed):
    strides = followed(*spoiled(np.random.default_rng(seed)))
    assert len(strides) >= len(usual()) - 7
    assert np.diff([stride.end_s for stride in strides]).min() > 0.3
    assert not any(stride.start_s < recorded()[0][0][1030] < stride.end_s for stride in strides)
    assert mean(strides, "length_m") == pytest.approx(mean(usual(), "length_m"), rel=0.02)


def test_a_clock_that_is_set_anew_is_followed_and_a_repeat_is_not():
    time_s, acc, gyr = samples()
    analyzer = LiveAnalyzer("lower_back", height_m=1.7)
    first, repeat, reset = (analyzer.push(time_s + start_s, acc, gyr) for start_s in (1.7e9, 1.7e9, 0))
    assert repeat == []
    for strides, start_s in ((first, 1.7e9), (reset, 0)):
        ends_s = [stride.end_s - start_s for stride in strides[-30:]]
        assert ends_s == pytest.approx([stride.end_s for stride in usual()[-30:]], abs=0.02)


def test_any_mounting_gives_the_same_strides_and_the_sign_of_ios_their_mirror():
    (time_s, acc, gyr), turn = samples(), Rotation.random(random_state=1).as_matrix()
    turned, mirrored = followed(time_s, acc @ turn, gyr @ turn), followed(time_s, -acc, gyr)
    other = {"left": "right", "right": "left", None: None}
    assert [s.foot for s in turned] == [other[s.foot] for s in mirrored] == [s.foot for s in usual()]
    for strides in (turned, mirrored):
        assert [s.length_m for s in strides] == pytest.approx([s.length_m for s in usual()], abs=0.02)


def test_lengths_need_a_body_measure_and_take_the_walkers_factor():
    assert {(stride.length_m, stride.speed_m_s) for stride in followed(*samples(), height_m=None)} == {(None, None)}
    one, more = (followed(*samples(), sensor_height_m=1.0, step_length_factor=factor) for factor in (1.0, 1.3))
    assert mean(more, "length_m") == pytest.approx(1.3 * mean(one, "length_m"), rel=1e-3)


def test_the_start_and_the_turn_are_marked():
    (turn,) = recorded()[1].turns
    assert usual()[0].excluded == "first of a bout"
    assert {s.kind for s in usual() if s.start_s < (turn.start_s + turn.end_s) / 2 < s.end_s} == {"turn"}


def test_the_state_stays_small():
    time_s, acc, gyr = samples(replace(WALK, route=(Straight(110),)))
    analyzer, sizes = LiveAnalyzer("lower_back", height_m=1.7), []
    for chunk in np.array_split(np.arange(len(time_s)), 20):
        analyzer.push(time_s[chunk], acc[chunk], gyr[chunk])
        sizes.append(len(analyzer.save()))
    analyzer.push(time_s[-1] + 1e-6 * np.arange(20_000), np.tile(acc[-1], (20_000, 1)))
    assert max(sizes) < 12_000
    assert len(analyzer.save()) < 20_000


@pytest.mark.parametrize("gyroscope", [True, False])
@pytest.mark.parametrize(
    "walk",
    [
        replace(WALK, route=(Pause(20),)),
        replace(WALK, route=(Seated(15),)),
        replace(WALK, route=(Pause(20),), carried="table"),
        replace(WALK, route=(Pause(40),), carried="car"),
        replace(WALK, carried="swinging"),
    ],
    ids=["standing", "seated", "table", "car", "swinging hand"],
)
def test_no_strides_without_a_walk_at_the_belt(walk, gyroscope):
    time_s, acc, gyr = samples(walk)
    assert followed(time_s, acc, gyr if gyroscope else None) == []


@pytest.mark.parametrize("seed", range(3))
def test_putting_the_phone_on_the_belt_gives_no_strides_and_the_walk_after_it_does(seed):
    time_s, acc, gyr = (column[samples()[0] > usual()[0].start_s - 1] for column in samples())
    noise = np.random.default_rng(seed).normal(size=(2, 1000, 3))
    slow, quick = (
        signal.sosfilt(signal.butter(2, hz, fs=100, output="sos"), noise[int(hz > 1)], axis=0) for hz in (0.5, 3)
    )
    fading = np.sin(np.linspace(0, np.pi, 1000))[:, None]
    turned = Rotation.from_rotvec(0.8 * fading * slow / slow.std())
    held = turned.inv().apply(acc[0] + 1.5 * fading * quick / quick.std())
    rates = 100 * (turned[:-1].inv() * turned[1:]).as_rotvec(degrees=True)
    strides = followed(np.r_[time_s[0] + np.arange(-999, 0) / 100, time_s], np.r_[held[1:], acc], np.r_[rates, gyr])
    assert strides[0].start_s > time_s[0]
    assert len(strides) >= len(usual()) - 5


@pytest.mark.parametrize(("every", "scale"), [(8, 1), (1, 1 / 9.81)], ids=["12 Hz", "in g"])
def test_samples_that_would_give_wrong_numbers_give_none(every, scale):
    time_s, acc, gyr = (column[::every] for column in samples())
    assert followed(time_s, acc * scale, gyr) == []


@pytest.mark.parametrize(
    ("sets", "options"),
    [(live_trunk.STEADY, {}), (["stanford_fog"], {"gyroscope": False, "rate_hz": 25})],
    ids=["healthy", "Parkinson's at 25 Hz"],
)
def test_real_walks_agree_with_their_offline_analysis(reference_data, sets, options):
    walks = [live_trunk.follow(path, **options) for path in live_trunk.signals(reference_data, sets)]
    found, errors = sum(len(walk.pairs()) for walk in walks), live_trunk.length_errors(walks)
    assert found >= 0.95 * sum(len(walk.offline.strides) for walk in walks)
    assert found >= 0.95 * sum(len(walk.live) for walk in walks)
    assert max(abs(np.mean(walk.cadence_errors())) for walk in walks) < 0.02
    assert abs(errors.mean()) < 0.01
    assert np.sqrt(np.mean(errors**2)) < 0.03
    assert np.percentile(live_trunk.latencies_s(walks), 90) < 1.1
    assert sum(walk.prompts() for walk in walks) == 0
    assert sum(walk.prompts(live_trunk.OUT_OF_REACH) > 0 for walk in walks) >= 0.8 * len(walks)
