"""Xsens MT Manager's ASCII export: a file for each MTw or MTi."""

import re
from collections.abc import Sequence

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.clocks import given_rate_hz, unwrapped
from analysis.formats.devices.exports import axes, channels, column, label, median_step, table_of, title
from analysis.formats.files import File
from analysis.formats.options import ReadOptions, is_rate
from analysis.formats.refusals import GRAVITY_REMOVED
from analysis.formats.stream import Stream
from analysis.formats.table import Table, find_table, read_numbers
from analysis.recording import Floats

COUNTER_PERIOD = 2**16
CLOCK_PERIOD = 2**32
CLOCK_HZ = 10_000
# The clock's steps are rounded to a tick, which is 4 % of a step at 400 Hz.
RATES_AGREE = 0.1

_COUNTER = "(Packet|Sample)?Counter"
_SERIAL_IN_NAME = re.compile(r"\d{3}_(0[0-9A-F]{7})\.\w+$")


def sniff(file: File) -> bool:
    """Without its comment lines, a table that has some other clock is not taken."""
    table = find_table(file, _is_header)
    if table is None:
        return False
    other_clocks = [name for name in table.columns if "time" in name.lower() and name != "SampleTimeFine"]
    return _has_comments(table) or ({"PacketCounter", "Acc_X"} <= set(table.columns) and not other_clocks)


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    return [_stream(table_of(file, _is_header), options) for file in files]


def _is_header(cells: Sequence[str]) -> bool:
    return not {"PacketCounter", "Counter", "SampleTimeFine", "Acc_X"}.isdisjoint(cells)


def _has_comments(table: Table) -> bool:
    names = "Start Time|Update Rate|Sample rate|Firmware Version|MT Manager version|DeviceId"
    return any(line.lstrip('"').startswith("//") for line in table.above) and title(table, names) is not None


def _stream(table: Table, options: ReadOptions) -> Stream:
    name, acc, gyr = table.file.name, axes(table, "Acc_<axis>"), axes(table, "Gyr_<axis>")
    if not acc:
        raise RecordingError(
            f"{name} has no acceleration with gravity (Acc_X). In MT Manager, tick Acceleration and Rate of Turn in "
            "the preferences of the ASCII exporter, and export the .mtb file again.",
            GRAVITY_REMOVED,
        )
    signals = [acc, gyr] if gyr else [acc]
    places = {"counter": column(table, _COUNTER), "ticks": column(table, "SampleTimeFine")}
    clocks = {kind: [place] for kind, place in places.items() if place is not None}
    numbers = read_numbers(table, [*signals, *clocks.values()])
    values = numbers[: len(signals)]
    filled = {
        kind: each[:, 0]
        for kind, each in zip(clocks, numbers[len(signals) :], strict=True)
        if median_step(each[:, 0]) > 0
    }
    time_s, period_s, is_as_exported = _times(table, len(values[0]), filled, options)
    in_name = _SERIAL_IN_NAME.search(name)
    serial = label(title(table, "DeviceId") or (in_name[1] if in_name else None))
    return Stream(
        "xsens_mt",
        name,
        *channels(time_s, values, "m/s^2", "rad/s" if is_as_exported else None),
        label=serial,
        sensor_id=serial,
        clock_period_s=period_s,
    )


def _times(
    table: Table, count: int, filled: dict[str, Floats], options: ReadOptions
) -> tuple[Floats, float | None, bool]:
    """The times and their period, and whether the file is MT Manager's own: people put other data in its shape."""
    rate_hz, is_own = options.rate_hz or _stated_rate_hz(table), _has_comments(table)
    if "ticks" in filled and is_own:
        ticks = unwrapped(filled["ticks"], CLOCK_PERIOD)
        clock_rate_hz, stated_hz = CLOCK_HZ / median_step(ticks), _stated_rate_hz(table)
        is_own = abs(clock_rate_hz / stated_hz - 1) < RATES_AGREE if stated_hz else clock_rate_hz > 2
        if is_own:
            return ticks / CLOCK_HZ, CLOCK_PERIOD / CLOCK_HZ, True
    rate_hz = rate_hz or given_rate_hz(table.file.name, options)
    if "counter" in filled:
        return unwrapped(filled["counter"], COUNTER_PERIOD) / rate_hz, COUNTER_PERIOD / rate_hz, is_own
    return np.arange(count) / rate_hz, None, is_own


def _stated_rate_hz(table: Table) -> float | None:
    found = re.fullmatch(r"([0-9]+(?:[.,][0-9]+)?) ?Hz", title(table, "Update Rate|Sample rate") or "", re.IGNORECASE)
    rate_hz = float(found[1].replace(",", ".")) if found else 0
    return rate_hz if is_rate(rate_hz) else None
