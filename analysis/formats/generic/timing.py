"""Seconds from a table's time column or sample counter."""

import math

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.clocks import DAY_S, SECONDS, given_rate_hz, unwrapped
from analysis.formats.options import ReadOptions, ask
from analysis.formats.physics import ABSURD, is_human_pace, usual_step
from analysis.recording import Floats, Notice

# Narrower than the factor of 1000 between units, so at most one of them fits.
PLAUSIBLE_RATES_HZ = (4.0, 2500.0)
# From 2010 to 2100.
_SINCE_1970_S = (1.26e9, 4.1e9)
_SPREADSHEET_DAYS = (40_000, 73_000)
_COUNTER_PERIODS = (2**8, 1000, 2**10, 2**12, 10_000, 2**15, 2**16, 2**24, 2**31, 2**32)
_CLOCK_PERIODS = (60_000, 2**16, 2**24, 2**31, 2**32, DAY_S, 1000 * DAY_S)


def from_counter(counter: Floats, name: str, options: ReadOptions) -> Floats:
    counter = _without_wraps(counter, _COUNTER_PERIODS)
    steps = np.diff(counter[np.abs(counter) < ABSURD])
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 1.0
    with np.errstate(over="ignore"):
        return counter / (step * given_rate_hz(name, options))


def from_times(
    times: Floats, unit: str | None, values: Floats, name: str, options: ReadOptions
) -> tuple[Floats, tuple[Notice, ...]]:
    """`times` is scaled in place. `values` are the samples, whose rhythm must fit a unit that is inferred."""
    times = _without_wraps(times, _CLOCK_PERIODS)
    if (unit := options.time_unit or unit) in SECONDS:
        if unit != "s":
            times *= SECONDS[unit]
        return times, ()
    step, known = usual_step(times), times[np.isfinite(times)]
    if len(known) < 2:
        return times, ()
    if step == 0:
        message = f"The times of {name} do not advance; a spreadsheet may have rounded them. Give the original file."
        raise RecordingError(message, "clock_stands_still")
    first = float(np.median(known[:9]))
    if (rate_hz := options.rate_hz) and not any(
        abs(step * each * rate_hz - 1) < 0.1 or _is_calendar(first, each) for each in SECONDS.values()
    ):
        return from_counter(times, name, options), ()
    if not options.rate_hz and (np.diff(known[:500]) == 1).mean() > 0.9 and first < _SINCE_1970_S[0]:
        raise ask("rate_hz", f"The times of {name} only count its samples, so their number a second is needed.")
    unit = None if unit in ("min", "h") else _inferred_unit(first, step, values)
    if unit is None:
        raise ask("time_unit", f"{name} does not state its unit of time, and its steps of {step:.3g} do not settle it.")
    factor = SECONDS.get(unit, DAY_S)
    times *= factor
    if unit == "days":
        times -= math.floor(first) * DAY_S  # They are local, so they do not date the walk.
    rate = f"{1 / (step * factor):.4g} samples a second"
    return times, (Notice("unit_inferred", f"{name} does not state its unit of time. In {unit} it has {rate}."),)


def _inferred_unit(first: float, step: float, values: Floats) -> str | None:
    units = SECONDS | ({"days": DAY_S} if _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] else {})
    for unit, factor in units.items():
        if PLAUSIBLE_RATES_HZ[0] <= 1 / factor / step < PLAUSIBLE_RATES_HZ[1]:
            return unit if _is_calendar(first, factor) or is_human_pace(values, step * factor) else None
    return None


def _is_calendar(first: float, factor: float) -> bool:
    return _SINCE_1970_S[0] < first * factor < _SINCE_1970_S[1]


def _without_wraps(ticks: Floats, periods: tuple[float, ...]) -> Floats:
    """Only where the step across the wrap is like the others. Any other fall is a restart, and stays."""
    falls = np.flatnonzero(ticks[1:] < ticks[:-1])
    if not len(falls) or not np.abs(ticks[np.isfinite(ticks)]).max(initial=0) <= 2**32:
        return ticks
    with np.errstate(invalid="ignore"):
        deepest = float((ticks[falls] - ticks[falls + 1]).max())
        step = float(np.nanmedian(np.abs(np.diff(ticks[: falls[0] + 500]))))
    period = next((period for period in periods if 0 < period - deepest <= min(10 * step, period / 20)), None)
    return unwrapped(ticks, period) if period else ticks
