"""What phone apps export is read as the walk that was recorded, or refused in the app's words."""

import json
import random
import re
from contextlib import suppress
from datetime import timedelta
from functools import partial

import numpy as np
import pytest

import analysis
from analysis.commands import inspect
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.reading import read_streams
from tests.analysis.apps import exports
from tests.analysis.apps.exports import SECRET, START, G, lines, phyphox_sets, phyphox_text, saved
from tests.analysis.walks import codes

RAW = ("Accelerometer", "AccelerometerUncalibrated")
TOTAL = ("Accelerometer", "TotalAcceleration")
DATED = {
    "sensor_logger ios zip": partial(exports.sensor_logger, zipped=True),
    "sensor_logger standardised": partial(exports.sensor_logger, standardised=True),
    "sensor_logger android": partial(exports.sensor_logger, platform="android", sensors=TOTAL),
    "sensor_logger android in parts": partial(exports.sensor_logger, platform="android"),
    "sensor_logger raw": partial(exports.sensor_logger, sensors=RAW),
    "sensor_logger raw standardised": partial(exports.sensor_logger, sensors=RAW, standardised=True),
    "sensor_logger raw without metadata": partial(exports.sensor_logger, sensors=RAW, without=["Metadata.csv"]),
    "sensor_logger_json ios": exports.sensor_logger_json,
    "sensor_logger_json standardised": partial(exports.sensor_logger_json, standardised=True),
    "sensor_logger_push files": exports.sensor_logger_push,
    "sensor_logger_push log": partial(exports.sensor_logger_push, one_file=True, platform="android", sensors=TOTAL),
    "phyphox comma": exports.phyphox,
    "phyphox ios tab folder": partial(exports.phyphox, separator="\t", ios=True, zipped=False),
    "phyphox semicolon": partial(exports.phyphox, separator=";"),
    "phyphox tab decimal comma": partial(exports.phyphox, separator="\t", mark=","),
    "phyphox ios semicolon decimal comma": partial(exports.phyphox, separator=";", mark=",", ios=True),
    "phyphox workbook": exports.phyphox_workbook,
    "sensorlog_ios raw": exports.sensorlog,
    "sensorlog_ios motion": partial(exports.sensorlog, motion=True),
    "sensorlog_ios json": partial(exports.sensorlog, as_json=True),
}
FORMS = DATED | {
    "physics_toolbox android": exports.physics_toolbox_android,
    "physics_toolbox nordic": partial(exports.physics_toolbox_android, nordic=True),
    "physics_toolbox ios": exports.physics_toolbox_ios,
    "researchkit task": exports.researchkit,
}
ONE_OF_EACH = {name.split()[0]: write for name, write in reversed(FORMS.items()) if "zip" not in name} | {
    "phyphox": FORMS["phyphox ios tab folder"],
    "sensorlog_ios json": FORMS["sensorlog_ios json"],
}


@pytest.fixture(scope="module")
def signal():
    """Two seconds in which no axis is like another."""
    time_s = np.arange(200) / 100
    waves = np.sin(np.outer(time_s, [7, 11, 13, 5, 9, 15]) + 1)
    return analysis.Signal(time_s, waves[:, :3] * 2 + [1, 9, -3], waves[:, 3:] * 60)


@pytest.fixture(scope="module")
def real(reference_data):
    plain = analysis.read(reference_data / "data/mobilised_lab/ha001_straight_1")
    return plain.signals["lower_back"], analysis.analyze(plain, height_m=1.7)


def read(path, **options):
    return analysis.read({"lower_back": path}, options=ReadOptions(**options))


def refusal(path):
    with pytest.raises(analysis.RecordingError) as raised:
        read(path)
    assert SECRET not in str(raised.value)
    return raised.value


def assert_same(recording, signal):
    found = recording.signals["lower_back"]
    assert found.time_s - found.time_s[0] == pytest.approx(signal.time_s, abs=1e-6)
    assert np.abs(found.acc_m_s2 - signal.acc_m_s2).max() < 1e-3
    assert found.gyr_deg_s is signal.gyr_deg_s is None or np.abs(found.gyr_deg_s - signal.gyr_deg_s).max() < 1e-3


def lengths_m(report):
    return [stride.length_m for stride in report.strides if stride.length_m]


def without_gyroscope(signal):
    return analysis.Signal(signal.time_s, signal.acc_m_s2, None)


