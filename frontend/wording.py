"""How numbers, times and codes are put into words, the same on every page and in every report."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo

from django.utils import dateformat

from analysis.clinical.catalogue import Metric
from analysis.clinical.catalogue import code_in_words as code_in_words
from analysis.recording import PLACEMENTS, SIDES
from gaitweb.care.text import clock as clock
from gaitweb.results.models import Measure, Session
from gaitweb.results.trends import Value

UNKNOWN = "\N{EN DASH}"

_SETUPS = {"feet": "Foot sensors"}
_FEET_CLOCKS = {"shared": "In step", "recovered": "Matched from the gait", "separate": "Not in step"}


def fixed(value: float | None, decimals: int) -> str:
    return UNKNOWN if value is None else f"{value:z.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def number(metric: Metric, value: float | None) -> str:
    return fixed(value, metric.decimals)


def quantity(metric: Metric, value: float) -> str:
    return f"{number(metric, value)}\N{NO-BREAK SPACE}{metric.unit}" if metric.unit else number(metric, value)


def span(metric: Metric, low: float, high: float) -> str:
    between = " to " if low < 0 else "\N{EN DASH}"
    return f"{number(metric, low)}{between}{number(metric, high)}"


def norm(metric: Metric) -> str:
    return span(metric, metric.norm.low, metric.norm.high) if metric.norm else ""


def interval(metric: Metric, measure: Measure | Value) -> str:
    """Its confidence interval, or nothing."""
    return "" if measure.ci_low is None or measure.ci_high is None else span(metric, measure.ci_low, measure.ci_high)


@dataclass(frozen=True)
class Verdict:
    """Which way a value lies outside its norm. Only the metric's worse direction asks for attention."""

    word: str
    attention: bool


def verdict(metric: Metric, value: float | None) -> Verdict | None:
    if value is None or metric.norm is None:
        return None
    # Judged as printed, or 0.798 would read "0.80, low" beside a norm that starts at 0.80.
    shown, low, high = (round(each, metric.decimals) for each in (value, metric.norm.low, metric.norm.high))
    if shown < low:
        return Verdict("Low", metric.worse == "lower")
    if shown > high:
        return Verdict("High", metric.worse == "higher")
    return None


def setup(code: str) -> str:
    return _SETUPS.get(code) or code_in_words(code)


def sensors(placements: Collection[str]) -> str:
    """A pair is named once: "Both feet, left shank, lower back"."""
    if len(placements) == len(PLACEMENTS):
        return "All seven"
    pairs = {"foot": "both feet", "shank": "both shanks", "thigh": "both thighs"}
    parts = [place.partition("_")[2] for place in placements]
    names = (pairs[part] if parts.count(part) > 1 else place for place, part in zip(placements, parts, strict=True))
    return code_in_words(", ".join(dict.fromkeys(names)))


def side_of(placement: str) -> str:
    """Left, right, or both for the lower back."""
    return next((side for side in SIDES if placement.startswith(side)), "both")


def feet_clock(code: str) -> str:
    return _FEET_CLOCKS.get(code) or code_in_words(code)


def medication(state: str) -> str:
    return "Medication unknown" if state == Session.MedicationState.UNKNOWN else f"{state.capitalize()} medication"


def day(moment: datetime, zone: tzinfo) -> str:
    return day_in_words(moment.astimezone(zone).date())


def when(moment: datetime, zone: tzinfo) -> str:
    return f"{day(moment, zone)}, {clock(moment, zone)}"


def since_dose(walk: Session) -> str:
    """Empty where the dose's time is not known."""
    if walk.last_dose_at is None:
        return ""
    minutes = round((walk.recorded_at - walk.last_dose_at).total_seconds() / 60)
    zone = walk.patient.zone
    if walk.recorded_at_estimated or minutes < 0:
        return f"Last dose on {day(walk.last_dose_at, zone)} at {clock(walk.last_dose_at, zone)}"
    parts = zip(divmod(minutes, 60), ("h", "min"), strict=True)
    return f"{' '.join(f'{count} {unit}' for count, unit in parts if count) or 'Just'} after the last dose"


def days_ago(then: date, today: date) -> str:
    days = (today - then).days
    if days < 0:
        return "Dated ahead"
    if days < 2:
        return ("Today", "Yesterday")[days]
    if days < 60:
        return f"{days} days ago"
    return f"{days // 30} months ago" if days < 730 else f"{days // 365} years ago"


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def aid_in_words(aid: str) -> str:
    return f"with {aid}" if aid else "no aid"


def day_in_words(day: date) -> str:
    return dateformat.format(day, "j M Y")


def days_in_words(first: date, last: date) -> str:
    if first == last:
        return day_in_words(first)
    return f"{dateformat.format(first, 'j M' if first.year == last.year else 'j M Y')} to {day_in_words(last)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
