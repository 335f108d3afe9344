"""What every reader promises, whatever its format."""

import contextlib
from random import Random

import numpy as np
import pytest

import analysis
from analysis.commands import inspect
from analysis.formats import plain
from analysis.formats.readers import READERS
from analysis.formats.reading import read_streams
from analysis.formats.sources import list_files
from analysis.recording import Signal
from tests.analysis.apps import exports as apps
from tests.analysis.binary import samples as binary
from tests.analysis.damage import damaged
from tests.analysis.devices import exports as devices

COUNT = 120
ACC_G, GYR_DEG_S = binary.motion(COUNT)
SIGNAL = Signal(np.arange(COUNT) / 100, ACC_G * 9.80665, GYR_DEG_S)
ANSWERS = {"sensor_logger_push": {"acc_sign": "ios"}}


def of_an_app(write):
    return lambda folder: write(SIGNAL, folder)


def of_a_device(write):
    return lambda folder: write(folder, {"Lumbar": SIGNAL})


WRITERS = {
    "axivity": lambda folder: (folder / "a").write_bytes(binary.cwa(ACC_G, GYR_DEG_S, rate_hz=99.9)),
    "witmotion_card": lambda folder: (folder / "a").write_bytes(binary.witmotion(ACC_G, GYR_DEG_S)),
    "mobilise_d": lambda folder: binary.mat(
        folder / "a.mat", {"Recording1": {"SU": {"LowerBack": binary.mobilise_sensor(COUNT)}}}, "6"
    ),
    "apdm_h5": lambda folder: binary.apdm(folder / "a", ["Lumbar"], COUNT),
    "motion_bids": lambda folder: binary.bids(folder, COUNT),
    "sensor_logger": of_an_app(apps.sensor_logger),
    "sensor_logger_json": of_an_app(apps.sensor_logger_json),
    "sensor_logger_push": lambda folder: apps.sensor_logger_push(SIGNAL, folder, one_file=True),
    "phyphox": of_an_app(apps.phyphox),
    "physics_toolbox": of_an_app(apps.physics_toolbox_ios),
    "sensorlog": of_an_app(apps.sensorlog),
    "researchkit": of_an_app(apps.researchkit),
    "movella_dot": of_a_device(devices.dot),
    "xsens_mt": of_a_device(devices.mtw),
    "shimmer": of_a_device(devices.shimmer),
    "metamotion": of_a_device(devices.metamotion),
    "xio": of_a_device(devices.ximu3),
    "witmotion": of_a_device(devices.witmotion),
    "apdm_csv": of_a_device(devices.apdm_7),
    "physilog": of_a_device(devices.physilog),
    "generic": lambda folder: devices.save(
        folder / "a.csv", [plain.HEADER, *devices.rows(SIGNAL.time_s, SIGNAL.acc_m_s2, GYR_DEG_S)]
    ),
}


def name_of(reader):
    return reader.__name__.removesuffix(".reader").rpartition(".")[2]


@pytest.fixture(params=READERS, ids=name_of)
def reader(request, tmp_path):
    """Its sample is in `tmp_path`."""
    WRITERS[name_of(request.param)](tmp_path)
    return request.param


def test_reader_takes_its_own_sample_and_gives_the_signal_back(reader, tmp_path, tmp_path_factory):
    files = list_files(tmp_path, tmp_path_factory.mktemp("scratch"))
    assert {next((each for each in READERS if each.sniff(file)), reader) for file in files} == {reader}
    (stream,) = read_streams(tmp_path, analysis.ReadOptions(**ANSWERS.get(name_of(reader), {})))
    for channel, written in [(stream.acc, SIGNAL.acc_m_s2), (stream.gyr, GYR_DEG_S)]:
        assert (channel.time_s.dtype, channel.values.dtype) == (np.float64, np.float64)
        assert (channel.time_s.shape, channel.values.shape) == ((COUNT,), (COUNT, 3))
        assert (np.diff(channel.time_s) > 0).all()
        assert np.abs(channel.values - written).max() < 0.05


def test_no_reader_takes_what_is_no_recording(tmp_path):
    contents = [
        b"",
        b"\n",
        b"{}",
        b"[1, 2]",
        b"name,age\nx,3\n",
        b"Dear doctor,\n",
        bytes(999),
        Random(0).randbytes(9999),
    ]
    for number, content in enumerate(contents):
        (tmp_path / f"{number}.csv").write_bytes(content)
    assert [(each, file.name) for file in list_files(tmp_path, tmp_path) for each in READERS if each.sniff(file)] == []


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_sample_is_read_or_refused(reader, tmp_path):
    name, paths = name_of(reader), sorted(path for path in tmp_path.rglob("*") if path.is_file())
    random, options = Random(name), analysis.ReadOptions(**ANSWERS.get(name, {}))
    for number in range(1 if name == "apdm_h5" else 8):  # Each HDF5 file starts a process.
        whole = (path := random.choice(paths)).read_bytes()
        path.write_bytes(damaged(whole, random))
        if number % 4 == 3:
            assert inspect.main(["--json", str(tmp_path)]) in (0, 2)
        else:
            with contextlib.suppress(analysis.RecordingError):
                (signal,) = analysis.read({"lower_back": tmp_path}, options=options).signals.values()
                assert signal.acc_m_s2.shape == (len(signal.time_s), 3)
        path.write_bytes(whole)
