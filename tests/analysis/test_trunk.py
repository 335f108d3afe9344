"""A phone at the lower back, on simulated walks."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import signal
from scipy.spatial.transform import Rotation

import analysis
from analysis.simulator import Foot, Gait, Pause, Straight, Turn, Walk, back_and_forth, simulate
from analysis.trunk import motion
from analysis.trunk.regularity import Bounce, trunk_measures
from tests.analysis.walks import codes, even_gait

WALK = Walk(route=back_and_forth(passes=3, steps=20)).wearing("lower_back")
SHUFFLE = even_gait(0.35, 125, Foot(stance_ratio=0.7, clearance_m=0.02))
LIMP = Gait(
    stride_length_m=0.7,
    cadence_steps_min=75,
    left=Foot(stance_ratio=0.72, clearance_m=0.05),
    right=Foot(stance_ratio=0.6),
    step_length_ratio=1.6,
)
BODY = {"height_m": WALK.body.height_m}


@cache
def recorded(walk):
    simulation = simulate(walk)
    signals = {place: simulation.signal(place) for place in walk.worn}
    return {place: (s.time_s, s.acc_m_s2, s.gyr_deg_s) for place, s in signals.items()}, simulation.truth


def report_of(walk=WALK, change=lambda *back: back, **options):
    signals = dict(recorded(walk)[0])
    signals["lower_back"] = change(*signals["lower_back"])
    recording = analysis.Recording({place: analysis.Signal(*arrays) for place, arrays in signals.items()})
    return analysis.analyze(recording, **options)


def no_gyroscope(time_s, acc, _):
    return time_s, acc, None


def with_gyroscope(*back):
    return back


@cache
def own_factor():
    pendulum = report_of(WALK.wearing("left_foot", "right_foot", "lower_back"), **BODY).pendulum
    return pendulum.paired_products_m2 / pendulum.paired_squares_m2


def reason(report, key):
    return next(measure.reason for measure in report.metrics if (measure.key, measure.side) == (key, "both"))


@pytest.mark.parametrize("change", [with_gyroscope, no_gyroscope])
@pytest.mark.parametrize(
    "walk",
    [WALK, replace(WALK, rate_hz=25, jitter=0.4), replace(WALK, gait=SHUFFLE), replace(WALK, gait=LIMP)],
    ids=["brisk", "25 Hz", "shuffle", "limp"],
)
def test_contacts_are_found_and_seldom_given_to_the_wrong_foot(walk, change):
    report, truth = report_of(walk, change), recorded(walk)[1]
    nearest = [(min(report.steps, key=lambda step: abs(step.time_s - true.time_s)), true) for true in truth.steps]
    found = [(step, true) for step, true in nearest if abs(step.time_s - true.time_s) < 0.1]
    assert len(found) >= 0.8 * max(len(truth.steps), len(report.steps))
    assert sum(step.foot not in (None, true.foot) for step, true in found) <= 1
    assert report.summary["cadence_steps_min"] == pytest.approx(walk.gait.cadence_steps_min, rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_the_mounting_does_not_matter(seed):
    turn = Rotation.random(random_state=seed).as_matrix()
    turned, upright = report_of(WALK, lambda t, acc, gyr: (t, acc @ turn, gyr @ turn), **BODY), report_of(**BODY)
    assert [step.foot for step in turned.steps] == [step.foot for step in upright.steps]
    assert turned.summary == pytest.approx(upright.summary, abs=0.01)


def test_an_accelerometer_of_the_opposite_sign_is_the_same_walk_in_a_mirror():
    mirrored, upright = report_of(WALK, lambda t, acc, gyr: (t, -acc, gyr), **BODY), report_of(**BODY)
    other = {"left": "right", "right": "left", None: None}
    assert [other[step.foot] for step in mirrored.steps] == [step.foot for step in upright.steps]
    assert mirrored.summary["speed_m_s"] == upright.summary["speed_m_s"]


def test_a_sway_too_faint_to_trust_gives_no_side():
    report = report_of(replace(WALK, route=(Straight(40),)), lambda t, acc, _: (t, acc * [1, 0.1, 1], None))
    assert {step.foot for step in report.steps} == {None}
    assert report.summary["cadence_steps_min"] == pytest.approx(108, rel=0.02)


def test_lengths_are_uncalibrated_until_the_walkers_own_factor_is_given():
    slower = replace(WALK, gait=Gait(stride_length_m=1.0, cadence_steps_min=96))
    default, own = report_of(slower, **BODY), report_of(slower, **BODY, step_length_factor=own_factor())
    assert "uncalibrated" in codes(default.warnings) - codes(own.warnings)
    assert (default.pendulum.calibrated, own.pendulum.calibrated) == (False, True)
    assert own.summary["stride_length_m"] == pytest.approx(1.0, rel=0.04)
    assert own.summary["step_length_m"] == pytest.approx(0.5, rel=0.04)
    assert own.summary["distance_m"] == pytest.approx(own.pendulum.factor * own.pendulum.unscaled_distance_m, abs=0.01)


def test_without_a_body_measure_there_are_no_lengths_but_about_turns():
    report = report_of()
    assert report.pendulum is None
    assert "no_body_measure" in codes(report.warnings)
    assert {part.length_m for part in (*report.steps, *report.strides)} | {report.summary["speed_m_s"]} == {None}
    assert [turn.angle_deg for turn in report.turns] == pytest.approx([180, -180], abs=10)
    assert report.summary["turn_count"] == 2
    assert report.summary["turn_steps"] == pytest.approx(4, abs=1.5)


def test_a_slow_turn_on_the_spot_is_an_about_turn_and_a_wide_bend_is_none():
    route = (
        Straight(12),
        Pause(5),
        Turn(180, steps=10),
        Pause(5),
        Straight(12),
        Turn(-180, steps=12, radius_m=2.2),
        Straight(8),
    )
    report = report_of(replace(WALK, route=route))
    assert [(round(turn.angle_deg / 180), turn.sharp) for turn in report.turns] == [(1, True), (-1, False)]
    assert report.summary["turn_count"] == 1


@pytest.mark.parametrize("change", [with_gyroscope, no_gyroscope])
def test_turns_and_ends_stay_out_of_the_means_and_a_healthy_walk_has_no_finding(change):
    report, truth = report_of(WALK, change, **BODY, step_length_factor=own_factor()), recorded(WALK)[1]
    middles_s = [(turn.start_s + turn.end_s) / 2 for turn in truth.turns]
    assert all(s.excluded for s in report.strides if any(s.start_s < middle_s < s.end_s for middle_s in middles_s))
    assert (report.strides[0].excluded, report.strides[-1].excluded) == ("first of a bout", "last of a bout")
    assert report.summary["stride_length_cv_pct"] < 4
    assert report.findings == ()


def test_without_a_gyroscope_turns_are_unknown_and_not_none():
    report = report_of(WALK, no_gyroscope)
    assert report.summary["turn_count"] is None
    assert "gyroscope" in reason(report, "turn_rate_deg_s")


@pytest.mark.parametrize(
    ("protocol", "steps", "key", "expected"),
    [("10m", 24, "ten_metre_speed_m_s", 1.17), ("2min", 230, "two_minute_distance_m", 140.4)],
)
def test_timed_tests_have_their_outcome(protocol, steps, key, expected):
    walk = replace(WALK, route=(Straight(steps),))
    report = report_of(walk, **BODY, protocol=protocol, step_length_factor=own_factor())
    assert report.summary[key] == pytest.approx(expected, rel=0.03)
    assert "height" in reason(report_of(walk, protocol=protocol), key)


def test_a_stop_or_a_gap_ends_a_bout():
    def with_gap(time_s, acc, gyr):
        kept = (time_s < 10) | (time_s > 10.5)
        return time_s[kept], acc[kept], gyr[kept]

    report = report_of(replace(WALK, route=(Straight(30), Pause(6), Straight(14))), with_gap)
    assert len(report.bouts) == 3
    assert not any(stride.start_s < 10.25 < stride.end_s for stride in report.strides)


def test_working_in_pieces_changes_nothing(monkeypatch):
    walk = replace(WALK, route=back_and_forth(passes=8, steps=20))
    whole = report_of(walk, **BODY)
    monkeypatch.setattr(motion, "PIECE_S", 25)
    assert report_of(walk, **BODY).summary == pytest.approx(whole.summary, abs=0.02)


@pytest.mark.parametrize("change", [with_gyroscope, no_gyroscope])
@pytest.mark.parametrize("carried", ["reading", "swinging", "table", "car"])
def test_a_phone_that_is_not_at_the_belt_gives_no_gait(carried, change):
    in_hand = carried in ("reading", "swinging")
    report = report_of(replace(WALK, carried=carried, route=WALK.route if in_hand else (Pause(180),)), change, **BODY)
    assert report.steps == report.strides == report.turns == report.findings == ()
    assert "no_walking" in codes(report.warnings)
    assert "not_at_lower_back" in codes(report.warnings) or not in_hand


@pytest.mark.parametrize("band_hz", [(0.3, 2), (1.2, 2), (0.5, 3)])
def test_shaking_at_a_walkers_rate_is_no_walk(band_hz):
    noise = np.random.default_rng(0).normal(size=(30_000, 3))
    shaking = signal.sosfilt(signal.butter(2, band_hz, "band", fs=50, output="sos"), noise, axis=0)
    acc = shaking / shaking.std(axis=0) * [0.4, 0.5, 0.8] + [0, 0, 9.81]
    assert report_of(WALK, lambda *_: (np.arange(len(acc)) / 50, acc, None)).steps == ()


@pytest.mark.parametrize("seconds", [1.2, 2.1, 3.5, 4.5, 6])
def test_a_recording_that_ends_almost_at_once_has_no_means(seconds):
    report = report_of(WALK, lambda *back: [column[: round(100 * seconds)] for column in back], **BODY)
    assert report.summary["stride_regularity"] is None
    assert codes(report.warnings) & {"no_walking", "few_strides"}


def test_beside_shoes_the_back_adds_its_measures_unless_its_clock_differs():
    walk = WALK.wearing("left_foot", "right_foot", "lower_back")
    report, late = report_of(walk, **BODY), report_of(walk, lambda t, *rest: (t + 0.28, *rest), **BODY)
    assert (report.setup, codes(report.warnings)) == ("feet", set())
    assert report.pendulum.paired_strides >= 0.9 * sum(stride.excluded is None for stride in report.strides)
    assert report.summary["stride_regularity"] > 0.8
    assert late.pendulum.paired_strides == 0
    assert "clock" in reason(late, "stride_regularity")


def test_regularity_and_harmonic_ratio_of_a_known_wave():
    phase = 2 * np.pi * np.arange(2000) / motion.RATE_HZ / 1.2
    bounce = Bounce(0.0, (0.0, 40.0), np.float32(np.sin(2 * phase) + 0.5 * np.sin(phase)))
    start_s = 1.2 * np.arange(20)
    values = [measure.value for measure in trunk_measures([bounce], start_s, start_s + 1.2)]
    # A step later the stride's own wave has changed its sign: (1 - 0.25) / (1 + 0.25).
    assert values == pytest.approx([0.6, 1, 0.6, 2], abs=0.02)
