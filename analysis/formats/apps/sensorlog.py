"""SensorLog for iOS, as CSV or JSON: a row has the latest sample of every sensor, each with its own time."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from analysis.formats.apps.channels import take, without_stale_start
from analysis.formats.apps.records import records_in
from analysis.formats.clocks import clock_seconds
from analysis.formats.documents import json_head, json_numbers, load_json
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import gravity_removed, no_acceleration
from analysis.formats.stream import Channel, Stream
from analysis.formats.table import find_table, read_numbers, read_with_text
from analysis.recording import Floats

_RAW, _LINEAR, _GRAVITY = "accelerometerAcceleration", "motionUserAcceleration", "motionGravity"
_GYROSCOPES = ("gyroRotation", "motionRotationRate")
_CLOCKS = {_RAW: "accelerometer", _LINEAR: "motion", _GRAVITY: "motion", "gyroRotation": "gyro"}
_CLOCKS |= {"motionRotationRate": "motion"}
_SINCE_REBOOT = "Timestamp_sinceReboot"
_LOGGED = "loggingTime"
_WANTED = {vector + axis for vector in _CLOCKS for axis in "XYZ"} | {each + _SINCE_REBOOT for each in _CLOCKS.values()}
_SPELLINGS = {title.replace("_", "").lower(): title for title in (*_WANTED, _LOGGED, "loggingSample")}
_REMEDY = "In SensorLog, switch on the accelerometer and the gyroscope, and record the walk again."

# A time that is later than this counts from 1970.
EPOCH_S = 1e9

_Columns = dict[str, Floats]


def sniff(file: File) -> bool:
    if head := json_head(file):
        return any(f'"{vector}X"' in head for vector in _CLOCKS) and (_LOGGED in head or _SINCE_REBOOT in head)
    return find_table(file, _is_header) is not None


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    return [_stream(file.name, (_from_json if json_head(file) else _from_table)(file)) for file in files]


def _is_header(cells: Sequence[str]) -> bool:
    titles = _titles(cells)
    has_clock = _LOGGED in titles or any(title.endswith(_SINCE_REBOOT) for title in titles)
    return has_clock and ("loggingSample" in titles or not _WANTED.isdisjoint(titles))


def _titles(cells: Sequence[str]) -> list[str]:
    """Older versions give no units. Retyped titles still count: as any other table, it would lose its sign."""
    names = [re.split(r"[(\[\uff08]", cell)[0].strip() for cell in cells]
    return [_SPELLINGS.get(re.sub(r"[\W_]", "", name).lower(), name) for name in names]


def _from_table(file: File) -> _Columns:
    table = find_table(file, _is_header)
    assert table is not None
    titles = _titles(table.columns)
    if not (wanted := sorted(_WANTED.intersection(titles))):
        return {}
    groups = [[titles.index(title) for title in wanted]]
    if _LOGGED not in titles:
        return dict(zip(wanted, read_numbers(table, groups)[0].T, strict=True))
    (numbers,), logged = read_with_text(table, groups, titles.index(_LOGGED))
    return dict(zip(wanted, numbers.T, strict=True)) | {_LOGGED: clock_seconds(logged)}


def _from_json(file: File) -> _Columns:
    records = records_in(load_json(file))
    wanted = [key for key in _WANTED if any(key in record for record in records)]
    logged = pl.Series([ascii(record.get(_LOGGED)).strip("'") for record in records], dtype=pl.String)
    return {key: json_numbers(record.get(key) for record in records) for key in wanted} | {
        _LOGGED: clock_seconds(logged)
    }


@np.errstate(all="ignore")
def _stream(name: str, columns: _Columns) -> Stream:
    clocks = _clocks(columns)
    acc = _channel(columns, clocks, _RAW) or _channel(columns, clocks, _LINEAR, _GRAVITY)
    if acc is None:
        raise gravity_removed(name, _REMEDY) if _channel(columns, clocks, _LINEAR) else no_acceleration(name, _REMEDY)
    gyr = next(filter(None, (_channel(columns, clocks, each) for each in _GYROSCOPES)), None)
    return Stream("sensorlog_ios", name, acc._replace(unit="g"), gyr._replace(unit="rad/s") if gyr else None, "ios")


def _clocks(columns: _Columns) -> _Columns:
    """Each sensor's times: from 1970 if `loggingTime` has a zone, and `loggingTime` itself for want of its own."""
    own = {
        sensor: np.where(time_s > 0, time_s, np.nan)  # Zero until the sensor has started.
        for sensor in _CLOCKS.values()
        if (time_s := columns.get(sensor + _SINCE_REBOOT)) is not None
    }
    if (logged_s := columns.get(_LOGGED)) is None:
        return own
    lags_s = np.concatenate([[], *(logged_s - time_s for time_s in own.values())])
    lags_s = lags_s[np.isfinite(lags_s)]
    lag_s = float(np.median(lags_s)) if len(lags_s) else 0.0
    shift_s = lag_s if lag_s > EPOCH_S else 0.0
    return {sensor: own.get(sensor, logged_s - lag_s) + shift_s for sensor in _CLOCKS.values()}


def _channel(columns: _Columns, clocks: _Columns, *vectors: str) -> Channel | None:
    """The sum of these vectors. Where rows come quicker than samples, a sample is written again."""
    time_s = clocks.get(_CLOCKS[vectors[0]])
    if time_s is None or any(vector + axis not in columns for vector in vectors for axis in "XYZ"):
        return None
    values = np.column_stack([sum(columns[vector + axis] for vector in vectors) for axis in "XYZ"])
    channel = take(Channel(time_s, values, None), np.isfinite(time_s))
    channel = without_stale_start(take(channel, np.diff(channel.time_s, prepend=np.nan) != 0))
    return channel if np.nan_to_num(channel.values).any() else None
