"""What is peculiar to each sensor's export."""

from datetime import UTC, datetime

import numpy as np
import pytest

import analysis
from analysis.formats.options import ReadOptions
from analysis.formats.reading import find_streams, read_streams
from analysis.recording import Signal
from tests.analysis.devices import exports
from tests.analysis.devices.exports import G, metabase, rows, save, three, turning

SIGNAL = turning()
IMU = ",".join([*three("Acc_{}"), *three("Gyr_{}")])


def found(source, **options):
    return find_streams(source, ReadOptions(**options))


def refusal(source, **options):
    with pytest.raises(analysis.RecordingError) as raised:
        analysis.read(source, options=ReadOptions(**options))
    return raised.value


def edit(folder, old, new):
    (path,) = folder.iterdir()
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("zone", "hour", "minute"),
    [("CEST", 15, 31), ("GMT+8", 9, 31), ("GMT-03:30", 21, 1), ("CST", None, None), ("", None, None)],
)
def test_dot_start_counts_only_in_a_known_zone(zone, hour, minute, tmp_path):
    exports.dot(tmp_path, {"LF": SIGNAL}, f"2024-07-09_17:31:07_869 {zone}", first_us=1_700_000_000)
    expected = hour and datetime(2024, 7, 9, hour, minute, 7, 869_000, UTC)
    assert analysis.read(tmp_path).started_at == expected


@pytest.mark.parametrize(
    "write", [exports.shimmer_formatted, exports.witmotion, exports.witmotion_app, exports.physilog]
)
def test_local_time_does_not_date_a_walk(write, tmp_path):
    write(tmp_path, {"LF": SIGNAL})
    assert analysis.read(tmp_path).started_at is None


@pytest.mark.parametrize("write", [exports.shimmer, exports.metamotion, exports.apdm_7])
def test_unix_time_dates_a_walk(write, tmp_path):
    write(tmp_path, {"LF": SIGNAL})
    assert analysis.read(tmp_path).started_at == datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC)


@pytest.mark.parametrize(
    ("write", "name", "label", "sensor_id"),
    [
        (exports.dot, "Blue 2", "Blue 2", "Blue 2"),
        (exports.dot, "Movella DOT", "Movella DOT", None),
        (exports.mtw, "MT_01200454_000-000_00B40001", "00B40001", "00B40001"),
        (exports.mtw, "walk_001_20240228", None, None),
        (exports.mti, "walk", "03880000", "03880000"),
        (exports.shimmer, "imu_pie_1", "imu_pie_1", "imu_pie_1"),
        (exports.metamotion, "Blue", "Blue", None),
        (exports.ximu3, "Blue", "Blue", "0A1B-2C3D"),
        (exports.witmotion, "WT901BLE68", "WT901BLE68", None),
        (exports.apdm_7, "Chest", "Chest", "1200"),
    ],
)
def test_sensor_is_known_by_its_name_and_serial_number(write, name, label, sensor_id, tmp_path):
    write(tmp_path, {name: SIGNAL})
    (stream,) = found(tmp_path)
    assert (stream.label, stream.sensor_id) == (label, sensor_id)


def test_dot_drops_its_first_packet_of_zeros(tmp_path):
    signal = turning()
    signal.acc_m_s2[0] = signal.gyr_deg_s[0] = 0
    exports.dot(tmp_path, {"LF": signal})
    np.testing.assert_allclose(found(tmp_path)[0].acc.values, signal.acc_m_s2[1:], atol=1e-6)


def test_dot_that_rebooted_has_not_wrapped(tmp_path):
    time_s = np.r_[3000 + SIGNAL.time_s[:30], SIGNAL.time_s[30:]]
    exports.dot(tmp_path, {"LF": Signal(time_s, SIGNAL.acc_m_s2, SIGNAL.gyr_deg_s)}, first_us=0)
    np.testing.assert_allclose(found(tmp_path)[0].acc.time_s, time_s)


