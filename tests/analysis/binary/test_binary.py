import struct
import tracemalloc
import zlib
from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import pytest

import analysis
from analysis import ReadOptions
from analysis.formats import limits
from analysis.formats.binary import axivity, witmotion_card
from analysis.formats.reading import read_streams
from tests.analysis.binary.samples import START, UNIX_S, apdm, bids, cwa, mat, mobilise_sensor, motion, witmotion

G = 9.80665
ACC_G, GYR_DEG_S = motion(1230)
TRIAL = {"StartDateTime": "2026-03-01T01:00:00.000+01:00", "SU": {"LowerBack": mobilise_sensor(300)}}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "renamed.dat").write_bytes(content)
        return tmp_path / "renamed.dat"

    return save


def only(source, **options):
    (stream,) = read_streams(source, ReadOptions(**options))
    return stream


def refusal_of(source, **options):
    with pytest.raises(analysis.RecordingError) as refusal:
        analysis.read(source, options=ReadOptions(**options))
    return refusal.value


def codes(stream):
    return [notice.code for notice in stream.notices]


def assert_holds(stream, rows, rate_hz, time_s=1e-5, acc_g=1e-3):
    since_s = stream.acc.time_s - stream.acc.time_s[0]
    assert since_s == pytest.approx(np.asarray(rows) / rate_hz, abs=time_s)
    assert np.abs(stream.acc.values / G - ACC_G[rows]).max() < acc_g
    assert np.abs(stream.gyr.values - GYR_DEG_S[rows]).max() < 0.04


@pytest.mark.parametrize("fractions", [True, False])
def test_ax6_is_timed_by_its_clock_and_not_by_its_nominal_rate(fractions, saved, monkeypatch):
    monkeypatch.setattr(axivity, "BLOCKS_AT_ONCE", 7)
    stream = only(saved(cwa(ACC_G, GYR_DEG_S, fractions=fractions) + b"\xff" * 1024))
    assert_holds(stream, range(1230), 98.5, time_s=0.006)
    assert np.diff(stream.acc.time_s) == pytest.approx(1 / 98.5, rel=0.003)
    assert abs(stream.started_at - START) < timedelta(seconds=0.01)
    assert (stream.sensor_id, stream.label, stream.notices) == (str(91 * 65536 + 57_787), None, ())


@pytest.mark.parametrize("packed", [True, False])
def test_ax3_has_acceleration_alone(packed, saved):
    acc_g = ACC_G.copy()
    acc_g[5] = [-7.5, 6.25, 0.5]
    stream = only(saved(cwa(acc_g, packed=packed)))
    assert stream.gyr is None
    assert np.abs(stream.acc.values / G - acc_g).max() <= 0.5 / 256


def test_corrupt_axivity_block_leaves_a_gap_and_a_warning(saved):
    content = bytearray(cwa(ACC_G, GYR_DEG_S))
    content[1024 + 3 * 512 + 100] ^= 1
    stream = only(saved(content))
    assert_holds(stream, [*range(120), *range(160, 1230)], 98.5, time_s=0.006)
    assert codes(stream) == ["corrupt_blocks"]


def test_pause_in_an_axivity_recording_is_not_drawn_across(saved):
    later = cwa(ACC_G[400:800], GYR_DEG_S[400:800], rate_hz=100, first_sequence=10, start=START + timedelta(seconds=9))
    stream = only(saved(cwa(ACC_G[:400], GYR_DEG_S[:400], rate_hz=100) + later[1024:]))
    assert np.sort(np.diff(stream.acc.time_s))[-2:] == pytest.approx([0.01, 5.01], rel=0.005)


@pytest.mark.parametrize(("blocks", "code"), [(b"", "empty"), (bytes(range(256)) * 4, "damaged_file")])
def test_axivity_file_without_samples_is_refused(blocks, code, saved):
    assert refusal_of(saved(cwa(ACC_G[:0]) + blocks)).code == code


