"""Motion-BIDS: `*_motion.tsv`, whose columns are the rows of `*_channels.tsv`, and `*_motion.json` with the rate.

The standard's table has no header, and the types ACCEL and GYRO. Its draft had a header, and ACC and ANGVEL.
"""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.files import HEAD_BYTES, File
from analysis.formats.options import AccUnit, GyrUnit, ReadOptions, ask, is_rate
from analysis.formats.stream import Channel, Stream
from analysis.formats.table import MAX_COLUMNS, Table, find_table, read_numbers
from analysis.recording import Floats, Notice

Row = dict[str, str]

_NAME = re.compile(r"(.*(?:sub|tracksys)-.*)_(motion|channels)( ?\(\d+\))?\.(tsv|json)", re.IGNORECASE)
_OF_A_SIDECAR = re.compile(rb'"(TrackingSystemName|TrackedPointsCount|MotionChannelCount|ACCE?L?ChannelCount)"')
_ACC_UNITS: dict[str, AccUnit] = {"m/s2": "m/s^2", "m/s²": "m/s^2", "m/s/s": "m/s^2", "g": "g", "mg": "mg"}
_GYR_UNITS: dict[str, GyrUnit] = {"rad/s": "rad/s", "deg/s": "deg/s", "°/s": "deg/s", "dps": "deg/s"}
_PER_SECOND = {"ms": 1e3, "milliseconds": 1e3, "us": 1e6, "µs": 1e6, "ns": 1e9}


