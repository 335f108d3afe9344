"""Stretches of a walk that the caller wants left out of the means."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

import numpy as np

from analysis.errors import RecordingError
from analysis.recording import SIDES, Floats, Mask, Notice, Side
from analysis.report import Freeze, Report, Stride, Turn

Timed = TypeVar("Timed", Stride, Turn, Freeze)

# The `excluded` of such a stride or turn. It is fixed, since the caller's own reason may name the patient.
ON_REQUEST = "excluded on request"
# The same of one that reaches into a suspected freeze.
FREEZING = "freezing"

# A stride's own times must not take its neighbours too, even if a later algorithm moves the contacts a little.
MIN_OVERLAP_S = 0.1


@dataclass(frozen=True)
class Stretch:
    """In the report's times: those of `foot`, or for both feet the left's where the right's clock was recovered."""

    start_s: float
    end_s: float
    _: KW_ONLY
    foot: Side | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.start_s < self.end_s < math.inf:
            message = f"Cannot exclude {self.start_s:g} to {self.end_s:g} s. Give a start from 0 on, and a later end."
            raise RecordingError(message, "bad_option")
        if self.foot not in (None, *SIDES):
            raise RecordingError(f"{self.foot!r} is not a foot. Use left or right, or none for both.", "bad_option")


def with_exclusions(report: Report, stretches: Sequence[Stretch]) -> Report:
    """Marks the strides, turns and freezes that reach into a stretch, and says how many."""
    if not stretches:
        return report
    strides = mark_strides(report, stretches, ON_REQUEST)
    timing = _timing_feet(report)
    shared = [stretch for stretch in stretches if stretch.foot is None or stretch.foot in timing]
    turns = _marked(report.turns, _of_both_within(report.turns, shared, report), ON_REQUEST)
    freezes = report.freezing and _marked(report.freezing, _of_both_within(report.freezing, shared, report), ON_REQUEST)
    counts = {
        noun: sum(each.excluded == ON_REQUEST for each in items or ())
        for noun, items in (("stride", strides), ("turn", turns), ("suspected freeze", freezes))
    }
    what = " and ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n or noun == "stride")
    message = f"Excluded on request: {what}. The distances, the bouts and the count of strides are of the whole walk."
    warnings = (*report.warnings, Notice("excluded_on_request", message))
    return replace(report, strides=strides, turns=turns, freezing=freezes, warnings=warnings)


def mark_strides(report: Report, stretches: Sequence[Stretch], reason: str) -> tuple[Stride, ...]:
    """The report's strides, with this reason on those that reach into one of the stretches."""
    strides = [(stride.foot, stride.start_s, stride.end_s) for stride in report.strides]
    return _marked(report.strides, strides_within(stretches, strides, report.clock_offset_s), reason)


def strides_within(
    stretches: Sequence[Stretch], strides: Sequence[tuple[str | None, float, float]], clock_offset_s: float | None
) -> Mask:
    """Which of the strides, each a foot, a start and an end, reach into one of the stretches."""
    feet, *times_s = np.array(strides, object).reshape(-1, 3).T
    start_s, end_s = np.array(times_s, float)
    right_later_s = (feet == "right") * (clock_offset_s or 0.0)
    found = np.zeros(len(feet), bool)
    for stretch in stretches:
        if stretch.foot is None:
            found |= _overlap(stretch, start_s + right_later_s, end_s + right_later_s)
        else:
            found |= _overlap(stretch, start_s, end_s) & (feet == stretch.foot)
    return found


def _timing_feet(report: Report) -> Sequence[Side]:
    """Without a common clock, turns have the times of the foot with more strides."""
    if report.feet_clock != "separate":
        return SIDES
    return [max(SIDES, key=lambda side: sum(stride.foot == side for stride in report.strides))]


def _of_both_within(items: Sequence[Timed], stretches: Sequence[Stretch], report: Report) -> Mask:
    """These are timed by both feet, so a stretch of either foot spoils one."""
    start_s, end_s = np.array([[item.start_s for item in items], [item.end_s for item in items]], float)
    found = np.zeros(len(items), bool)
    for stretch in stretches:
        earlier_s = (report.clock_offset_s or 0.0) if stretch.foot == "right" else 0.0
        found |= _overlap(stretch, start_s - earlier_s, end_s - earlier_s)
    return found


def _marked(items: Sequence[Timed], which: Mask, reason: str) -> tuple[Timed, ...]:
    return tuple(replace(item, excluded=reason) if out else item for item, out in zip(items, which, strict=True))


def _overlap(stretch: Stretch, start_s: Floats, end_s: Floats) -> Mask:
    shared_s = np.minimum(end_s, stretch.end_s) - np.maximum(start_s, stretch.start_s)
    return shared_s >= min(MIN_OVERLAP_S, (stretch.end_s - stretch.start_s) / 2)