@pytest.mark.parametrize(("framed", "size"), [(False, 28), (True, 44)])
def test_witmotion_card_is_read_on_after_lost_bytes(framed, size, saved, monkeypatch):
    monkeypatch.setattr(witmotion_card, "BYTES_AT_ONCE", 5000)
    content = witmotion(ACC_G, GYR_DEG_S, framed)
    stream = only(saved(content))
    assert_holds(stream, range(1230), 100)
    assert (stream.started_at, stream.notices) == (START, ())
    stream = only(saved(content[: 50 * size + 14] + content[50 * size + 17 :]))
    assert_holds(stream, [*range(50), *range(51, 1230)], 100)
    assert codes(stream) == ["corrupt_blocks"]


def test_witmotion_card_without_times_asks_for_the_rate(saved):
    path = saved(witmotion(ACC_G, GYR_DEG_S, framed=True, timed=False))
    assert refusal_of(path).needs == "rate_hz"
    assert_holds(only(path, rate_hz=50), range(1230), 50)


def test_witmotion_record_of_another_length_is_refused(saved):
    assert "WitMotion's software" in str(refusal_of(saved(witmotion(ACC_G, GYR_DEG_S, timed=False))))


@pytest.mark.parametrize("version", ["6", "7", "7.3"])
def test_mobilise_d_is_read_in_g_without_its_reference_systems(version, tmp_path):
    trial = TRIAL | {"Standards": {"SU": {"LeftFoot": mobilise_sensor(9)}}}
    stream = only(mat(tmp_path / "data.mat", {"Recording4": trial}, version))
    assert_holds(stream, range(300), 100)
    assert (stream.placement, stream.started_at) == ("lower_back", datetime(2026, 3, 1, tzinfo=UTC))


def test_mobilise_d_trial_is_chosen_by_name_or_by_a_sensors_path(tmp_path):
    trials = [{"SU": {"LowerBack": mobilise_sensor(count)}} for count in (100, 200, 300)]
    path = mat(
        tmp_path / "a.mat", {"Test5": {"Trial1": trials[0], "Trial2": trials[1]}, "Test11": {"Trial1": trials[2]}}
    )
    assert refusal_of(path).needs == refusal_of(path, trial="Trial1").needs == "trial"
    whole = "TimeMeasure1/Test5/Trial1/SU/LowerBack"
    for options, count in [
        ({"trial": "Trial2"}, 200),
        ({"trial": "Test11/Trial1", "sensor": "LowerBack"}, 300),
        ({"sensor": whole}, 100),
        ({"sensor": whole, "trial": "Trial1"}, 100),
    ]:
        assert len(analysis.read(path, options=ReadOptions(**options)).signals["lower_back"].time_s) == count


@pytest.mark.parametrize("stamps", [None, 1000 * UNIX_S + 10 * np.arange(300)])
def test_mobilise_d_without_stamps_in_seconds_keeps_its_rate(stamps, tmp_path):
    measure = {"Recording1": {"SU": {"LowerBack": mobilise_sensor(300, Timestamp=stamps)}}}
    assert_holds(only(mat(tmp_path / "data.mat", measure)), range(300), 100)


def test_other_mat_file_is_refused_alone_and_ignored_beside_a_recording(tmp_path):
    assert refusal_of(mat(tmp_path / "infoForAlgo.mat", {"Height": 170})).code == "unknown_format"
    mat(tmp_path / "data.mat", {"Recording1": TRIAL})
    assert list(analysis.read(tmp_path).signals) == ["lower_back"]


