"""Gait Up Physilog's csv export: title rows, then rows of groups, names and units."""

from collections.abc import Sequence

from analysis.errors import RecordingError
from analysis.formats.devices.exports import acc_unit, axes, channels, gyr_unit, table_of, under_units
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import NO_ACCELERATION
from analysis.formats.stream import Stream
from analysis.formats.table import Table, find_table, read_numbers


def sniff(file: File) -> bool:
    table = find_table(file, _is_header)
    return table is not None and any("Physilog data export" in line for line in table.above)


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    return [_stream(table_of(file, _is_header)) for file in files]


def _is_header(cells: Sequence[str]) -> bool:
    return "Time" in cells


def _stream(table: Table) -> Stream:
    table, units = under_units(table)
    name, clock = table.file.name, table.columns.index("Time")
    acc, gyr = axes(table, "Accel <axis>"), axes(table, "Gyro <axis>")
    if not acc:
        message = f"{name} has no column Accel X. Record with the accelerometer and gyroscope on, and export both."
        raise RecordingError(message, NO_ACCELERATION)
    if units[clock] not in ("[s]", ""):
        raise RecordingError(f"{name} does not give its Time in [s]. Export it again.", "bad_unit")
    stamps, *values = read_numbers(table, [[clock], *filter(None, (acc, gyr))])
    return Stream("physilog", name, *channels(stamps[:, 0], values, acc_unit(units, acc), gyr_unit(units, gyr)))
