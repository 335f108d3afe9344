import json

import numpy as np
import pytest

import analysis
from analysis.formats.counts import CountCalibration, calibrations_from_json
from analysis.formats.resting import calibration_from_rests
from gaitweb.cli import main
from tests.answers import files
from tests.answers.files import CALIBRATION, CALIBRATION_JSON, READINGS, another, answer, in_counts, settled, speed
from tests.clinic_fixtures import named
from tests.frontend.pages import words

FACES = [*np.eye(3), *-np.eye(3)]


def resting(faces):
    """In the plain format: three seconds on each face, and a second of handling between them."""
    random = np.random.default_rng(1)
    in_g = np.vstack([part for face in faces for part in (np.tile(face, (300, 1)), random.normal(0, 0.8, (100, 3)))])
    acc = 9.80665 * (in_g + random.normal(0, 0.005, in_g.shape))
    rows = np.column_stack([np.arange(len(acc)) / 100, acc, random.normal(0, 0.1, acc.shape)])
    return in_counts(files.table("", rows))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"acc_up": [1, 2]}, "three numbers"),
        ({"acc_up": [4000, "4000", 4000]}, "three numbers"),
        ({"gyr_rest": [0, float("nan"), 0]}, "three numbers"),
        ({"acc_up": CALIBRATION["acc_down"]}, "points up"),
        ({"acc_up": [4058, 417, 3975]}, "nearly alike"),
        ({"gyr_counts_per_deg_s": 0}, "above zero"),
        ({"gyr_counts_per_deg_s": None}, "missing"),
        ({"gyro_rest": [0, 0, 0]}, "give only"),
    ],
)
def test_a_calibration_that_no_sensor_has_is_refused(changes, why):
    with pytest.raises(analysis.RecordingError, match=f"left_foot.*{why}"):
        calibrations_from_json(json.dumps({"left_foot": CALIBRATION | changes}))


@pytest.mark.parametrize("text", [b"", b"\xff", b"{}", b"[" * 9000, b'{"wrist": {}}'], ids=len)
def test_other_text_is_no_calibration(text):
    with pytest.raises(analysis.RecordingError, match="Write it like"):
        calibrations_from_json(text)


def test_a_unit_that_is_given_does_not_scale_calibrated_counts(tmp_path, feet):
    (tmp_path / "left_foot.csv").write_bytes(in_counts(feet["left_foot"]))
    options = analysis.ReadOptions(
        acc_unit="g", gyr_unit="rad/s", calibration={"left_foot": CountCalibration(**CALIBRATION)}
    )

    signal = analysis.read(tmp_path, options=options).signals["left_foot"]

    np.testing.assert_allclose(signal.gyr_deg_s, files.samples(feet["left_foot"])[:, 4:7], atol=0.04)


@pytest.mark.parametrize("unit", [" [counts]", ""])
def test_a_real_walk_in_counts_gives_the_plain_files_result(reference_data, tmp_path, capsys, unit):
    real = reference_data / "data/gaitmap_example/healthy_2x20m"
    for name in ("left_foot.csv", "right_foot.csv"):
        (tmp_path / name).write_bytes(in_counts((real / name).read_bytes(), unit))
    (tmp_path / "calibration.json").write_text(CALIBRATION_JSON)

    main(["analyze", str(tmp_path), "--json", "--calibration", str(tmp_path / "calibration.json")])

    got, plain = (
        json.loads(capsys.readouterr().out)["summary"],
        analysis.analyze(analysis.read(real)).to_dict()["summary"],
    )
    for key in ("stride_count", "distance_m", "speed_m_s", "cadence_steps_min", "stride_length_m", "stance_ratio"):
        assert got[key] == pytest.approx(plain[key], rel=0.002)


@pytest.mark.parametrize("faces", [FACES[:5], FACES[:1], [*FACES[:5], np.array([0.5, 0, -0.87])], []], ids=len)
def test_a_recording_without_all_six_faces_is_refused(faces):
    acc = files.samples(resting(faces))[:, 1:4] if faces else np.zeros((3, 3))
    with pytest.raises(analysis.RecordingError, match="six faces"):
        calibration_from_rests(acc, None, None)


def test_walks_wait_for_their_docks_calibration_and_keep_it(upload, feet, admin, site, dock, plain_speed):
    page = f"/sites/{site.pk}/docks/{dock.device.pk}/calibrate/"
    walk = settled(upload({place: in_counts(content) for place, content in feet.items()}))
    assert walk.needs == "calibration"
    assert "give the readings" in words(admin.post(page, READINGS | {"sensor": "left_foot", "acc_up_y": ""}))

    admin.post(page, READINGS | {"sensor": "left_foot"})
    assert "right foot" in settled(walk).error
    admin.post(page, {"sensor": "right_foot", "recording": named(resting(FACES)), "gyr_counts_per_deg_s": 16.4})

    walk = settled(walk)
    used = walk.analysis.inputs["reading_options"]["calibration"]
    assert (speed(walk), used["left_foot"]) == (plain_speed, CALIBRATION)
    for name, readings in CALIBRATION.items():
        assert used["right_foot"][name] == pytest.approx(readings, abs=2)
    assert speed(settled(upload({place: another(content) for place, content in feet.items()}))) == plain_speed
    for redo, version in (({}, 1), ({"redo": "on"}, 2)):
        admin.post(page, READINGS | {"sensor": "right_foot"} | redo)
        assert settled(walk).analysis.version == version


def test_a_clinician_calibrates_a_walk_and_the_calibration_follows_its_sensor(upload, feet, clinician):
    walk = settled(upload({"left_foot": in_counts(feet["left_foot"], unit="")}))
    page = f"/sessions/{walk.pk}/calibration/"
    assert page in clinician.get(f"/sessions/{walk.pk}/").text

    clinician.post(page, READINGS | {"sensor": "recording.csv"})
    answer(clinician, walk, "right_foot")

    assert settled(walk).analysis.inputs["reading_options"]["calibration"] == {"right_foot": CALIBRATION}
    answer(clinician, walk, uncalibrate=True)
    assert settled(walk).status == "failed"