def sniff(file: File) -> bool:
    named = _NAME.fullmatch(file.base_name[-255:])
    is_sidecar = (
        file.size_bytes < HEAD_BYTES and b'"SamplingFrequency"' in file.head and _OF_A_SIDECAR.search(file.head)
    )
    return _lists_channels(file) or bool(is_sidecar or (named and named[2].lower() == "motion"))


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    lists = [file for file in files if _lists_channels(file)]
    others = [file for file in (*files, *beside) if file not in lists]
    sidecars = [file for file in others if file.head.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{")]
    tables = [file for file in files if file not in lists and file not in sidecars]
    tables = tables or [file for file in others if file not in sidecars and b"\t" in file.head.partition(b"\n")[0]]
    streams: list[Stream] = []
    for file in tables:
        if (listed := _companion(file, lists, len(tables))) is None:
            raise _incomplete(file)
        trial = _stem(file) if len(tables) > 1 else None
        streams += _streams(file, _rows(listed), _companion(file, sidecars, len(tables)), trial, options)
    if not tables:
        raise _incomplete(files[0])
    if not streams:
        message = f"{tables[0].name} has no accelerometer with three axes. Give the files of the inertial sensors."
        raise RecordingError(message, "bad_columns")
    return streams


def _incomplete(file: File) -> RecordingError:
    message = f"{file.name} is part of a Motion-BIDS recording. Give its _motion.tsv, _channels.tsv and _motion.json."
    return RecordingError(message, "missing_file")


def _lists_channels(file: File) -> bool:
    first_line = file.head[:1024].partition(b"\n")[0]
    return b"tracked_point" in first_line and b"component" in first_line and b"\t" in first_line


def _stem(file: File) -> str | None:
    match = _NAME.fullmatch(file.base_name[-255:])
    return match[1] if match else None


def _companion(table: File, candidates: Sequence[File], tables: int) -> File | None:
    """The one whose name says most of the table's and nothing else, or the only one of files that were renamed."""
    parts = set((_stem(table) or "").split("_"))
    fitting = {len(stem): file for file in candidates if (stem := _stem(file)) and set(stem.split("_")) <= parts}
    if fitting:
        return fitting[max(fitting)]
    return candidates[0] if len(candidates) == tables == 1 and not (_stem(table) and _stem(candidates[0])) else None


def _rows(file: File) -> list[Row]:
    lines = [line for line in file.head.decode("utf-8-sig", "replace").splitlines() if line.strip()]
    if file.size_bytes > HEAD_BYTES or len(lines) > MAX_COLUMNS + 1:
        message = f"{file.name} lists more than {MAX_COLUMNS} channels. Export only the sensors that are needed."
        raise RecordingError(message, "too_large")
    names, *rows = ([cell.strip(' "') for cell in line.split("\t")] for line in lines)
    return [dict(zip(names, row, strict=False)) for row in rows]


def _streams(
    file: File, rows: list[Row], sidecar: File | None, trial: str | None, options: ReadOptions
) -> Iterator[Stream]:
    points = dict.fromkeys(row.get("tracked_point", "") for row in rows)
    found = {point: _axes(file, rows, point, ("ACCEL", "ACC")) for point in points}
    if not any(found.values()):
        return
    groups = {(point, "acc"): axes for point, axes in found.items() if axes}
    for point, _ in list(groups):
        clocks = [place for place, row in enumerate(rows) if row.get("type", "").upper() == "LATENCY"]
        own = [place for place in clocks if rows[place].get("tracked_point") == point]
        groups[point, "time"] = own[:1] or clocks[:1]
        groups[point, "gyr"] = _axes(file, rows, point, ("GYRO", "ANGVEL"))
    distinct = list(dict.fromkeys(tuple(group) for group in groups.values() if group))
    numbers = dict(zip(distinct, _numbers(file, rows, distinct), strict=True))
    for point in (point for point, axes in found.items() if axes):
        acc, gyr, clock = (tuple(groups[point, kind]) for kind in ("acc", "gyr", "time"))
        if clock and np.isfinite(numbers[clock]).any():
            time_s = numbers[clock][:, 0] / _PER_SECOND.get(options.time_unit or rows[clock[0]].get("units", ""), 1)
        else:
            time_s = np.arange(len(numbers[acc])) / _rate_hz(file, rows[acc[0]], sidecar, options)
        copied = bool(gyr) and np.array_equal(numbers[acc], numbers[gyr], equal_nan=True)
        message = f"In {file.name}, the angular rates of {point} are a copy of its acceleration. Export it again."
        yield Stream(
            "motion_bids",
            file.name,
            Channel(time_s, numbers[acc], _ACC_UNITS.get(_unit(file, rows, acc))),
            Channel(time_s, numbers[gyr], _GYR_UNITS.get(_unit(file, rows, gyr))) if gyr else None,
            label=point or None,
            trial=trial,
            notices=(Notice("gyroscope_copied", message),) if copied else (),
        )


def _axes(file: File, rows: list[Row], point: str, types: Sequence[str]) -> list[int]:
    """The columns of x, y and z, of the first of these types that has them."""
    for kind in types:
        own = sorted(
            (row.get("component", "").lower(), place)
            for place, row in enumerate(rows)
            if row.get("tracked_point", "") == point and row.get("type", "").upper() == kind
        )
        if [axis for axis, _ in own] == ["x", "y", "z"]:
            return [place for _, place in own]
        if len(own) >= 3:
            message = f"The {kind} channels of {point} in {file.name} are not x, y and z. Correct its _channels.tsv."
            raise RecordingError(message, "bad_columns")
    return []


def _unit(file: File, rows: list[Row], axes: Sequence[int]) -> str:
    units = {re.sub(r"[\s^*]", "", rows[axis].get("units", "").lower()) for axis in axes}
    if len(units) > 1:
        raise RecordingError(f"A sensor's axes in {file.name} differ in unit. Correct its _channels.tsv.", "bad_unit")
    return units.pop()


def _numbers(file: File, rows: list[Row], groups: Sequence[Sequence[int]]) -> list[Floats]:
    table = find_table(file, lambda cells: True)
    cells = _without_empty_end(table) if table else ()
    has_header = any(_number(cell) is None and cell.lower() not in ("", "n/a") for cell in cells)
    if table is None or len(cells) != len(rows) or (has_header and list(cells) != [row.get("name") for row in rows]):
        message = f"The columns of {file.name} are not those that its _channels.tsv lists. Give one recording's files."
        raise RecordingError(message, "bad_columns")
    arrays = read_numbers(table, groups)
    if not has_header:
        first = np.array([_number(cell) for cell in cells], float)
        for place, group in enumerate(groups):
            arrays[place] = np.vstack([first[list(group)], arrays[place]])
    return arrays


def _without_empty_end(table: Table) -> tuple[str, ...]:
    return table.columns if any(table.columns[-1:]) else table.columns[:-1]


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _rate_hz(file: File, channel: Row, sidecar: File | None, options: ReadOptions) -> float:
    try:
        stated = json.loads(sidecar.head) if sidecar else {}
    except (ValueError, RecursionError):
        stated = {}
    effective, nominal = stated.get("SamplingFrequencyEffective"), stated.get("SamplingFrequency")
    for value in (options.rate_hz, effective, nominal, channel.get("sampling_frequency")):
        if (rate_hz := _number(value)) and is_rate(rate_hz):
            return rate_hz
    raise ask("rate_hz", f"{file.name} has no times, and no _motion.json with its rate came with it.")
