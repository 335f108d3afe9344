"""x-io's x-IMU (`_CalInertialAndMag.csv`), NGIMU (`sensors.csv`) and x-IMU3 (`Inertial.csv`)."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.clocks import given_rate_hz
from analysis.formats.devices.exports import acc_unit, axes, channels, gyr_unit, label, table_of
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import GRAVITY_REMOVED
from analysis.formats.stream import Stream
from analysis.formats.table import Table, find_table, read_numbers

# The x-IMU's packet number counts packets of every kind, so it is no clock.
_TICKS_A_SECOND = {"timestamp (us)": 1e6, "time (s)": 1.0, "packet number": None}
# These lie beside the inertial file, and would pass for an accelerometer's table.
_DERIVED = re.compile(r"(HighGAccelerometer|LinearAcceleration|EarthAcceleration|linear|earth)\.csv")
# By name, since a register's address depends on the firmware.
_RATE = re.compile(rb"^\d+,\d+,([1-9]|10),[^,\n]*,Inertial(?:AndMagneticData|MagOutput)Rate\b", re.MULTILINE)
_DEVICE_ID = re.compile(rb"^\d+,\d+,(\d{1,5}),[^,\n]*,DeviceID\b", re.MULTILINE)
_SERIAL = re.compile(rb'(?:"serial_?number"\s*:|^/serialnumber,)\s*"([\w-]+)"', re.MULTILINE | re.IGNORECASE)
_NAME = re.compile(rb'(?:"device_?name"\s*:|^/name,)\s*"([^"\n]+)"', re.MULTILINE | re.IGNORECASE)


def sniff(file: File) -> bool:
    return find_table(file, _is_derived if _DERIVED.fullmatch(file.base_name) else _is_header) is not None


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    inertial = [file for file in files if not _DERIVED.fullmatch(file.base_name)]
    if not inertial:
        raise RecordingError(
            f"{files[0].name} is not the main accelerometer's file. Give the x-IMU3's Inertial.csv or the NGIMU's "
            "sensors.csv, from the same folder.",
            GRAVITY_REMOVED,
        )
    return [_stream(table_of(file, _is_header), beside, options) for file in inertial]


def _is_header(cells: Sequence[str]) -> bool:
    starts = {cell.partition("(")[0] for cell in cells if "(" in cell}
    return {"Gyroscope X ", "Accelerometer X "} <= starts and cells[0].lower() in _TICKS_A_SECOND


def _is_derived(cells: Sequence[str]) -> bool:
    return any(cell.endswith("X (g)") for cell in cells) and cells[0].lower() in _TICKS_A_SECOND


def _stream(table: Table, beside: Sequence[File], options: ReadOptions) -> Stream:
    file = table.file
    acc, gyr = axes(table, r"Accelerometer <axis> \(.*"), axes(table, r"Gyroscope <axis> \(.*")
    stamps, *values = read_numbers(table, [[0], acc, gyr])
    neighbours = [each for each in beside if each.folder == file.folder]
    if ticks_a_second := _TICKS_A_SECOND[table.columns[0].lower()]:
        time_s = stamps[:, 0] / ticks_a_second
        about = b"\n".join(each.head for each in neighbours if each.base_name in ("Command.json", "Settings.txt"))
        serial, name = _text(_SERIAL, about), _text(_NAME, about)
    else:
        registers = _registers(file, neighbours)
        setting, number = _text(_RATE, registers), _text(_DEVICE_ID, registers)
        rate_hz = 2 ** (int(setting) - 1) if setting and not options.rate_hz else given_rate_hz(file.name, options)
        time_s = np.arange(len(stamps)) / rate_hz
        serial = name = f"{int(number):04X}" if number else None
    both = channels(time_s, values, acc_unit(table.columns, acc), gyr_unit(table.columns, gyr))
    return Stream("xio", file.name, *both, label=name, sensor_id=serial)


def _registers(file: File, neighbours: Sequence[File]) -> bytes:
    """Only those of its own recording: another's may have another rate."""
    name = re.sub(r"(_(Cal|Raw)Inertial\w*)?\.\w+$", "", file.base_name) + "_Registers.csv"
    return next((each.head for each in neighbours if each.base_name.lower() == name.lower()), b"")


def _text(pattern: re.Pattern[bytes], content: bytes) -> str | None:
    """None if there are several: a setting was changed."""
    found = set(pattern.findall(content))
    return label(found.pop().decode(errors="replace")) if len(found) == 1 else None
