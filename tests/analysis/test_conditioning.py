import numpy as np
import pytest

import analysis
from tests.analysis.walks import codes, with_signal


@pytest.fixture(scope="module")
def clean(recording):
    return analysis.analyze(recording)


def left_only(recording):
    return analysis.Recording({"left_foot": recording.signals["left_foot"]})


def rows(which):
    return lambda *arrays: [array[which(len(array))] for array in arrays]


def not_numbers(time_s, acc, gyr):
    acc[700::150], gyr[777], time_s[900] = np.nan, np.inf, np.nan
    return time_s, acc, gyr


@pytest.mark.parametrize(
    ("change", "warnings"),
    [
        (rows(lambda n: np.random.default_rng(1).random(n) > 0.02), set()),
        (rows(lambda n: np.sort(np.r_[:n, 500:600])), {"clock_repaired"}),
        (rows(lambda n: np.r_[:500, 510:520, 500:510, 520:n]), {"clock_repaired"}),
        (lambda t, a, g: (np.floor(t * 50 + 1e-6) / 50, a, g), {"clock_repaired"}),
        (lambda t, a, g: (t + 1.7e9, a, g), set()),
        (lambda t, a, g: (t, np.asfortranarray(a, "f4"), g.tolist()), set()),
        (not_numbers, {"corrupt_samples"}),
    ],
    ids=["lost", "repeated", "reordered", "coarse clock", "own clock", "other arrays", "not numbers"],
)
def test_small_faults_give_the_clean_result(recording, clean, change, warnings):
    report = analysis.analyze(with_signal(recording, change))
    assert codes(report.warnings) == warnings
    for key in ("stride_count", "speed_m_s", "stride_length_m", "stance_ratio"):
        assert report.summary[key] == pytest.approx(clean.summary[key], rel=0.01)


def test_no_stride_is_measured_across_a_gap(recording):
    report = analysis.analyze(with_signal(recording, rows(lambda n: np.r_[:800, 930:n])))
    left = [stride for stride in report.strides if stride.foot == "left"]
    assert "gaps" in codes(report.warnings)
    assert len(left) >= 9
    assert all(stride.end_s < 8 or stride.start_s > 9.3 for stride in left)


@pytest.mark.parametrize(
    ("change", "code", "remedy"),
    [
        (lambda t, a, g: (t * 1000, a, g), "needs_time_unit", "--time-unit"),
        (rows(lambda n: np.r_[:n:5]), "bad_rate", "100 Hz"),
        (rows(lambda n: np.r_[:50]), "too_short", "Record the walk again"),
        (lambda t, a, g: (t % 10, a, g), "clock_restarts", "Split the file"),
        (lambda t, a, g: (t, a / 9.81, g), "bad_gravity", "m/s^2"),
        (lambda t, a, g: (t, a * 0, g), "corrupt_samples", "Export the recording again"),
        (lambda t, a, g: (t, a, np.radians(g)), "needs_gyr_unit", "--gyr-unit"),
        (lambda t, a, g: (t, a, -g), "axes_disagree", "axes"),
        (lambda t, a, g: (t, a[:, :2], g), "bad_shape", "(n, 3)"),
    ],
)
def test_unusable_signal_is_refused_with_its_remedy(recording, change, code, remedy):
    with pytest.raises(analysis.RecordingError) as refusal:
        analysis.analyze(with_signal(left_only(recording), change))
    assert refusal.value.code == code
    assert remedy in str(refusal.value)


def test_one_unusable_foot_leaves_the_other(recording):
    report = analysis.analyze(with_signal(recording, lambda t, a, g: (t, a / 9.81, g)))
    assert report.placements == ("right_foot",)
    assert codes(report.warnings) == {"sensor_left_out", "bad_gravity", "one_foot"}
    assert report.summary["stride_length_m"] == pytest.approx(1.3, abs=0.03)


def test_one_file_for_both_feet_is_refused(recording):
    signal = recording.signals["left_foot"]
    with pytest.raises(analysis.RecordingError, match="given twice"):
        analysis.analyze(analysis.Recording({"left_foot": signal, "right_foot": signal}))


def test_shoe_without_a_gyroscope_gives_no_strides_and_says_why(recording):
    report = analysis.analyze(with_signal(left_only(recording), lambda t, a, g: (t, a, None)))
    assert (report.setup, report.strides, report.summary["speed_m_s"]) == ("legs", (), None)
    assert "Turn the gyroscope on" in {warning.code: warning.message for warning in report.warnings}["no_strides"]


def test_shoe_without_a_gyroscope_leaves_the_other(recording):
    report = analysis.analyze(with_signal(recording, lambda t, a, g: (t, a, None)))
    assert {stride.foot for stride in report.strides} == {"right"}
    assert "one_foot" in codes(report.warnings)


def test_height_in_centimetres_is_refused_and_nan_is_unknown(recording, clean):
    assert analysis.analyze(recording, height_m=float("nan")) == clean
    with pytest.raises(analysis.RecordingError, match="in metres"):
        analysis.analyze(recording, height_m=172)


def test_a_signal_under_a_misspelt_placement_is_refused_and_not_passed_over(recording):
    left, right = recording.signals.values()
    with pytest.raises(analysis.RecordingError, match="'rightfoot' is not a placement"):
        analysis.Recording({"left_foot": left, "rightfoot": right})
