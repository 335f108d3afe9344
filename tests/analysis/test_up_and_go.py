from dataclasses import replace

import pytest

import analysis
from analysis.simulator import Freeze, Gait, Pause, Sensor, Straight, Walk, timed_up_and_go
from tests.analysis.walks import analyzed, codes

PHONE = Walk(left_sensor=None, right_sensor=None, back_sensor=Sensor(mounting_deg=(70, -140, 25)), jitter=0.2)
CHAIR, WAY, FAR_TURN, _, LAST_TURN, _ = USUAL = timed_up_and_go(1.3)


def timed(walk=PHONE, route=USUAL, **options):
    return analyzed(replace(walk, route=route), protocol="tug", height_m=1.7, **options)


def reason(report, key):
    return next(measure.reason for measure in report.metrics if measure.key == key)


@pytest.mark.parametrize(
    ("length_m", "turn_steps", "transfer_s", "findings"),
    [(1.4, 3, 1.0, set()), (0.7, 6, 2.5, {"slow_up_and_go"}), (0.4, 10, 5.0, {"slow_up_and_go"})],
)
def test_time_and_turns_from_brisk_to_frail(length_m, turn_steps, transfer_s, findings):
    report, truth = timed(
        replace(PHONE, gait=Gait(stride_length_m=length_m)),
        timed_up_and_go(length_m, turn_steps=turn_steps, transfer_s=transfer_s),
    )
    assert report.summary["tug_time_s"] == pytest.approx(truth.tug.duration_s, abs=0.6)
    turns_s = [report.summary["tug_turn_s"], report.summary["tug_final_turn_s"]]
    assert turns_s == pytest.approx([turn.end_s - turn.start_s for turn in truth.turns], rel=0.2)
    assert codes(report.findings) == findings
    assert codes(report.warnings) <= {"uncalibrated"}


def test_accelerometer_alone_at_25_hz_gives_the_time_but_no_turns():
    report, truth = timed(replace(PHONE, rate_hz=25, back_sensor=Sensor(has_gyroscope=False)))
    assert report.summary["tug_time_s"] == pytest.approx(truth.tug.duration_s, abs=0.6)
    assert "gyroscope" in reason(report, "tug_turn_s")


@pytest.mark.parametrize("delay", [Pause(4), Freeze(5)], ids=["standing", "freezing"])
@pytest.mark.parametrize("place", [1, 2], ids=["after rising", "at the mark"])
def test_hesitation_counts_in_the_time(delay, place):
    report, truth = timed(route=(*USUAL[:place], delay, *USUAL[place:]))
    assert report.summary["tug_time_s"] == pytest.approx(truth.tug.duration_s, abs=0.6)


def test_two_trials_give_their_mean_and_an_excluded_one_does_not_count():
    route = (*USUAL[:-1], replace(CHAIR, duration_s=12), WAY, Pause(4), *USUAL[2:])
    report, truth = timed(route=route)
    times_s = [sit.end_s - rise.start_s for rise, sit in zip(truth.transfers[::2], truth.transfers[1::2], strict=True)]
    assert report.summary["tug_time_s"] == pytest.approx(sum(times_s) / 2, abs=0.5)
    first = analysis.Stretch(0, truth.transfers[1].end_s)
    assert timed(route=route, exclude=[first])[0].summary["tug_time_s"] == pytest.approx(times_s[1], abs=0.6)


@pytest.mark.parametrize("route", [USUAL[1:], USUAL[:-1]], ids=["from standing", "to standing"])
def test_walk_without_the_chair_is_not_timed(route):
    report, _ = timed(route=route)
    assert report.summary["tug_time_s"] is None
    assert "while seated" in reason(report, "tug_time_s")


def test_longer_course_is_pointed_out_and_is_no_finding():
    report, _ = timed(route=(CHAIR, Straight(16), FAR_TURN, Straight(16), LAST_TURN, CHAIR))
    assert "tug_course" in codes(report.warnings)
    assert not report.findings


def test_shoes_alone_give_the_turns_and_ask_for_a_phone():
    report, _ = timed(Walk())
    assert "lower back" in reason(report, "tug_time_s")
    assert 1 < report.summary["tug_turn_s"] < 3


def test_real_rise_and_sitting_down_are_found_and_bending_between_them_is_not(reference_data):
    """Model-labelled from a plot of the trunk's lean, to the half second. It is no test of 3 m, but has its chair."""
    signal = analysis.read(reference_data / "data/mobilised_lab/ha001_daily_life_1").signals["lower_back"]
    report = analysis.analyze(analysis.Recording({"lower_back": signal.take(signal.time_s < 56)}), protocol="tug")
    assert report.summary["tug_time_s"] == pytest.approx(53 - 4, abs=1)
