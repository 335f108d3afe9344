import json
from datetime import timedelta

import numpy as np
import pytest
from scipy.ndimage import uniform_filter1d

import analysis
from analysis import ReadOptions
from analysis.formats import documents
from analysis.formats.counts import CountCalibration
from analysis.formats.generic.titles import title_of
from analysis.formats.placements import named_placement
from analysis.formats.plain import HEADER
from analysis.formats.reading import read_streams
from analysis.simulator import Straight, Walk, simulate
from tests.analysis.tables import forms
from tests.analysis.tables.forms import G, write_table

ACC, GYR = "acc_x,acc_y,acc_z", "gyr_x,gyr_y,gyr_z"
SEEDS = {forms.as_text: 24, forms.as_json: 8, forms.as_workbook: 2}


@pytest.fixture(scope="module")
def real(reference_data):
    folder = min(reference_data.glob("data/voisard_healthy/*/meta.json")).parent
    return {place: signal.take(np.arange(1500)) for place, signal in analysis.read(folder).signals.items()}


@pytest.fixture(scope="module")
def walk():
    signal = simulate(Walk(route=(Straight(8),))).signal("left")
    return np.arange(len(signal.time_s)) / 100, signal.acc_m_s2, signal.gyr_deg_s


@pytest.fixture
def path(tmp_path):
    return tmp_path / "left_foot.csv"


def outcome(recording):
    strides = analysis.analyze(recording, sensor_height_m=1.0).strides
    measured = [(each.length_m, each.end_s - each.start_s) for each in strides if each.length_m]
    return [len(strides), *np.mean(measured, axis=0)]


def assert_read(source, walk, placement="left_foot", **options):
    recording = analysis.read(source, options=ReadOptions(**options))
    signal = recording.signals[placement]
    found = (signal.time_s - signal.time_s[0], signal.acc_m_s2, signal.gyr_deg_s)
    for values, expected, tolerance in zip(found, walk, (1e-4, 0.02, 0.1), strict=True):
        np.testing.assert_allclose(values, expected, atol=tolerance)
    return [notice.code for notice in recording.warnings]


def refusal(source, **options):
    with pytest.raises(analysis.RecordingError) as caught:
        analysis.read(source, options=ReadOptions(**options))
    return caught.value


@pytest.mark.parametrize(("write", "seed"), [(write, seed) for write, count in SEEDS.items() for seed in range(count)])
def test_real_walk_in_any_form_gives_the_clean_files_result(real, write, seed, tmp_path):
    rng, place = np.random.default_rng(seed), ["left_foot", "lower_back"][seed % 2]
    columns = forms.columns_of(real[place], rng)
    write(tmp_path / f"{place}.dat", columns, rng)
    recording = analysis.read(tmp_path)
    assert outcome(recording) == pytest.approx(outcome(analysis.Recording({place: real[place]})), rel=0.02)
    np.testing.assert_allclose(recording.signals[place].gyr_deg_s[:1499], real[place].gyr_deg_s[:1499], atol=0.01)
    unstated = [column for column in columns if not column.unit and isinstance(column.cells[0], float)]
    assert ("unit_inferred" in {notice.code for notice in recording.warnings}) == bool(unstated)


