"""One table's channels, each with what is known of whose it is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import polars as pl

from analysis.formats import plain
from analysis.formats.clocks import clock_seconds, even_times
from analysis.formats.generic.layout import Layout, Triple
from analysis.formats.generic.timing import from_counter, from_times
from analysis.formats.generic.titles import ACC_UNITS, GYR_UNITS, Vector, quantity_of, words_of
from analysis.formats.options import ReadOptions, ask, is_rate
from analysis.formats.stream import Channel
from analysis.formats.table import read_columns
from analysis.recording import Floats, Mask, Notice

# More values than this in a column of sensors or trials, and it is a column of something else.
MAX_KEYS = 64
# Among more rows than this, a sensor or trial that has only one is a slip of the pen.
MANY_ROWS = 2 * MAX_KEYS


@dataclass(frozen=True, eq=False)
class Part:
    kind: Vector
    name: str  # of its file
    sheet: str
    label: str
    trial: str
    channel: Channel
    has_clock: bool
    is_apples: bool
    is_plain: bool
    notices: tuple[Notice, ...]


def parts_of(layout: Layout, sheet: str, named: Vector, options: ReadOptions) -> list[Part]:
    """`named` is the quantity that its file or sheet is named for."""
    triples, name = layout.triples(), layout.table.file.name
    if any(triple.kind != "bare" for triple in triples):
        triples = [triple for triple in triples if triple.kind != "bare"]
    if not triples:
        return []
    if (rate_hz := layout.stated_rate_hz()) and not options.rate_hz and is_rate(rate_hz):
        options = replace(options, rate_hz=rate_hz)
    clocks = {triple: layout.clock_of(triple) for triple in triples}
    used = [column for column in dict.fromkeys(clocks.values()) if column is not None]
    numeric = [column for column in used if layout.is_numeric(column)]
    textual = [*(c for c in used if c not in numeric), *layout.columns_of("sensor"), *layout.columns_of("trial")]
    arrays, series = read_columns(layout.table, [*(t.columns for t in triples), *([c] for c in numeric)], textual)
    texts = dict(zip(textual, series, strict=True))
    ticks = {column: array[:, 0] for column, array in zip(numeric, arrays[len(triples) :], strict=True)}
    ticks |= {column: clock_seconds(texts[column]) for column in used if column not in numeric}
    parts = []
    for rows, sensor, trial in _lots(layout, texts):
        said, words = quantity_of(words_of(sensor))
        times: dict[int | None, tuple[Floats, tuple[Notice, ...]]] = {}
        for triple, values in zip(triples, arrays, strict=False):
            clock, values = clocks[triple], values[rows]
            kind = _kind(triple, named if said == "bare" else said)
            if kind is None or (len(values) and np.isnan(values[:, 0]).all() and not isinstance(rows, slice)):
                continue
            if clock not in times:
                own = None if clock is None else ticks[clock][rows]
                times[clock] = _seconds(layout, clock, own, values, options)
            time_s, notices = times[clock]
            channel = Channel(time_s, values, _unit(triple, kind, name, options))
            label = " ".join(filter(None, [sensor if said == "bare" else " ".join(words), triple.label]))
            has_clock = clock is not None and layout.titles[clock].kind != "counter"
            is_plain = ",".join(layout.table.columns) in (plain.HEADER, plain.HEADER.partition(",gyr")[0])
            parts.append(Part(kind, name, sheet, label, trial, channel, has_clock, triple.is_apples, is_plain, notices))
    return _each_at_its_own_rows(parts)


def _kind(triple: Triple, named: str) -> Vector | None:
    if named == "other" and triple.kind == "bare":
        return None
    is_refined = triple.kind == "bare" or (triple.kind == "acc" and named in ("linear", "gravity", "total"))
    return cast(Vector, named) if is_refined else triple.kind


def _unit(triple: Triple, kind: Vector, name: str, options: ReadOptions) -> Any:
    option, known = ("gyr_unit", GYR_UNITS) if kind == "gyr" else ("acc_unit", ACC_UNITS)
    if triple.unit is None or triple.unit in (*known, "counts"):
        return triple.unit
    if getattr(options, option) or kind == "bare" or not any(mark in triple.unit.lower() for mark in ("/", "ps", "pm")):
        return None  # What stood in brackets was no unit, or is outranked.
    raise ask(option, f"{name} has columns in {triple.unit[:20]}, which is not read. Convert them, and name the unit.")


def _seconds(
    layout: Layout, clock: int | None, ticks: Floats | None, values: Floats, options: ReadOptions
) -> tuple[Floats, tuple[Notice, ...]]:
    name = layout.table.file.name
    if not len(values):
        return np.empty(0), ()
    if clock is None or ticks is None:
        return even_times(len(values), name, options), ()
    if layout.titles[clock].kind == "counter":
        return from_counter(ticks, name, options), ()
    if layout.is_numeric(clock):
        return from_times(ticks, layout.titles[clock].unit, values, name, options)
    if np.isfinite(ticks).any():
        return ticks, ()
    if options.rate_hz is None:
        raise ask("rate_hz", f"The times of {name} are not like 10:15:02.120, so its samples a second are needed.")
    return even_times(len(values), name, options), ()


def _lots(layout: Layout, texts: dict[int, pl.Series]) -> Iterator[tuple[Mask | slice, str, str]]:
    """The rows of each sensor and trial, where a column tells several apart."""
    keys = {}
    for kind in ("sensor", "trial"):
        columns = [texts[column].str.strip_chars().replace("", None) for column in layout.columns_of(kind)]
        varying = [each.fill_null("") for each in columns if 1 < each.drop_nulls().n_unique() <= MAX_KEYS]
        if varying:
            keys[kind] = pl.select(pl.concat_str(varying, separator=" ")).to_series()
    frame = pl.DataFrame(keys)
    lots = frame.unique(maintain_order=True).to_dicts() if keys else []
    if not 0 < len(lots) <= MAX_KEYS:
        yield slice(None), "", ""
        return
    for number, lot in enumerate(lots, 1):
        rows = frame.select(pl.all_horizontal(pl.col(kind) == key for kind, key in lot.items())).to_series().to_numpy()
        sensor = lot.get("sensor", "").strip()
        is_address = sensor.count(":") >= 3 or sensor.count(".") >= 3
        if all(key.strip() for key in lot.values()) and (rows.sum() > 1 or len(rows) <= MANY_ROWS):
            yield rows, f"sensor {number}" if is_address else sensor, lot.get("trial", "")


def _each_at_its_own_rows(parts: list[Part]) -> list[Part]:
    """Where sensors take turns to fill a row, the cells that one leaves empty are not lost samples."""
    if len(parts) < 2:
        return parts
    own = []
    for part in parts:
        time_s, values, unit = part.channel
        filled = ~np.isnan(values[:, 0])
        takes_turns = part.has_clock and np.count_nonzero(filled[:-1] & ~filled[1:]) > 10 + filled.sum() / 4
        own.append(replace(part, channel=Channel(time_s[filled], values[filled], unit)) if takes_turns else part)
    return own
