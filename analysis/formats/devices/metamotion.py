"""MbientLab MetaMotion, from the MetaBase app: a csv for each of a device's sensors, all on the Unix clock."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.devices.exports import acc_unit, axes, column, gyr_unit, label, table_of, told_apart
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import GRAVITY_REMOVED, NO_ACCELERATION
from analysis.formats.stream import Channel, Stream
from analysis.formats.table import Table, find_table, read_numbers

# The filter's gravity is 1 g to the last digit while it turns, which no accelerometer is.
EXACT_G = 0.003
TURNED_G = 0.05

_CLOCK = r"epoch? ?\(ms\)"
_AXES = r"<axis>-axis ?\(.*\)"
# <session>_<device>_<start>_<address>_<sensor>_<rate>_<firmware>.csv
_START = re.compile(r"_\d{4}-\d\d-\d\dT[\d.:-]+(?=_)")
_SENSOR = re.compile(r"(.*)(?<![a-z])(?:acc(?:el(?:erometer)?)?|gyro?(?:scope)?)(?![a-z])")
_FUSED = re.compile(r"(?<![a-z])(linear[ _-]?acc|gravity(_[\d.]+hz|_[\d.]+|\.\w+$))", re.IGNORECASE)


def sniff(file: File) -> bool:
    return find_table(file, _is_header) is not None


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    tables = [table_of(file, _is_header) for file in sorted(files, key=lambda file: file.name)]
    in_g = [table for table in tables if acc_unit(table.columns, axes(table, _AXES))]
    accs = [table for table in in_g if not _FUSED.search(table.file.base_name)]
    gyrs = [table for table in tables if gyr_unit(table.columns, axes(table, _AXES))]
    if in_g and not accs:
        raise _fused(in_g[0].file)
    pairs = _paired(accs, gyrs)
    if alone := [table for table in (gyrs if accs else gyrs or tables) if table not in pairs.values()]:
        raise RecordingError(
            f"{alone[0].file.name} comes without its device's Accelerometer file. Give the Accelerometer and "
            "Gyroscope files of each device together, under the names that MetaBase gave them.",
            NO_ACCELERATION,
        )
    labels = told_apart([_device_name(table.file) for table in accs])
    return [_stream(acc, pairs.get(acc), name) for acc, name in zip(accs, labels, strict=True)]


def _is_header(cells: Sequence[str]) -> bool:
    is_own = any(re.match(r"elapsed ?\(s\)|x-axis ?\(", cell) for cell in cells)
    return is_own and any(re.fullmatch(_CLOCK, cell) for cell in cells)


def _paired(accs: Sequence[Table], gyrs: Sequence[Table]) -> dict[Table, Table]:
    """By what their names have before the sensor; then whatever their starts; then, if renamed, as the only two."""
    keys: list[Callable[[File], str]] = [_stem, lambda file: _START.sub("", _stem(file).upper())]
    if len(accs) == len(gyrs) == 1 and not all(_START.search(table.file.base_name) for table in (*accs, *gyrs)):
        keys.append(lambda file: "")
    pairs: dict[Table, Table] = {}
    for key in keys:
        free_accs = _unique([table for table in accs if table not in pairs], key)
        free_gyrs = _unique([table for table in gyrs if table not in pairs.values()], key)
        pairs |= {table: free_gyrs[name] for name, table in free_accs.items() if name in free_gyrs}
    return pairs


def _unique(tables: Sequence[Table], key: Callable[[File], str]) -> dict[str, Table]:
    names = [key(table.file) for table in tables]
    return {name: table for name, table in zip(names, tables, strict=True) if names.count(name) == 1}


def _stem(file: File) -> str:
    """In a name of the user's own, what follows the sensor counts too, as in `acc_2.csv`."""
    name = file.base_name.lower()
    found = _SENSOR.match(name)
    return name if not found else found[1] + ("" if _START.search(file.base_name) else name[found.end() :])


def _device_name(file: File) -> str | None:
    start = _START.search(file.base_name)
    return label(file.base_name[: start.start()].rpartition("_")[2]) if start else None


def _stream(acc_table: Table, gyr_table: Table | None, name: str | None) -> Stream:
    acc = _channel(acc_table)
    with np.errstate(all="ignore"):
        is_exact = (abs(np.linalg.norm(acc.values, axis=1) - 1) < EXACT_G).all()
    if len(acc.values) and is_exact and np.ptp(acc.values, axis=0).max() > TURNED_G:
        raise _fused(acc_table.file)
    return Stream("metamotion", acc_table.file.name, acc, _channel(gyr_table) if gyr_table else None, label=name)


def _channel(table: Table) -> Channel:
    clock, places = column(table, _CLOCK), axes(table, _AXES)
    assert clock is not None
    stamps, values = read_numbers(table, [[clock], places])
    return Channel(stamps[:, 0] / 1000, values, acc_unit(table.columns, places) or gyr_unit(table.columns, places))


def _fused(file: File) -> RecordingError:
    return RecordingError(
        f"{file.name} holds the sensor fusion's Linear Acceleration or Gravity, not what the accelerometer measured. "
        "In MetaBase, switch on Accelerometer and Gyroscope instead, and record again.",
        GRAVITY_REMOVED,
    )
