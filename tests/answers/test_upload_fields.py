import pytest

from gaitweb.results import signal_cache
from tests.answers.files import CALIBRATION, CALIBRATION_JSON, in_counts, settled, speed, without_clock
from tests.clinic_fixtures import assert_problem, named, run_jobs
from uploads.signal_job import request_signal


def test_a_failed_session_says_what_it_needs_and_is_mended_by_that_field(upload, dock, feet, plain_speed):
    files = {place: without_clock(content) for place, content in feet.items()}
    first = upload(files)
    run_jobs()
    assert dock.get(first["Location"]).json()["needs"] == "rate_hz"

    assert upload(files, rate_hz=100).status_code == 202

    walk, shown = settled(first), dock.get(first["Location"]).json()
    assert speed(walk) == plain_speed
    assert (shown["needs"], shown["choices"], shown["reading_options"]) == (None, [], {"rate_hz": 100})
    assert walk.analysis.inputs["reading_options"] == {"rate_hz": 100}
    request_signal(walk.analysis)
    run_jobs()
    time_s, _ = next(signal_cache.load(signal_cache.key_of(walk.analysis))["left_foot"].blocks(0, 5, "x"))
    assert time_s[100] - time_s[0] == pytest.approx(1)
    assert [upload(files, **fields).status_code for fields in ({"rate_hz": "100.0"}, {}, {"rate_hz": 50})] == [
        200,
        200,
        202,
    ]


def test_a_placement_is_asked_with_its_choices_and_saying_none_takes_none_back(upload, dock, feet):
    address = upload({"file": feet["left_foot"]})["Location"]
    run_jobs()
    shown = dock.get(address).json()
    assert (shown["needs"], shown["choices"][0], len(shown["choices"])) == ("placement", "left_foot", 7)

    assert upload({"left_foot": feet["left_foot"]}).status_code == 202
    assert upload({"file": named(feet["left_foot"])}).status_code == 200


def test_counts_are_read_with_the_calibration_that_comes_with_them(upload, feet, plain_speed):
    walk = settled(upload({place: in_counts(each) for place, each in feet.items()}, calibration=CALIBRATION_JSON))

    assert speed(walk) == plain_speed
    assert walk.analysis.inputs["reading_options"]["calibration"]["left_foot"] == CALIBRATION


def test_several_sensors_may_share_one_field(upload, dock):
    address = upload(sensor="right_foot=B, left_foot=A,1")["Location"]

    assert dock.get(address).json()["reading_options"] == {"sensor": ["left_foot=A,1", "right_foot=B"]}


def test_a_bad_option_is_refused_by_name(upload):
    for name, value in [("rate_hz", "nan"), ("rate_hz", 0), ("acc_unit", "G"), ("trial", "\0"), ("calibration", "[]")]:
        assert_problem(upload(**{name: value}), 400, name)