@pytest.mark.parametrize("place", ["left_foot", "lower_back"])
@pytest.mark.parametrize(("unit", "given"), [("", None), (" [m/s^2]", None), (" [m/s^2]", "g")])
def test_real_walk_without_gravity_never_passes_for_one_in_g(real, place, unit, given, path):
    time_s, acc = real[place].time_s, real[place].acc_m_s2
    write_table(path, f"time,ax{unit},ay{unit},az{unit}", time_s, acc - uniform_filter1d(acc, 100, axis=0))
    assert refusal(path, acc_unit=given).code == "gravity_removed"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("AccX(m/s2)", ("acc", "x", "m/s^2", "")),
        ("accel_y_g", ("acc", "y", "g", "")),
        ("Acc Z, m/(s^2)", ("acc", "z", "m/s^2", "")),
        ("gyro_z_rad_s", ("gyr", "z", "rad/s", "")),
        ("gx [g]", ("acc", "x", "g", "")),
        ("acc[1]", ("acc", "1", None, "")),
        ("imu2_wx", ("gyr", "x", None, "imu 2")),
        ("sensor_a_gyro_x", ("gyr", "x", None, "sensor a")),
        ("FreeAcc_X", ("linear", "x", None, "")),
        ("accelerationIncludingGravity.x", ("total", "x", None, "")),
        ("Acceleration without g x", ("linear", "x", None, "")),
        ("timestampNanos", ("time", None, "ns", "")),
        ("millis", ("time", None, "ms", "")),
        ("acc_x_mean", ("summary", None, None, "")),
        *((text, ("other", None, None, "")) for text in ("angular_acceleration_x", "gps_time", "mag_x", "ip_address")),
    ],
)
def test_what_a_title_means(text, meaning):
    title = title_of(text)
    assert (title.kind, title.axis, title.unit, title.label) == meaning


@pytest.mark.parametrize("header", [HEADER.replace(",", "  "), "# t ax ay az wx wy wz"])
def test_columns_parted_by_blanks(header, walk, path):
    assert_read(write_table(path, header, *walk, separator="   "), walk)


@pytest.mark.parametrize(
    ("acc_mg", "expected"),
    [
        ("1,010;(20);30-", [1010, -20, -30]),
        ("1.010,5;0,5;\u22122,5", [1010.5, 0.5, -2.5]),
        ("1 010;0.5;1", [1010, 0.5, 1]),
    ],
)
def test_numbers_as_spreadsheets_show_them(acc_mg, expected, path):
    path.write_text(f"t [ms];ax [mg];ay [mg];az [mg]\n0;{acc_mg}\n10;{acc_mg}\n", "utf-8")
    assert analysis.read(path).signals["left_foot"].acc_m_s2[1] * 1000 / G == pytest.approx(expected)


def test_last_line_cut_anywhere_is_dropped_and_a_whole_one_kept(path):
    rows = [f"0.0{row},9.81,0.25,-1.50,10.50,20.50,-130.55" for row in range(4)]
    for cut in range(len(rows[-1])):
        path.write_text("\n".join([HEADER, *rows[:-1], rows[-1][: len(rows[-1]) - cut]]))
        assert analysis.read(path).signals["left_foot"].gyr_deg_s[:, 2].tolist() == [-130.55] * (3 if cut else 4)


@pytest.mark.parametrize("clock", ["sample", "time", "remark"])
def test_rate_is_asked_for_where_there_is_only_a_counter_or_no_clock(clock, walk, path):
    write_table(path, f"{clock},{ACC},{GYR}", (np.arange(len(walk[0])) + 65_000) % 2**16, *walk[1:])
    assert refusal(path).needs == "rate_hz"
    assert_read(path, walk, rate_hz=100)
    path.write_text("Sampling rate: 100 Hz\n" + path.read_text())
    assert_read(path, walk)


def test_time_in_odd_ticks_is_asked_about(walk, path):
    assert refusal(write_table(path, f"time,{ACC},{GYR}", walk[0] * 1e4, *walk[1:])).needs == "time_unit"


def test_clock_of_32_bits_is_followed_over_its_wrap(walk, path):
    assert_read(write_table(path, f"micros,{ACC},{GYR}", (walk[0] * 1e6 - 3e6).round() % 2**32, *walk[1:]), walk)


def test_gyroscope_that_lay_still_is_asked_about(walk, path):
    noise = np.random.default_rng(0).normal(0, 0.02, (2, len(walk[0]), 3))
    write_table(path, f"time,{ACC},{GYR}", walk[0], noise[0] + [0, 0, G], noise[1])
    assert refusal(path).needs == "gyr_unit"


def test_contradicted_unit_is_asked_about_and_the_answer_outranks_it(walk, path):
    write_table(path, HEADER, walk[0], walk[1] / G, walk[2])
    assert "seems to be g" in str(refusal(path))
    assert assert_read(path, walk, acc_unit="g") == []


