"""From the units of a stream's files to m/s^2, deg/s and the usual sign."""

import math
from dataclasses import replace

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.merging import signal_of
from analysis.formats.options import AccUnit, GyrUnit, ReadOptions, ask
from analysis.formats.physics import Gravity, acc_unit_of, are_whole, gravity_in, gyr_unit_of, median_size, usual_step
from analysis.formats.refusals import gravity_removed
from analysis.formats.stream import Channel, Stream
from analysis.recording import STANDARD_GRAVITY_M_S2, Floats, Notice, in_words

FACTORS = {"m/s^2": 1.0, "g": STANDARD_GRAVITY_M_S2, "mg": STANDARD_GRAVITY_M_S2 / 1000}
FACTORS |= {"deg/s": 1.0, "rad/s": math.degrees(1)}

# The median size of a worn sensor's acceleration, from rest to a run.
PLAUSIBLE_M_S2 = (7.0, 20.0)


def in_standard_units(stream: Stream, options: ReadOptions) -> Stream:
    """The stream's arrays are scaled in place."""
    acc, gyr = _from_counts(stream, options)
    is_calibrated, notices = acc is not stream.acc, list(stream.notices)
    acc_unit = acc.unit if is_calibrated else options.acc_unit or acc.unit
    if acc_unit is None:
        acc_unit = _inferred_acc_unit(stream)
        notices.append(_inferred(stream, "acceleration", acc_unit, "the size of gravity"))
    else:
        _check_acc_unit(stream, acc, acc_unit, is_calibrated)
    sign = -1 if (options.acc_sign or stream.acc_sign) == "ios" else 1
    acc = Channel(acc.time_s, _scaled(acc.values, sign * FACTORS[acc_unit]), "m/s^2")
    if gyr:
        gyr_unit = gyr.unit if is_calibrated else options.gyr_unit or gyr.unit
        if gyr_unit == "counts":
            raise _needs_calibration(stream)
        if gyr_unit is None and median_size(gyr.values):
            gyr_unit = _inferred_gyr_unit(replace(stream, acc=acc))
            notices.append(_inferred(stream, "angular rates", gyr_unit, "how gravity turns"))
        gyr = Channel(gyr.time_s, _scaled(gyr.values, FACTORS[gyr_unit or "deg/s"]), "deg/s")
    return replace(stream, acc=acc, gyr=gyr, acc_sign="usual", notices=tuple(notices))


def _inferred_acc_unit(stream: Stream) -> AccUnit:
    gravity = _gravity(stream.acc)
    if gravity and (unit := acc_unit_of(stream.acc.values, gravity)):
        return unit
    size = median_size(stream.acc.values)
    if are_whole(stream.acc.values) and size > 2 * PLAUSIBLE_M_S2[1]:
        if not PLAUSIBLE_M_S2[0] <= size * FACTORS["mg"] <= PLAUSIBLE_M_S2[1]:
            raise _needs_calibration(stream)
        problem = f"{stream.name} holds raw counts, which need --calibration, or mg, which must be named as the unit."
        raise ask("acc_unit", problem)
    if size and not gravity:
        raise gravity_removed(stream.name)
    raise ask("acc_unit", f"{stream.name} does not state the unit of its acceleration, and gravity does not settle it.")


def _check_acc_unit(stream: Stream, acc: Channel, unit: str, is_calibrated: bool) -> None:
    size_m_s2 = median_size(acc.values) * FACTORS[unit]
    is_plausible = PLAUSIBLE_M_S2[0] <= size_m_s2 <= PLAUSIBLE_M_S2[1]
    if not size_m_s2 or (is_plausible and unit == acc.unit):
        return
    reads = f"{stream.name} reads about {size_m_s2:.3g} m/s^2 where gravity is 9.81."
    if is_calibrated:
        raise RecordingError(f"With its calibration, {reads} Check both.", "needs_calibration", "calibration")
    # What is left of a walk in m/s^2 without gravity is about 1, and would pass for g.
    if not (gravity := _gravity(acc)) and size_m_s2 / FACTORS[unit] < 1e5:
        raise gravity_removed(stream.name)
    if not is_plausible:
        likely = acc_unit_of(acc.values, gravity) if gravity else None
        raise ask(
            "acc_unit", f"Read in {unit}, {reads} Its unit {f'seems to be {likely}' if likely else 'is another'}."
        )


def _gravity(acc: Channel) -> Gravity | None:
    return gravity_in(acc.values, usual_step(acc.time_s))


def _inferred_gyr_unit(stream: Stream) -> GyrUnit:
    signal, _ = signal_of(stream)
    if not (is_timed := np.isfinite(signal.time_s)).all():  # such as a spreadsheet's row of totals
        signal = signal.take(is_timed)
    if signal.gyr_deg_s is not None and (unit := gyr_unit_of(signal)):
        return unit
    problem = f"{stream.name} does not state the unit of its angular rates, and its movement does not settle it."
    raise ask("gyr_unit", problem)


def _inferred(stream: Stream, quantity: str, unit: str, evidence: str) -> Notice:
    message = f"{stream.name} does not state the unit of its {quantity}. From {evidence}, it is {unit}."
    return Notice("unit_inferred", message)


def _needs_calibration(stream: Stream) -> RecordingError:
    whose = f"the {in_words(stream.placement)}'s sensor" if stream.placement else "its sensor"
    message = f"{stream.name} holds raw counts. Give the calibration of {whose} with --calibration."
    return RecordingError(message, "needs_calibration", "calibration")


def _scaled(values: Floats, factor: float) -> Floats:
    if factor != 1:
        with np.errstate(over="ignore"):
            values *= factor
    return values


def _from_counts(stream: Stream, options: ReadOptions) -> tuple[Channel, Channel | None]:
    acc, gyr = stream.acc, stream.gyr
    calibration = options.calibration.get(stream.placement) if stream.placement else None
    if acc.unit != "counts" and calibration is None:
        return acc, gyr
    rates = calibration.gyr_deg_s(gyr.values) if calibration and gyr else None
    if calibration is None or (gyr and rates is None):
        raise _needs_calibration(stream)
    acc = Channel(acc.time_s, calibration.acc_m_s2(acc.values), "m/s^2")
    return acc, Channel(gyr.time_s, rates, "deg/s") if gyr and rates is not None else None