def test_without_titles_the_clock_tells_a_dot_from_an_mtw(tmp_path):
    def bare(step):
        body = rows(np.arange(60), np.arange(60) * step, SIGNAL.acc_m_s2, SIGNAL.gyr_deg_s)
        return save(tmp_path / "LF.csv", [f"PacketCounter,SampleTimeFine,{IMU}", *body])

    (stream,) = found(bare(16_667))
    assert (stream.format, stream.gyr.unit, stream.acc.time_s[3]) == ("movella_dot", "deg/s", 0.050001)
    assert refusal(bare(100)).needs == "rate_hz"
    (stream,) = found(bare(100), rate_hz=100)
    assert (stream.format, stream.gyr.unit, stream.acc.time_s[3]) == ("xsens_mt", None, 0.03)


@pytest.mark.parametrize(("write", "remedy"), [(exports.dot, "Rate Quantities"), (exports.mtw, "Rate of Turn")])
def test_free_acceleration_is_refused_with_the_setting_to_change(write, remedy, tmp_path):
    write(tmp_path, {"LF": SIGNAL})
    edit(tmp_path, "Acc_", "FreeAcc_")
    error = refusal(tmp_path)
    assert remedy in str(error)
    assert error.code == "gravity_removed"


def test_mtw_without_a_rate_asks_for_it(tmp_path):
    exports.mtw(tmp_path, {"LF": SIGNAL})
    edit(tmp_path, "// Update Rate: 100.0Hz\n", "")
    assert refusal(tmp_path).needs == "rate_hz"
    assert np.diff(found(tmp_path, rate_hz=40)[0].acc.time_s) == pytest.approx(0.025)


def test_mtw_without_a_gyroscope_is_read(tmp_path):
    exports.mtw(tmp_path, {"LF": SIGNAL})
    edit(tmp_path, "Gyr_", "Mag_")
    assert found(tmp_path)[0].gyr is None


def test_shimmer_says_which_accelerometer_was_read(tmp_path):
    exports.shimmer(tmp_path, {"LF": SIGNAL})
    assert "wide-range" in analysis.read(tmp_path).warnings[0].message
    edit(tmp_path, "Accel_LN", "Mag")
    assert analysis.read(tmp_path).warnings == ()


def test_uncalibrated_shimmer_is_counts_on_a_clock_of_ticks(tmp_path):
    header = ",".join(f"S_{each}_UNCAL" for each in ["Timestamp", *three("Accel_LN_{}"), *three("Gyro_{}")])
    counts = (SIGNAL.acc_m_s2 * 83 + 2047).astype(int)
    body = rows((np.arange(60) - 9) * 320 % 2**24, counts, counts - 2000)
    path = save(tmp_path / "LF.csv", ['"sep=,"', header, ",".join(["ticks", *["no_units"] * 6]), *body])
    (stream,) = found(path)
    assert stream.acc.unit == stream.gyr.unit == "counts"
    assert np.diff(stream.acc.time_s) == pytest.approx(1 / 102.4)
    assert refusal(path).needs == "calibration"


def test_metamotion_devices_of_one_name_keep_their_own_gyroscopes(tmp_path):
    signals = [turning(seed=1), turning(seed=2)]
    exports.metamotion(tmp_path, dict(zip("AB", signals, strict=True)))
    for path in list(tmp_path.iterdir()):
        path.rename(tmp_path / f"Walk_MetaWear{path.name[6:]}")
    recording = analysis.read(tmp_path, options=ReadOptions(sensor=("left_foot=MetaWear 1", "right_foot=MetaWear 2")))
    for read, signal in zip(recording.signals.values(), signals, strict=True):
        np.testing.assert_allclose(read.acc_m_s2, signal.acc_m_s2, atol=1e-5)
        np.testing.assert_allclose(read.gyr_deg_s, signal.gyr_deg_s, atol=1e-5)
    for pattern in ("*0_Accelerometer*", "*1_Gyroscope*"):
        next(tmp_path.glob(pattern)).unlink()
    assert "without its device's Accelerometer file" in str(refusal(tmp_path))
    assert refusal(tmp_path).code == "no_acceleration"


def test_renamed_metamotion_files_are_aligned_on_the_epoch(tmp_path):
    late = SIGNAL.take(np.arange(10, 60))
    files = [
        metabase(tmp_path / "a.csv", SIGNAL, SIGNAL.gyr_deg_s, "°/s"),
        metabase(tmp_path / "b.csv", late, late.acc_m_s2 / G, "g"),
    ]
    (stream,) = found(files)
    assert stream.acc.time_s[0] - stream.gyr.time_s[0] == pytest.approx(0.1, abs=1e-6)