@pytest.mark.parametrize("form", FORMS)
def test_times_axes_signs_and_gravity_are_those_recorded(form, signal, tmp_path):
    path = FORMS[form](signal, tmp_path)
    recording = read(path)
    assert_same(recording, signal)
    assert [stream.format for stream in read_streams(path)] == form.split()[:1]
    assert recording.warnings == ()
    if form in DATED:
        assert abs(recording.started_at - START) < timedelta(milliseconds=2)
    else:
        assert recording.started_at is None


@pytest.mark.parametrize("form", ONE_OF_EACH)
def test_a_real_walk_gives_the_plain_files_steps(form, real, tmp_path):
    signal, plain = real
    report = analysis.analyze(read(ONE_OF_EACH[form](signal, tmp_path)), height_m=1.7)
    assert {step.foot for step in plain.steps} >= {"left", "right"}
    assert [step.foot for step in report.steps] == [step.foot for step in plain.steps]
    assert [step.time_s for step in report.steps] == pytest.approx([step.time_s for step in plain.steps], abs=0.002)
    assert lengths_m(plain)
    assert lengths_m(report) == pytest.approx(lengths_m(plain), rel=0.005)
    assert codes(report.warnings) == codes(plain.warnings)


def test_real_exports_are_read_or_refused_as_expected(reference_data, capsys):
    folder = reference_data / "formats"
    entries = json.loads((folder / "expected.json").read_text())
    entries = [entry for entry in entries if entry["format"] in ONE_OF_EACH]
    assert len(entries) >= 18
    tolerances = {"samples": 0.01, "duration_s": 0.01, "rate_hz": 0.01}
    tolerances |= {"acc_norm_median_m_s2": 0.02, "gyr_norm_p95_deg_s": 0.05}
    for entry in entries:
        flags = ["--acc-unit=m/s^2", "--gyr-unit=rad/s"] if "units" in (entry["needs"] or "") else []
        status = inspect.main(["--json", *flags, *(str(folder / name) for name in entry["files"])])
        out, err = capsys.readouterr()
        if entry["must_refuse"]:
            assert status == 2
            assert re.search("(gravity removed|spreadsheet).*(Sensor Logger|phyphox|Physics Toolbox)", err)
            continue
        assert status == 0, err
        (found,) = json.loads(out)["streams"]
        assert found["format"] == entry["format"]
        for key, tolerance in tolerances.items():
            expected = entry[key] and pytest.approx(entry[key], rel=tolerance, abs=0.0005)
            assert found[key] == expected, (entry["files"], key)


@pytest.mark.parametrize(("name", "up"), [("clock_time_ankle.csv", [0, 0.2, 1]), ("multi_record.csv", [-0.1, 0.4, 1])])
def test_a_real_phone_that_starts_face_up_reads_plus_one_g(name, up, reference_data):
    (stream,) = read_streams(reference_data / "formats/physics_toolbox" / name)
    assert stream.acc.values[0] / G == pytest.approx(up, abs=0.1)
    assert stream.notices == ()


@pytest.mark.parametrize(
    "write",
    [
        partial(exports.sensor_logger, without=["Metadata.csv"]),
        partial(exports.sensor_logger_push, sensors=("Accelerometer", "Gravity")),
        lambda signal, folder: saved(folder, {"a": exports.researchkit_files(signal, 0)["accel_outbound.json"]}),
    ],
)
def test_a_sign_that_nothing_tells_is_asked_for(write, signal, tmp_path):
    path = write(signal, tmp_path)
    assert refusal(path).needs == "acc_sign"
    assert read(path, acc_sign="ios").signals["lower_back"].acc_m_s2 == pytest.approx(signal.acc_m_s2)


@pytest.mark.parametrize(
    ("total", "sign", "warned"),
    [("TgF", 1, set()), ("gFTotal", -1, {"acc_sign_assumed"}), ("", 1, {"acc_sign_assumed"})],
)
def test_g_force_alone_has_the_sign_of_the_phone_that_writes_such_a_header(total, sign, warned, signal, tmp_path):
    rows = np.column_stack([signal.time_s, sign * signal.acc_m_s2 / G, signal.time_s])
    path = saved(tmp_path, {"walk.csv": lines(["# sensor:g_force"], ["time,gFx,gFy,gFz", total], *rows)})
    assert_same(read(path), without_gyroscope(signal))
    assert codes(read(path).warnings) == warned
    assert read(path, acc_sign="usual").warnings == ()