@pytest.mark.parametrize(("per_g", "middle"), [(2048, 0), (1024, 0), (2048, 32768)])
def test_counts_are_read_only_with_their_calibration(per_g, middle, walk, path):
    write_table(path, f"time,{ACC},{GYR}", walk[0], (walk[1] / G * per_g + middle).round(), (walk[2] * 16.4).round())
    assert "--calibration" in str(refusal(path))
    calibration = CountCalibration(
        (middle + per_g,) * 3, (middle - per_g,) * 3, gyr_rest=None, gyr_counts_per_deg_s=16.4
    )
    assert_read(path, walk, calibration={"left_foot": calibration})


@pytest.mark.parametrize(("name", "sign"), [("linear_acc", 1), ("userAcceleration", -1), ("acc", 1)])
def test_gravity_is_added_back_from_its_own_columns(name, sign, walk, path):
    mean = uniform_filter1d(walk[1], 100, axis=0)
    gravity = mean / np.linalg.norm(mean, axis=1, keepdims=True)
    header = f"time,{ACC.replace('acc', name)},{GYR}"
    arrays = [walk[0], sign * (walk[1] / G - gravity), walk[2]]
    assert refusal(write_table(path, header, *arrays)).code == "gravity_removed"
    assert_read(write_table(path, f"{header},gravity.x,gravity.y,gravity.z", *arrays, sign * gravity), walk)


def test_summaries_are_refused_as_such(path):
    path.write_text("time,acc_x_mean,acc_y_mean,acc_z_mean,steps\n0,9.7,0.1,0.2,96\n60,9.6,0.1,0.3,101\n")
    assert refusal(path).code == "summaries"


def two_files(folder, walk, gyr_rows=slice(None), gyr_time_s=None):
    write_table(folder / "left_foot_acc.csv", "time [s],x,y,z", *walk[:2])
    gyr_time_s = walk[0] + 1e-6 if gyr_time_s is None else gyr_time_s
    write_table(folder / "Left Foot Gyroscope.csv", "time [s],x,y,z", gyr_time_s[gyr_rows], walk[2][gyr_rows])
    write_table(folder / "left_foot_magnetometer.csv", "time [s],x,y,z", *walk[:2])
    return folder


def test_accelerometers_and_gyroscopes_files_are_one_sensor(walk, tmp_path):
    assert_read(two_files(tmp_path, walk, gyr_time_s=walk[0]), walk)
    (tmp_path / "left_foot_acc.csv").unlink()
    assert refusal(tmp_path).code == "no_acceleration"


def test_separate_clocks_hide_no_gap_restart_early_stop_or_low_rate(walk, tmp_path):
    def read(*changes):
        recording = analysis.read(two_files(tmp_path, walk, *changes), options=ReadOptions(gyr_unit="deg/s"))
        return np.diff(recording.signals["left_foot"].time_s), {notice.code for notice in recording.warnings}

    assert read(np.r_[:300, 307 : len(walk[0])])[0].max() >= 0.07
    assert "channels_overlap_partly" in read(slice(400))[1]
    assert "gyroscope_too_slow" in read(slice(None, None, 10))[1]
    assert np.median(read(slice(None, None, 4))[0]) == pytest.approx(0.04)
    assert refusal(two_files(tmp_path, walk, slice(None), walk[0] % 5.123 + 0.001)).code == "clock_restarts"


def test_sensors_side_by_side_are_placed_by_their_names_or_by_choice(walk, tmp_path):
    path, other = tmp_path / "walk.csv", (walk[0], walk[1][::-1], -walk[2][::-1])

    def write(*names):
        header = ",".join(f"{name}_{title}" for name in names for title in f"{ACC},{GYR}".split(","))
        return write_table(path, f"time,{header}", *walk, *other[1:])

    assert_read(write("LeftFoot", "RightFoot"), other, "right_foot")
    assert (refusal(write("imu1", "imu12")).needs, refusal(path).choices) == ("sensor", ("imu 1", "imu 12"))
    assert [stream.label for stream in read_streams(path)] == ["imu 1", "imu 12"]
    assert_read(path, other, sensor="left_foot=imu12")
    assert_read({"left_foot": path}, walk, sensor="1")