def test_metamotion_fusion_output_is_refused(tmp_path):
    linear = metabase(tmp_path / "LF_Linear Acceleration_100.000Hz.csv", SIGNAL, SIGNAL.acc_m_s2 / G, "g")
    gravity = SIGNAL.acc_m_s2 / np.linalg.norm(SIGNAL.acc_m_s2, axis=1, keepdims=True)
    for path in (linear, metabase(tmp_path / "LF.csv", SIGNAL, gravity, "g")):
        assert "switch on Accelerometer" in str(refusal(path))


@pytest.mark.parametrize("register", ["69,9,NaN,InertialAndMagneticDataRate", "54,9,9,InertialMagOutputRate"])
def test_ximu_takes_its_rate_from_its_own_registers(register, tmp_path):
    exports.inertial(tmp_path / "00007_CalInertialAndMag.csv", SIGNAL, "Packet number", np.arange(60) * 3 // 2)
    registers = ["Packet number,Address,Value,Fixed-point value,Name", "3,2,4660,NaN,DeviceID", f"70,{register}"]
    save(tmp_path / "00008_Registers.csv", registers, "\r\n")
    assert refusal(tmp_path).needs == "rate_hz"
    save(tmp_path / "00007_Registers.csv", registers, "\r\n")
    (stream,) = found(tmp_path)
    assert np.diff(stream.acc.time_s) == pytest.approx(1 / 256)
    assert stream.sensor_id == "1234"


def test_raw_ximu_is_counts(tmp_path):
    exports.inertial(tmp_path / "LF.csv", SIGNAL, "Packet number", np.arange(60))
    edit(tmp_path, "(g)", "(lsb)")
    assert refusal(tmp_path, rate_hz=256).needs == "calibration"


def test_witmotion_sensors_of_one_name_are_numbered_and_their_addresses_not_shown(tmp_path):
    exports.witmotion(tmp_path, {"WT901": turning(seed=1), "WT901 ": turning(seed=2)})
    error = refusal(tmp_path)
    assert (error.needs, error.choices) == ("sensor", ("WT901 1", "WT901 2"))
    exports.witmotion(tmp_path, {"": SIGNAL}, address="{:02x}:11:22:33:44:55")
    assert found(tmp_path)[0].label is None


def test_witmotion_sensors_on_one_bus_are_parted_by_address(tmp_path):
    times = [f" {each:%H:%M:%S.%f}"[:-3] for each in exports.moments(SIGNAL.time_s)]
    signals = {"0x50": turning(seed=1), "0x51": turning(seed=2)}
    lines = [
        line for key, each in signals.items() for line in rows([key] * 60, times, each.acc_m_s2 / G, separator="\t")
    ]
    header = ["StartTime: 2024-02-28 23:59:59.700", "address\tTime(s)\tax(g)\tay(g)\taz(g)"]
    path = save(tmp_path / "log.txt", [*header, *exports.in_turns(signals, lines)])
    (stream,) = read_streams(path, ReadOptions(sensor="0x51"))
    np.testing.assert_allclose(stream.acc.values, signals["0x51"].acc_m_s2, atol=1e-5)
    assert np.diff(stream.acc.time_s) == pytest.approx(0.01)


def test_apdm_with_a_shifted_header_is_refused(tmp_path):
    exports.apdm_7(tmp_path, {"Left Foot": SIGNAL, "Right Foot": SIGNAL})
    edit(tmp_path, "Gyroscope,,,Barometer", ",Gyroscope,,Barometer")
    assert refusal(tmp_path).code == "bad_columns"


def test_physilog_channel_that_is_slower_keeps_its_own_times(tmp_path):
    signal = turning()
    signal.gyr_deg_s[1::2] = np.nan
    exports.physilog(tmp_path, {"LF": signal})
    edit(tmp_path, "nan", "")
    (stream,) = found(tmp_path)
    assert len(stream.acc.time_s) == 60
    np.testing.assert_allclose(stream.gyr.time_s, signal.time_s[::2])
