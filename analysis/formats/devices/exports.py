"""What the exports of sensors have in common: title rows, columns in threes, and units as vendors spell them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.files import File
from analysis.formats.options import AccUnit, GyrUnit
from analysis.formats.stream import Channel
from analysis.formats.table import Table, find_table
from analysis.recording import Floats

Unit = AccUnit | GyrUnit | Literal["counts"] | None

MAX_LABEL_CHARACTERS = 64
# A channel that is empty in this share of the rows is slower than the others; in fewer, it has lost samples.
SLOWER_SHARE = 0.3

_ACC_UNITS: dict[str, Unit] = {r"g": "g", r"mg": "mg", r"m/s(ec)?(\^?2|²|/s)": "m/s^2", r"lsb": "counts"}
# Code pages turn the degree sign into one or two of anything.
_GYR_UNITS: dict[str, Unit] = {r"(deg|[^a-z]{1,2})/s(ec)?|dps": "deg/s", r"rad/s(ec)?": "rad/s", r"lsb": "counts"}


def table_of(file: File, is_header: Callable[[Sequence[str]], bool]) -> Table:
    """Of a file that `sniff` took for this header."""
    table = find_table(file, is_header)
    assert table is not None
    return table


def cells_above(table: Table) -> list[list[str]]:
    return [[cell.strip() for cell in next(csv.reader([line], delimiter=table.separator), [])] for line in table.above]


def title(table: Table, name: str) -> str | None:
    """What follows the first `name:` above the header. `name` is a pattern."""
    pattern = re.compile(rf"[/\s\"]*(?:{name})\s*:(.*)", re.IGNORECASE)
    found = next(filter(None, map(pattern.match, table.above)), None)
    return (found[1].strip(' \t,;"') or None) if found else None


def column(table: Table, pattern: str) -> int | None:
    """The one whose whole name matches, in any case."""
    found = [place for place, name in enumerate(table.columns) if re.fullmatch(pattern, name, re.IGNORECASE)]
    if len(found) > 1:
        message = f"{table.file.name} has more than one column {table.columns[found[0]][:60]}. Export it again."
        raise RecordingError(message, "bad_columns")
    return found[0] if found else None


def axes(table: Table, pattern: str) -> list[int]:
    """The columns of x, y and z, for which `pattern` has `<axis>`. Empty if it has none of them."""
    found = [place for axis in "xyz" if (place := column(table, pattern.replace("<axis>", axis))) is not None]
    if 0 < len(found) < 3:
        message = f"{table.file.name} has {table.columns[found[0]][:60]} without both other axes. Export all three."
        raise RecordingError(message, "bad_columns")
    return found


def under_units(table: Table) -> tuple[Table, list[str]]:
    """The table without its row of units, and these. They are empty if that row was deleted."""
    first = table.below[0] if table.below else ()
    if not any(first) or any(re.fullmatch(r"[-+]?\d[\d.,]*(e[-+]?\d+)?", cell, re.IGNORECASE) for cell in first):
        return table, [""] * len(table.columns)
    return table.without_rows(1), [*first, *[""] * len(table.columns)]


def acc_unit(texts: Sequence[str], columns: Sequence[int]) -> Unit:
    """`texts` are units, or names that end with one in brackets. None unless all of these columns have the same."""
    return _unit([texts[place] for place in columns], _ACC_UNITS)


def gyr_unit(texts: Sequence[str], columns: Sequence[int]) -> Unit:
    return _unit([texts[place] for place in columns], _GYR_UNITS)


def _unit(texts: Sequence[str], known: dict[str, Unit]) -> Unit:
    spellings = {re.sub(r"^[^/]*?[(\[]|[()\[\]*\s]", "", text.lower()) for text in texts}
    units = {next((known[each] for each in known if re.fullmatch(each, text)), None) for text in spellings}
    return units.pop() if len(units) == 1 else None


def channel(time_s: Floats, values: Floats, unit: Unit) -> Channel:
    """Without the rows that only other channels fill."""
    empty = np.isnan(values).all(axis=1)
    if empty.sum() > SLOWER_SHARE * len(values):
        return Channel(time_s[~empty], values[~empty], unit)
    return Channel(time_s, values, unit)


def channels(time_s: Floats, values: Sequence[Floats], acc: Unit, gyr: Unit) -> tuple[Channel, Channel | None]:
    """`values` are the accelerometer's, and then the gyroscope's if there is one."""
    rates = channel(time_s, values[1], gyr) if len(values) > 1 else None
    return channel(time_s, values[0], acc), rates if rates and len(rates.time_s) else None


def median_step(counter: Floats) -> float:
    """NaN if it never moves on."""
    with np.errstate(all="ignore"):
        steps = np.diff(counter[np.isfinite(counter)])
        return float(np.median(steps[steps > 0])) if (steps > 0).any() else np.nan


def label(text: str | None) -> str | None:
    return "".join(filter(str.isprintable, text or "")).strip()[:MAX_LABEL_CHARACTERS] or None


def told_apart(names: Sequence[str | None]) -> list[str | None]:
    """Labels for several sensors: those of one name, or of none, are numbered."""
    total, seen = Counter(names), Counter[str | None]()
    labels = []
    for name in names:
        seen[name] += 1
        labels.append(name if total[name] == 1 and (name or len(names) == 1) else f"{name or 'sensor'} {seen[name]}")
    return labels