def test_a_gyroscope_that_rounds_to_nothing_at_rest_leaves_no_gap(signal, tmp_path):
    resting = (signal.time_s > 0.5) & (signal.time_s < 1.5)
    still = analysis.Signal(signal.time_s, signal.acc_m_s2, np.where(resting[:, None], 0, signal.gyr_deg_s))
    found = read(exports.physics_toolbox_android(still, tmp_path)).signals["lower_back"]
    assert found.time_s == pytest.approx(signal.time_s)


def jumping_without_g(signal, folder):
    jumps = 15 * np.sin(signal.time_s * 4 * np.pi)
    rows = [
        phyphox_sets(signal, ios=True)["Accelerometer"][0],
        *np.column_stack([signal.time_s, 0.1 * jumps, jumps, 0 * jumps]),
    ]
    return saved(folder, {"walk.csv": phyphox_text(rows)})


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (partial(exports.sensor_logger, sensors=["Accelerometer"]), "switch on Accelerometer, Gravity"),
        (partial(exports.sensorlog, motion=True, without="motionGravity"), "In SensorLog"),
        (jumping_without_g, "Acceleration with g"),
        (lambda _, folder: saved(folder, {"a.csv": "time,ax (m/s^2),ay,az,aT\n0,9,1,1,9\n"}), "G-Force Meter"),
        (lambda _, folder: saved(folder, {"a": '[{"timestamp":1,"userAcceleration":{"x":1}}]'}), "ResearchKit"),
    ],
)
def test_acceleration_without_gravity_is_refused_in_the_apps_words(write, words, signal, tmp_path):
    error = refusal(write(signal, tmp_path))
    assert error.code == "gravity_removed"
    assert words in str(error)


def test_a_renamed_file_is_read_only_if_it_holds_movement_and_gravity(signal, tmp_path):
    logged = exports.sensor_logger_files(signal, "android", sensors=(*TOTAL, "Gravity"))
    sets = {name: phyphox_text(rows) for name, rows in phyphox_sets(signal, ios=True).items()}
    for text in (logged["TotalAcceleration.csv"], sets["Accelerometer"]):
        assert_same(read(saved(tmp_path, {"walk.csv": text})), without_gyroscope(signal))
    for name in ("Accelerometer.csv", "Gravity.csv", "Gyroscope.csv"):
        assert refusal(saved(tmp_path, {"walk.csv": logged[name]})).code == "unknown_sensor"
    assert refusal(saved(tmp_path, {"walk.csv": sets["Gravity"]})).code == "gravity_removed"


def test_sensor_loggers_pair_of_files_may_have_names_of_ones_own(signal, tmp_path):
    logged = exports.sensor_logger_files(signal, "android", sensors=TOTAL)
    files = {"walk_acc.csv": logged["TotalAcceleration.csv"], "walk_gyro.csv": logged["Gyroscope.csv"]}
    assert_same(read(saved(tmp_path, files)), signal)


@pytest.mark.parametrize("retyped", [str.upper, lambda header: re.sub("(?<=[a-z])(?=[A-Z])", " ", header)])
def test_sensorlog_keeps_its_sign_under_retyped_titles(retyped, signal, tmp_path):
    header, _, rows = (path := exports.sensorlog(signal, tmp_path)).read_text().partition("\n")
    path.write_text(f"{retyped(header)}\n{rows}")
    assert_same(read(path), signal)


def test_sensor_logger_times_that_a_spreadsheet_rounded_are_taken_from_the_seconds(signal, tmp_path):
    files = exports.sensor_logger_files(signal)
    files["Gravity.csv"] = re.sub(r"(?m)^\d{19}", "1.70929E+18", files["Gravity.csv"])
    assert_same(read(saved(tmp_path, files)), signal)


def test_sensor_loggers_sensors_may_stand_side_by_side(signal, tmp_path):
    titles = [f"{sensor}_{axis}" for sensor in ("accelerometer", "gravity", "gyroscope") for axis in "xyz"]
    values = np.column_stack([signal.time_s, *exports.parts(signal)])
    text = lines(["time,seconds_elapsed", *titles], *((exports.START_NS + round(r[0] * 1e9), *r) for r in values))
    assert_same(read(saved(tmp_path, {"walk.csv": text}), acc_sign="usual"), signal)


def test_two_recordings_are_not_mixed(signal, tmp_path):
    first, *others = exports.push_messages(signal)
    path = saved(tmp_path, {"log.json": json.dumps([first | {"sessionId": SECRET}, *others])})
    assert refusal(path).code == "several_recordings"
    files = exports.sensor_logger_files(signal)
    assert (
        refusal(saved(tmp_path, files | {"Gravity (1).csv": files["Gravity.csv"]}, True)).code == "several_recordings"
    )


