"""Physics Toolbox: `gFx,gFy,gFz` in g with gravity, `ax,ay,az` in m/s^2 without it, and `wx,wy,wz` in rad/s."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.formats.apps.channels import take, without_stale_start
from analysis.formats.clocks import SECONDS, clock_seconds
from analysis.formats.files import File
from analysis.formats.merging import GAP_STEPS
from analysis.formats.options import AccSign, ReadOptions, ask
from analysis.formats.refusals import gravity_removed, no_acceleration
from analysis.formats.stream import Channel, Stream
from analysis.formats.table import Table, find_table, read_numbers, read_with_text
from analysis.recording import STANDARD_GRAVITY_M_S2, Floats, Notice

# A sensor's columns hold zeros until its first sample, which comes sooner than this.
START_S = 1.0
# With the right sign, g-force less linear acceleration is gravity, and strays from 1 g this many times less.
CLEARLY = 1.5

_G_FORCE, _LINEAR, _GYROSCOPE = "gf", "a", "w"
_OF_THE_G_FORCE_METER = {"time", "gfx", "gfy", "gfz", "tgf", "gftotal", ""}
_IOS_CLOCK = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[.,]\d{4}")
_REMEDY = "In Physics Toolbox, open Multi Record, tick G-Force Meter and Gyroscope, and record the walk again."
# A value held for less than this is no gap, at any rate.
MIN_GAP_S = 0.1


def sniff(file: File) -> bool:
    """Without g-force its titles are those of many a table, so some habit of the app must show."""
    if (table := find_table(file, _is_header)) is None:
        return False
    titles = _titles(table.columns)
    has_total = not {"at", "atotal"}.isdisjoint(titles)
    return _has(titles, _G_FORCE) or has_total or _is_android_multi_record(table) or "# sensor:" in "".join(table.above)


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    tables = [table for file in files if (table := find_table(file, _is_header))]
    if usable := [table for table in tables if _has(_titles(table.columns), _G_FORCE)]:
        return [_stream(table, options) for table in usable]
    refusal = gravity_removed if _has(_titles(tables[0].columns), _LINEAR) else no_acceleration
    raise refusal(files[0].name, _REMEDY)


def _titles(cells: Sequence[str]) -> list[str]:
    return [cell.partition("(")[0].strip().lower() for cell in cells]


def _has(titles: Sequence[str], sensor: str) -> bool:
    return all(sensor + axis in titles for axis in "xyz")


def _is_header(cells: Sequence[str]) -> bool:
    titles = _titles(cells)
    return "time" in titles and any(_has(titles, sensor) for sensor in (_G_FORCE, _LINEAR, _GYROSCOPE))


def _is_android_multi_record(table: Table) -> bool:
    return table.above == ("",) and table.columns[-1] == ""


@np.errstate(all="ignore")
def _stream(table: Table, options: ReadOptions) -> Stream:
    titles = _titles(table.columns)
    sensors = [sensor for sensor in (_G_FORCE, _LINEAR, _GYROSCOPE) if _has(titles, sensor)]
    groups, clock = [[titles.index(sensor + axis) for axis in "xyz"] for sensor in sensors], titles.index("time")
    first_time = next((row[clock] for row in table.below if len(row) > clock and row[clock]), "")
    if ":" in first_time:
        arrays, texts = read_with_text(table, groups, clock)
        time_s = clock_seconds(texts)
    else:
        time, *arrays = read_numbers(table, [[clock], *groups])
        time_s = time[:, 0] * SECONDS[options.time_unit or "s"]
    values = dict(zip(sensors, arrays, strict=True))
    acc = without_stale_start(Channel(time_s, values[_G_FORCE], "g"))
    acc = acc if set(titles) <= _OF_THE_G_FORCE_METER else _own_samples(acc)
    gyr = (
        _own_samples(without_stale_start(Channel(time_s, values[_GYROSCOPE], "rad/s")))
        if _GYROSCOPE in values
        else None
    )
    sign, notices = (options.acc_sign, ()) if options.acc_sign else _sign(table, values, first_time)
    return Stream("physics_toolbox", table.file.name, acc, gyr, sign, notices=notices)


def _own_samples(rows: Channel) -> Channel:
    """Multi Record writes a row whenever any sensor has a sample, and repeats the last values of the others."""
    rows = take(rows, np.logical_or.accumulate(rows.values.any(axis=1) | (rows.time_s > rows.time_s[:1] + START_S)))
    is_new = (np.diff(rows.values, axis=0, prepend=np.nan) != 0).any(axis=1)
    if is_new.sum() < 2:
        return rows
    # At rest, few decimals hide a sensor's changes. That is no gap, so some of those rows are kept.
    new_s = rows.time_s[is_new]
    step_s, latest = float(np.abs(new_s[-1] - new_s[0])) / (len(new_s) - 1), np.cumsum(is_new) - 1
    is_long = np.diff(new_s, append=rows.time_s[-1])[latest] > max(GAP_STEPS * step_s, MIN_GAP_S)
    steps_held = (rows.time_s - new_s[latest]) // min(step_s, MIN_GAP_S / 2)
    return take(rows, is_new | (is_long & (np.diff(steps_held, prepend=0) > 0)))


def _sign(table: Table, values: dict[str, Floats], first_time: str) -> tuple[AccSign, tuple[Notice, ...]]:
    """The file does not name its phone. On an iPhone g-force has the iOS sign, and linear acceleration has not."""
    titles, name = _titles(table.columns), table.file.name
    like_ios = "gftotal" in titles or bool(_IOS_CLOCK.fullmatch(first_time))
    like_android = "tgf" in titles or _is_android_multi_record(table)
    measured = _sign_against_linear(values[_G_FORCE], values[_LINEAR]) if _LINEAR in values else None
    if measured == "ios":
        return "ios", ()
    if like_ios and (measured or like_android):
        raise ask("acc_sign", f"{name} does not show whether Physics Toolbox ran on an iPhone (ios) or not (usual).")
    if measured or like_android:
        return "usual", ()
    phone, other = ("an iPhone", "usual") if like_ios else ("an Android phone", "ios")
    message = (
        f"{name} does not name its phone, and was read as from {phone}. If that is wrong, left and right are "
        f"mirrored: give {other} with --acc-sign, or in the upload's field acc_sign."
    )
    return "ios" if like_ios else "usual", (Notice("acc_sign_assumed", message),)


def _sign_against_linear(g_force: Floats, linear_m_s2: Floats) -> AccSign | None:
    sizes = [np.linalg.norm(g_force - sign * linear_m_s2 / STANDARD_GRAVITY_M_S2, axis=1) for sign in (1, -1)]
    known = np.isfinite(sizes).all(axis=0)
    if not known.any():
        return None
    usual, ios = (float(np.quantile(np.abs(size[known] - 1), 0.75)) for size in sizes)
    return "usual" if CLEARLY * usual < ios else "ios" if CLEARLY * ios < usual else None