def test_sensors_that_take_turns_in_the_rows_are_told_apart(walk, path):
    rows = [
        ",".join(map(str, [time_s, f"{side} {kind}", *values]))
        for time_s, acc, gyr in zip(*walk, strict=True)
        for side, sign in (("left foot", 1), ("right foot", -1))
        for kind, values in (("accelerometer", sign * acc), ("gyroscope", gyr))
    ]
    path.with_name("walk.csv").write_text("\n".join(["time,sensor,x,y,z", *rows, ""]))
    assert_read(path.parent, walk, gyr_unit="deg/s")


def test_sheets_and_keys_name_quantities_and_placements(walk, tmp_path):
    dates = [forms.BEFORE_MIDNIGHT + timedelta(seconds=s) for s in walk[0]]
    sheets = {"Left foot acc": walk[1], "Left foot gyro": walk[2]}
    rows = {name: [["Time", *"XYZ"], *zip(dates, *values.T, strict=True)] for name, values in sheets.items()}
    forms.write_workbook(tmp_path / "walk.xlsx", rows)
    assert_read(tmp_path / "walk.xlsx", walk)
    document = {"rate_hz": 100, "left_foot": {"acc": walk[1].tolist(), "gyro": walk[2].tolist()}}
    (tmp_path / "walk.json").write_text(json.dumps(document))
    assert_read(tmp_path / "walk.json", walk)


def test_documents_beyond_their_limits_are_refused(tmp_path):
    (tmp_path / "a.json").write_text('{"acc_x": ' + "[" * documents.MAX_DEPTH + "]" * documents.MAX_DEPTH + "}")
    with forms.xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD90000", 1)
    assert [refusal(path).code for path in tmp_path.iterdir()] == ["too_large"] * 2


def test_stray_files_do_no_harm(walk, path):
    write_table(path, HEADER, *walk)
    write_table(path.with_name("ref_left_foot.csv"), "time,x,y,z", *walk[:2])
    for name in ("left_foot_notes.csv", "right_foot_events.csv", "left_foot old.csv"):
        path.with_name(name).write_text("stride,start,end\n1,2,3\n")
    assert_read(path.parent, walk)
    assert_read(sorted(path.parent.iterdir()), walk)


@pytest.mark.parametrize(
    ("placement", "names"),
    [
        ("left_foot", ["LF.CSV", "Left Foot.csv", "walk3_foot_L", "LeftFoot_acc.csv", "lf_walk2.txt", "lfoot.csv"]),
        ("right_shank", ["RightLowerLeg.csv", "ankle_sensor_right.csv"]),
        ("lower_back", ["Lower Back.xlsx", "lumbar.json"]),
        (None, ["foot.csv", "RF_wrist.csv", "Smith LF.csv", "left_right_foot.csv", "self.csv", "R_Foot_left.csv"]),
    ],
)
def test_placement_in_a_name(placement, names):
    assert [named_placement(name) for name in names] == [placement] * len(names)


def test_one_mistyped_name_or_a_row_of_totals_makes_no_second_sensor(walk, path):
    numbers = np.column_stack(walk)
    rows = [",".join(["imu", *map(str, row)]) for row in numbers]
    rows[5] = f"*{rows[5]}"
    totals = ",".join(["imu", "Total", *map(str, numbers.sum(axis=0)[1:])])
    path.write_text("\n".join([f"sensor,time,{ACC},{GYR}", *rows, totals, ""]))
    (stream,) = read_streams(path)
    assert np.allclose(stream.gyr.values[:-1], np.delete(walk[2], 5, axis=0))


def test_time_in_digits_of_another_script_is_a_lost_sample(path):
    path.write_text(f"time,{ACC}\n" + "".join(f"10:00:00.{each}0,0.1,0.2,9.8\n" for each in "12\u06634"), "utf-8")
    assert np.isnan(read_streams(path)[0].acc.time_s).tolist() == [False, False, True, False]