def test_an_experiment_of_ones_own_may_have_both_sensors_in_one_padded_table(signal, tmp_path):
    titles = [
        "gyr_time",
        "gyrX (rad/s)",
        "gyrY (rad/s)",
        "gyrZ (rad/s)",
        "t",
        "accZ (m/s²)",
        "accY (m/s²)",
        "accX (m/s²)",
    ]
    values = np.column_stack([signal.time_s, np.radians(signal.gyr_deg_s), signal.time_s, signal.acc_m_s2[:, ::-1]])
    rows = [titles, *values, [2.0, 0.0, 0.0, 0.0, *[np.nan] * 4]]
    assert_same(read(saved(tmp_path, {"Raw Data.csv": phyphox_text(rows)})), signal)


def test_no_stride_spans_a_pause_in_phyphox(real, tmp_path):
    signal, plain = real
    pause_s = plain.steps[-3].time_s
    report = analysis.analyze(read(exports.phyphox(signal, tmp_path, pause_at_s=pause_s)))
    assert "paused" in codes(report.warnings)
    assert report.strides
    assert not [each for each in report.strides if each.start_s < pause_s < each.end_s and not each.excluded]


def test_a_false_start_in_phyphox_does_not_date_the_walk(signal, tmp_path):
    recording = read(exports.phyphox(signal, tmp_path, pause_at_s=0.2))
    assert abs(recording.started_at - START - timedelta(seconds=60)) < timedelta(seconds=1)


def test_the_legs_of_a_researchkit_task_are_trials(signal, tmp_path):
    back = analysis.Signal(signal.time_s, signal.acc_m_s2[::-1], signal.gyr_deg_s[::-1])
    path = saved(tmp_path, exports.researchkit_files(signal) | exports.researchkit_files(back, 9000, "return"))
    assert refusal(path).choices == ("deviceMotion_outbound.json", "deviceMotion_return.json")
    assert_same(read(path, trial="return"), back)
    assert_same(read(path / "accel_outbound.json"), without_gyroscope(signal))


@pytest.mark.parametrize("form", ["sensor_logger ios zip", "sensor_logger android", "phyphox comma"])
def test_a_file_of_locations_is_never_opened(form, signal, tmp_path, monkeypatch):
    path, opened = FORMS[form](signal, tmp_path), []
    monkeypatch.setattr(File, "head", property(lambda file: opened.append(file.base_name) or file.peek()))
    monkeypatch.setattr(File, "path", property(lambda file: opened.append(file.base_name) or file.fetch()))
    read(path)
    read_streams(list(tmp_path.iterdir()))
    assert "Gyroscope.csv" in opened
    assert "Location.csv" not in opened


def damaged(data, chance):
    for _ in range(chance.choice([1, 3, 30])):
        at = chance.randrange(min(len(data), chance.choice([300, 10**6])) + 1)
        junk = chance.choice([b"", b"\n", b",", b'"', b"\0\xff", b"e999", b"-", b"9" * 400])
        data = data[:at] + junk + data[at + chance.choice([0, 1, 9, 10**6]) :]
    return data


def with_odd_values(data, chance):
    numbers = list(re.finditer(rb'(?<![\w."])-?\d[\d.Ee-]*|"-?\d[^"]*"|\{[^{}]*\}', data))
    for found in sorted(chance.sample(numbers, min(len(numbers), chance.choice([1, 5, 500]))), key=lambda m: -m.end()):
        odd = chance.choice([b"null", b"[]", b"{}", b"1e308", b"-1e308", b"1e999", b"NaN", b"0", b'"\\ud800"'])
        data = data[: found.start()] + odd + data[found.end() :]
    return data


@pytest.mark.parametrize("form", ONE_OF_EACH)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_damaged_file_raises_nothing_but_a_refusal(form, signal, tmp_path):
    path, chance = ONE_OF_EACH[form](signal.take(np.arange(30)), tmp_path), random.Random(form)
    files = {file: file.read_bytes() for file in sorted(tmp_path.rglob("*")) if file.is_file()}
    for _ in range(12):
        for file, data in files.items():
            file.write_bytes(chance.choice([damaged, with_odd_values])(data, chance) if chance.random() < 0.6 else data)
        with suppress(analysis.RecordingError):
            assert read(path).signals["lower_back"].acc_m_s2.shape[1] == 3
