"""Shimmer Consensys: columns named `<sensor>_<channel>_CAL` or `_UNCAL`, above a row of units."""

import re
from collections.abc import Sequence

from analysis.errors import RecordingError
from analysis.formats.clocks import DAY_S, clock_seconds, unwrapped
from analysis.formats.devices.exports import acc_unit, axes, channels, column, gyr_unit, label, table_of, under_units
from analysis.formats.files import File
from analysis.formats.options import ReadOptions
from analysis.formats.refusals import NO_ACCELERATION
from analysis.formats.stream import Stream
from analysis.formats.table import Table, find_table, read_numbers, read_with_text
from analysis.recording import Floats, Notice

TICKS_HZ = 32_768
TICKS_PERIOD = 2**24

_CLOCK = re.compile(r"(.*?)(?:System_)?Timestamp(?:Sync)?(?:_[A-Za-z]+)?_(?:UN)?CAL")
# The best first. "Sync" is the clock that the sensors of a trial share, and "System" is the computer's on arrival.
_CLOCKS = (
    *(f"Timestamp{sync}{kind}_CAL" for sync in ("Sync", "") for kind in ("_Unix", "_FormattedUnix", "_Shimmer", "")),
    "Timestamp(_Shimmer)?_UNCAL",
    "System_Timestamp(_Unix)?_CAL",
)
# The low-noise one ends at 2 g, which a heel strike passes. In counts, each chip still has axes of its own, and only
# the low-noise one has the gyroscope's.
_ACCELEROMETERS = (
    ("Accel_WR", "CAL"),
    ("Accel_LN", "CAL"),
    ("Accel", "CAL"),
    ("Accel_LN", "UNCAL"),
    ("Accel_WR", "UNCAL"),
)


def sniff(file: File) -> bool:
    return find_table(file, _is_header) is not None


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    streams = [stream for file in files for stream in _streams(table_of(file, _is_header))]
    if not streams:
        raise RecordingError(
            f"{files[0].name} has no accelerometer's columns. In Consensys, enable the Wide-Range Accelerometer and "
            "the Gyroscope, record again, and export the calibrated data.",
            NO_ACCELERATION,
        )
    return streams


def _is_header(cells: Sequence[str]) -> bool:
    return any(cell.endswith("CAL") and _CLOCK.fullmatch(cell) for cell in cells)


def _streams(table: Table) -> list[Stream]:
    table, units = under_units(table)
    prefixes = dict.fromkeys(found[1] for name in table.columns if (found := _CLOCK.fullmatch(name)))
    return [stream for prefix in prefixes if (stream := _stream(table, units, prefix))]


def _stream(table: Table, units: Sequence[str], prefix: str) -> Stream | None:
    start = re.escape(prefix)
    present = [(chip, kind, axes(table, f"{start}{chip}_<axis>_{kind}")) for chip, kind in _ACCELEROMETERS]
    present = [each for each in present if each[2]]
    if not present:
        return None
    chip, kind, acc = present[0]
    gyr = axes(table, f"{start}Gyro_<axis>_{kind}") if (chip, kind) != ("Accel_WR", "UNCAL") else []
    time_s, period_s, values = _read(table, units, start, [acc, gyr] if gyr else [acc])
    name, notices = label(prefix.removesuffix("_")), []
    if sum(each[1] == kind for each in present) > 1:
        which = "wide-range" if chip == "Accel_WR" else "low-noise"
        notices = [Notice("accelerometer_chosen", f"A Shimmer has two accelerometers. The {which} one was read.")]
    if kind == "UNCAL":
        both = channels(time_s, values, "counts", "counts")
    elif any(units):
        both = channels(time_s, values, acc_unit(units, acc), gyr_unit(units, gyr))
    else:
        both = channels(time_s, values, "m/s^2", "deg/s")
    return Stream(
        "shimmer", table.file.name, *both, label=name, sensor_id=name, notices=tuple(notices), clock_period_s=period_s
    )


def _read(
    table: Table, units: Sequence[str], start: str, signals: list[list[int]]
) -> tuple[Floats, float | None, list[Floats]]:
    """The times and their period, and the signals."""
    clock = next((place for each in _CLOCKS if (place := column(table, start + each)) is not None), None)
    name = "" if clock is None else table.columns[clock]
    if clock is not None and "_FormattedUnix_" in name:
        values, texts = read_with_text(table, signals, clock)
        return clock_seconds(texts), DAY_S, values
    if clock is not None and (units[clock].lower() in ("", "ms", "msecs") or name.endswith("_UNCAL")):
        stamps, *values = read_numbers(table, [[clock], *signals])
        if name.endswith("_UNCAL"):
            return unwrapped(stamps[:, 0], TICKS_PERIOD) / TICKS_HZ, TICKS_PERIOD / TICKS_HZ, values
        return stamps[:, 0] / 1000, None, values
    raise RecordingError(
        f"{table.file.name} has time stamps of an unknown kind. Export it from Consensys with Unix time stamps.",
        "bad_columns",
    )
