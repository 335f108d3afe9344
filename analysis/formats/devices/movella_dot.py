"""Movella DOT, once Xsens DOT: a csv for each sensor, from the app or the data exporter."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.clocks import unwrapped
from analysis.formats.devices.exports import axes, channels, column, label, median_step, table_of, title
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import GRAVITY_REMOVED
from analysis.formats.stream import Stream
from analysis.formats.table import Table, find_table, read_numbers

CLOCK_PERIOD_US = 2**32
RATES_HZ = np.array([10, 12, 15, 20, 30, 60, 120])

_START = re.compile(r"(\d{4}-\d\d-\d\d_\d\d:\d\d:\d\d_\d{3}) *([A-Z]+)(?:([+-])(\d\d?):?(\d\d)?)?")
# CST, IST, BST and PST are left out: each is more than one zone.
_ZONES_H = {"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "HKT": 8, "SGT": 8}
_ZONES_H |= {"JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "EDT": -4, "EST": -5, "PDT": -7}


def sniff(file: File) -> bool:
    """MT Manager has the same columns in other units. Without title rows, the clock's steps tell the two apart."""
    table = find_table(file, _is_header)
    if table is None or any(line.startswith("//") for line in table.above):
        return False
    if title(table, "DeviceTag|OutputRate|Measurement Mode"):
        return True
    place = table.columns.index("SampleTimeFine")
    ticks = [float(row[place]) for row in table.below if re.fullmatch(r"[0-9]{1,10}", "".join(row[place : place + 1]))]
    return bool((abs(median_step(np.array(ticks)) * RATES_HZ / 1e6 - 1) < 0.01).any())


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    return [_stream(table_of(file, _is_header)) for file in files]


def _is_header(cells: Sequence[str]) -> bool:
    return "SampleTimeFine" in cells


def _stream(table: Table) -> Stream:
    acc, gyr, clock = axes(table, "Acc_<axis>"), axes(table, "Gyr_<axis>"), column(table, "SampleTimeFine")
    # Nor is dv read: the manual leaves open at which end of a step its axes are, which moves stride length by 2 %.
    if not acc or clock is None:
        raise RecordingError(
            f"{table.file.name} has no acceleration with gravity (Acc_X); orientation, free acceleration and delta "
            'quantities cannot stand in for it. In the Movella DOT app, log in the mode "Rate Quantities", or export '
            "the sensor's recording again with Acceleration and Angular Velocity ticked.",
            GRAVITY_REMOVED,
        )
    ticks, *values = read_numbers(table, [[clock], *filter(None, (acc, gyr))])
    time_s = unwrapped(ticks[:, 0], CLOCK_PERIOD_US) / 1e6
    # A recording's first packet has an orientation and zeros.
    first = int(len(time_s) > 1 and not values[0][0].any())
    tag = label(title(table, "DeviceTag"))
    return Stream(
        "movella_dot",
        table.file.name,
        *channels(time_s[first:], [each[first:] for each in values], "m/s^2", "deg/s"),
        label=tag,
        sensor_id=None if re.fullmatch("(Xsens|Movella) DOT", tag or "", re.IGNORECASE) else tag,
        started_at=_started_at(title(table, "StartTime") or ""),
        clock_period_s=CLOCK_PERIOD_US / 1e6,
    )


def _started_at(text: str) -> datetime | None:
    found = _START.fullmatch(text)
    if not found or found[2] not in _ZONES_H:
        return None
    moment, zone, sign, hours, minutes = found.groups()
    offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0)) * (-1 if sign == "-" else 1)
    try:
        zoned = timezone(offset + timedelta(hours=_ZONES_H[zone]))
        started_at = datetime.strptime(moment, "%Y-%m-%d_%H:%M:%S_%f").replace(tzinfo=zoned)
    except ValueError:
        return None
    return started_at if 2010 < started_at.year < 2100 else None
