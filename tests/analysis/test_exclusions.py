import json

import numpy as np
import pytest

import analysis
from analysis import Stretch
from analysis.commands.analyze import main
from analysis.simulator import Straight, Turn, Walk, simulate
from tests.analysis.walks import analyzed, recording_of, with_signal

ON_REQUEST = "excluded on request"


def taken(report):
    return [(stride.foot, stride.start_s) for stride in report.strides if stride.excluded == ON_REQUEST]


def test_a_strides_own_times_exclude_it_alone_and_the_mean_and_profile_follow(recording):
    whole = analysis.analyze(recording)
    steady = [stride for stride in whole.strides if stride.excluded is None]
    one = steady[6]
    report = analysis.analyze(recording, exclude=[Stretch(one.start_s - 0.03, one.end_s + 0.03, foot=one.foot)])

    assert taken(report) == [(one.foot, one.start_s)]
    rest = [stride.length_m for stride in steady if stride is not one]
    assert report.summary["stride_length_m"] == pytest.approx(np.mean(rest), abs=1e-4)
    assert sum(profile.stride_count for profile in report.profiles) == len(rest)
    assert report.summary["distance_m"] == whole.summary["distance_m"]


def test_a_stretch_takes_the_same_strides_when_the_right_sensors_clock_is_off(recording):
    def numbers(report):
        feet = ([stride for stride in report.strides if stride.foot == side] for side in ("left", "right"))
        return [[n for n, stride in enumerate(own) if stride.excluded == ON_REQUEST] for own in feet]

    late = with_signal(recording, lambda t, acc, gyr: (t[150:] + 5000, acc[150:], gyr[150:]), "right_foot")
    report = analysis.analyze(late, exclude=[Stretch(8, 11)])
    assert report.feet_clock == "recovered"
    assert numbers(report) == numbers(analysis.analyze(recording, exclude=[Stretch(8, 11)])) != [[], []]


def test_an_excluded_turn_and_pass_leave_the_turning_measures_and_the_ten_metre_time():
    walk = Walk(route=(Straight(24), Turn(180), Straight(24), Turn(180), Straight(6)))
    recording = recording_of(simulate(walk))
    whole = analysis.analyze(recording, protocol="10m")
    first, second = whole.turns
    report = analysis.analyze(recording, protocol="10m", exclude=[Stretch(0, first.end_s)])

    assert [turn.excluded for turn in report.turns] == [ON_REQUEST, None]
    assert report.summary["turn_duration_s"] == pytest.approx(second.duration_s, abs=1e-3)
    passes = [next(m.count for m in each.metrics if m.key == "ten_metre_time_s") for each in (whole, report)]
    assert passes == [2, 1]


def test_excluding_everything_leaves_no_mean_and_no_finding():
    report, _ = analyzed(exclude=[Stretch(0, 1e6)], protocol="10m")
    assert (report.summary["speed_m_s"], report.summary["ten_metre_time_s"]) == (None, None)
    assert report.findings == report.profiles == ()


def test_the_command_excludes_one_foots_seconds(folder, capsys):
    assert main([str(folder), "--json", "--exclude", "left:6-9.5"]) == 0
    strides = json.loads(capsys.readouterr().out)["strides"]
    assert {stride["foot"] for stride in strides if stride["excluded"] == ON_REQUEST} == {"left"}


@pytest.mark.parametrize("text", ["9-6", "both:1-2", "nan-3", "5"])
def test_the_command_refuses_what_is_no_stretch(folder, capsys, text):
    assert main([str(folder), "--exclude", text]) == 2
    assert "Cannot exclude" in capsys.readouterr().err


def test_each_sensor_reports_its_own_rate_samples_and_gaps(recording):
    def cut(time_s, acc, gyr):
        kept = (time_s < 8) | (time_s >= 9.5)
        return time_s[kept], acc[kept], gyr[kept]

    damaged = with_signal(recording, cut)
    left, right = analysis.analyze(damaged).sensors
    assert (left.samples, right.samples) == tuple(len(signal.time_s) for signal in damaged.signals.values())
    assert (left.gaps, right.gaps, right.lost_s, right.spoilt_steps) == (1, 0, 0, 0)
    assert left.lost_s == pytest.approx(1.5, abs=0.02)
    assert left.rate_hz == pytest.approx(1 / np.median(np.diff(recording.signals["left_foot"].time_s)), rel=0.01)
    assert ([warning.code for warning in left.warnings], right.warnings) == (["gaps"], ())


def test_a_sensor_on_the_wrong_scale_has_its_steps_spoilt_and_a_refused_one_says_why(recording):
    left, right = analysis.analyze(with_signal(recording, lambda t, acc, gyr: (t, acc, gyr * 0.6))).sensors
    assert left.spoilt_steps > left.steps / 3
    assert right.spoilt_steps == 0
    left, _ = analysis.analyze(with_signal(recording, lambda t, acc, gyr: (t, acc / 9.81, gyr))).sensors
    assert (left.samples, [warning.code for warning in left.warnings]) == (None, ["sensor_left_out", "bad_gravity"])