def test_mat_file_with_a_changed_byte_is_refused(tmp_path, saved):
    content = bytearray(mat(tmp_path / "data.mat", {"Recording1": TRIAL}).read_bytes())
    content[len(content) // 2] ^= 4
    assert refusal_of(saved(content)).code == "damaged_file"


def test_mat_array_that_claims_too_much_is_refused_before_it_is_unpacked(tmp_path, saved):
    content = mat(tmp_path / "data.mat", {"Recording1": TRIAL}, "6").read_bytes()
    variable = content[136 + int.from_bytes(content[132:136], "little") :]
    packed = zlib.compress(variable.replace(struct.pack("<II", 300, 3), struct.pack("<II", 150_000_000, 3)))
    path = saved(content[:128] + struct.pack("<II", 15, len(packed)) + packed)
    tracemalloc.start()
    code, peak = refusal_of(path).code, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (code, peak < 10**7) == ("too_large", True)


@pytest.mark.parametrize("old", [False, True])
def test_apdm_sensors_are_placed_by_their_labels(old, tmp_path):
    streams = read_streams(apdm(tmp_path / "walk.h5", ["Lumbar", "Left Foot", "Sternum"], old=old))
    assert [stream.placement for stream in streams] == ["lower_back", "left_foot", None]
    assert_holds(streams[0], range(300), 128)
    assert streams[1].gyr.values == pytest.approx(GYR_DEG_S[:300] + np.degrees(1))


def test_hdf5_link_to_another_file_is_not_followed(tmp_path):
    other = apdm(tmp_path / "other.h5", ["Lumbar"])
    with h5py.File(tmp_path / "walk.h5", "w") as file:
        file["Sensors"] = h5py.ExternalLink(other, "Sensors")
    assert refusal_of(tmp_path / "walk.h5").code == "unknown_format"


@pytest.mark.parametrize("fault", ["external", "huge"])
def test_hdf5_samples_kept_elsewhere_or_too_many_are_refused(fault, tmp_path):
    (tmp_path / "other").write_bytes((ACC_G * G).tobytes())
    with h5py.File(apdm(tmp_path / "walk.h5", ["Lumbar"]), "r+") as file:
        del file["Sensors/0/Accelerometer"]
        if fault == "external":
            file.create_dataset("Sensors/0/Accelerometer", (300, 3), "f8", external=tmp_path / "other")
        else:
            file.create_dataset("Sensors/0/Accelerometer", (limits.MAX_SENSOR_SAMPLES + 1, 3), "f8", chunks=True)
    assert refusal_of(tmp_path / "walk.h5").code == {"external": "damaged_file", "huge": "too_large"}[fault]


@pytest.mark.parametrize(("form", "rate_hz"), [({}, 99.5), ({"draft": True}, 99.5), ({"latency": True}, 64)])
def test_bids_columns_are_those_of_the_channels_file(form, rate_hz, tmp_path):
    stream = only(bids(tmp_path, **form))
    assert_holds(stream, range(300), rate_hz)
    assert stream.placement == "left_foot"


def test_bids_recordings_in_one_folder_are_trials(tmp_path):
    bids(tmp_path, 100, stem="sub-01_task-slow_tracksys-imu")
    bids(tmp_path, 200, latency=True, stem="sub-01_task-fast_tracksys-imu")
    assert refusal_of(tmp_path).needs == "trial"
    assert_holds(only(tmp_path, trial="fast"), range(200), 64)


def test_bids_files_that_a_browser_numbered_belong_together(tmp_path):
    for path in list(bids(tmp_path / "a", draft=True).iterdir()):
        path.rename(path.with_stem(f"{path.stem} (1)"))
    assert np.diff(analysis.read(tmp_path / "a").signals["left_foot"].time_s) == pytest.approx(1 / 99.5)


def test_bids_says_which_part_is_missing_or_does_not_fit(tmp_path):
    channels, _, table = sorted(bids(tmp_path / "a").iterdir())
    assert refusal_of([table]).code == refusal_of([channels]).code == "missing_file"
    assert refusal_of([table, channels]).needs == "rate_hz"
    channels.write_text(channels.read_text() + "\nextra\tx\tMAGN\tLeftFoot\tuT")
    assert refusal_of(tmp_path / "a").code == "bad_columns"
