"""phyphox: a CSV file or a sheet for each data set, and one that lists when the experiment was started and paused."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.apps.channels import is_whole_acceleration, name_of, take, twice
from analysis.formats.apps.phyphox_columns import Kind, Vector, are_the_apps_own, vectors_in
from analysis.formats.clocks import SECONDS
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.physics import median_size
from analysis.formats.refusals import gravity_removed, no_acceleration
from analysis.formats.stream import Channel, Stream
from analysis.formats.table import Table, find_table, read_numbers
from analysis.formats.workbook import Sheet, is_workbook, sheets
from analysis.recording import Floats, Notice

# Experiment time stands still in a pause. This much is blanked on each side, so that no stride is made of two.
AROUND_PAUSE_S = 0.5
# With its decimal point taken for a thousands mark, a number is 1e9 times too large. No sensor reads this much.
RUINED = 1e5

_NUMBER = re.compile(r"-?\d[.,]\d{9}E(0|-?[1-9]\d*)")
_EVENTS = ("event", "experiment time", "system time")
_REMEDY = 'In phyphox, record "Acceleration with g", or an experiment of your own with Accelerometer and Gyroscope.'


class _Sensor(NamedTuple):
    name: str
    vector: Vector
    numbers: Callable[[], Floats]


def sniff(file: File) -> bool:
    if is_workbook(file):
        found = sheets(file)
        is_marked = any(_is_events(_titles(sheet)) or sheet.name == "Metadata Device" for sheet in found)
        return any(_is_header(_titles(sheet)) and (is_marked or are_the_apps_own(_titles(sheet))) for sheet in found)
    if (table := _table(file)) is None:
        return False
    first = [cell for row in table.below[:1] for cell in row if cell not in ("", "NaN")]
    return are_the_apps_own(table.columns) or (bool(first) and all(map(_NUMBER.fullmatch, first)))


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    streams = [_from_workbook(file) for file in files if is_workbook(file)]
    tables = [table for file in files if not is_workbook(file) and (table := _table(file))]
    return [*streams, _from_tables(tables, beside)] if tables else streams


def _table(file: File) -> Table | None:
    table = find_table(file, _is_header)
    return table if table and not any(table.above) else None


def _is_header(titles: Sequence[str]) -> bool:
    return bool(vectors_in("", titles))


def _is_events(titles: Sequence[str]) -> bool:
    return tuple(titles[:3]) == _EVENTS


def _titles(sheet: Sheet) -> list[str]:
    return [str(cell).strip() for row in sheet.rows[:1] for cell in row]


def _from_tables(tables: Sequence[Table], beside: Sequence[File]) -> Stream:
    sensors = [
        _Sensor(table.file.name, vector, partial(_numbers, table, vector.columns))
        for table in tables
        for vector in vectors_in(PurePosixPath(table.file.name).stem, table.columns)
    ]
    folder = tables[0].file.folder
    near = (file for file in beside if file.folder in (folder, f"{folder}/meta") and "time" in file.base_name.lower())
    starts = np.empty((0, 2))
    if events := next(filter(None, (find_table(file, _is_events) for file in near)), None):
        starts = _starts(_numbers(events, (1, 2)))
    return _stream(name_of([table.file.name for table in tables]), sensors, starts)


def _numbers(table: Table, columns: Sequence[int]) -> Floats:
    return read_numbers(table, [columns])[0]


def _from_workbook(file: File) -> Stream:
    found = sheets(file)
    sensors = [
        _Sensor(f"{file.name} ({sheet.name})", vector, partial(sheet.numbers, 1, vector.columns))
        for sheet in found
        for vector in vectors_in(sheet.name, _titles(sheet))
    ]
    starts = [_starts(sheet.numbers(1, (1, 2))) for sheet in found if _is_events(_titles(sheet))]
    return _stream(file.name, sensors, starts[0] if starts else np.empty((0, 2)))


def _starts(events: Floats) -> Floats:
    """Their experiment time and their time since 1970. Starts and pauses take turns."""
    starts: Floats = events[::2][np.isfinite(events[::2]).all(axis=1)]
    return starts[starts[:, 0].argsort()]


@np.errstate(all="ignore")
def _stream(name: str, sensors: Sequence[_Sensor], starts: Floats) -> Stream:
    acc, gyr = _channel(sensors, "acceleration") or _unnamed(sensors), _channel(sensors, "gyroscope")
    if acc is None:
        has_linear = any(sensor.vector.kind in ("linear", "unnamed") for sensor in sensors)
        raise gravity_removed(name, _REMEDY) if has_linear else no_acceleration(name, _REMEDY)
    gyr = gyr if gyr and len(gyr.time_s) else None
    if not len(starts):
        return Stream("phyphox", name, acc, gyr)
    run = (starts[:, 0].searchsorted(acc.time_s, "right") - 1).clip(0)
    counts = np.bincount(run, minlength=len(starts))
    joins_s = starts[counts > 0, 0][1:]
    # The longest run is the walk, so it is the one that gets its true time.
    shift_s = float(np.diff(starts[counts.argmax()])[0])
    message = (
        f"{name} was paused and resumed in phyphox. The steps at each pause are left out, and times and durations "
        "do not count the pauses. Clear the data before a walk, and record it in one go."
    )
    acc, gyr = _on_the_calendar(acc, joins_s, shift_s), _on_the_calendar(gyr, joins_s, shift_s) if gyr else None
    return Stream("phyphox", name, acc, gyr, notices=(Notice("paused", message),) if len(joins_s) else ())


def _on_the_calendar(channel: Channel, joins_s: Floats, shift_s: float) -> Channel:
    before, after = (joins_s.searchsorted(channel.time_s + side * AROUND_PAUSE_S) for side in (-1, 1))
    channel.values[before != after] = np.nan
    return channel._replace(time_s=channel.time_s + shift_s)


def _unnamed(sensors: Sequence[_Sensor]) -> Channel | None:
    """On iOS only a file's name tells the accelerometer from the linear one, and it may have been changed."""
    whole = [each for each in sensors if each.vector.kind == "unnamed" and is_whole_acceleration(_read(each))]
    return _channel(whole, "unnamed")


def _channel(sensors: Sequence[_Sensor], kind: Kind) -> Channel | None:
    found = [sensor for sensor in sensors if sensor.vector.kind == kind]
    if len(found) > 1:
        raise twice(found[0].name, found[1].name)
    return _read(found[0]) if found else None


def _read(sensor: _Sensor) -> Channel:
    numbers, vector = sensor.numbers(), sensor.vector
    channel = Channel(numbers[:, 0] * SECONDS.get(vector.time_unit, 1.0), numbers[:, 1:].copy(), vector.unit)
    if median_size(channel.values) > RUINED:
        raise RecordingError(
            f"{sensor.name} was saved by a spreadsheet that took its decimal points for thousands marks, and its "
            "numbers are lost. Export the walk from phyphox again, and give that file without opening it.",
            "ruined_numbers",
        )
    # A column that is shorter than its neighbours is padded with NaN.
    whole = np.flatnonzero(np.isfinite(numbers).all(axis=1))
    return take(channel, slice(whole.max(initial=-1) + 1))
