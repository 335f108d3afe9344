"""The comparisons that are asked for most, as addresses."""

from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import urlencode

from django.urls import reverse

from frontend.compare.sides import Choice, Period, resolve
from frontend.patient.history import History, kind_key
from frontend.wording import day_in_words
from gaitweb.care.changes import MetricChange, kind_of
from gaitweb.care.models import Event
from gaitweb.results.models import Session

PERIOD = "period"
# Long enough for a dozen walks at three a week, and short enough for the disease to stand still.
WINDOW = timedelta(days=28)
ONE_DAY = timedelta(days=1)
MAX_EVENT_PRESETS = 3

Pair = tuple[Choice, Choice]


def query(pair: Pair) -> dict[str, str]:
    fields = {}
    for name, choice in zip("ab", pair, strict=True):
        if isinstance(choice, Session):
            fields[name] = str(choice.pk)
        else:
            fields |= {name: PERIOD, f"{name}_from": str(choice.first_day), f"{name}_to": str(choice.last_day)}
            fields |= {f"{name}_kind": kind_key(choice.kind)} if choice.kind else {}
    return fields


def address(history: History, pair: Pair) -> str:
    return f"{reverse('compare', args=[history.patient.pk])}?{urlencode(query(pair))}"


def baseline_and_recent(each: MetricChange) -> Pair | None:
    baseline, recent = each.change.baseline, each.change.recent
    if baseline is None or recent is None:
        return None
    return Period(baseline.first_day, baseline.last_day, each.kind), Period(
        recent.first_day, recent.last_day, each.kind
    )


def baseline_against_recent(history: History, change: MetricChange) -> str | None:
    pair = baseline_and_recent(change)
    return pair and address(history, pair)


def past_and_walk(history: History, changes: Sequence[MetricChange], walk: Session) -> Pair | None:
    """The baseline of the walk's kind; for a walk that is part of it, the nearest other walk, a like one if any."""
    kind = kind_of(walk)
    for each in changes:
        if each.kind == kind and (baseline := each.change.baseline) and baseline.last_day < history.day(walk):
            return Period(baseline.first_day, baseline.last_day, kind), walk
    other = min(
        (each for each in history.walks if each != walk),
        key=lambda each: (
            kind_of(each) != kind,
            each.recorded_at > walk.recorded_at,
            abs(each.recorded_at - walk.recorded_at),
        ),
        default=None,
    )
    if other is None:
        return None
    return (other, walk) if other.recorded_at <= walk.recorded_at else (walk, other)


def around(history: History, event: Event) -> Pair | None:
    """The event's own day is left out: a walk on it may have come before or after."""
    pair = Period(event.day - WINDOW, event.day - ONE_DAY), Period(event.day + ONE_DAY, event.day + WINDOW)
    return pair if all(side.walks for side in resolve(history, *pair)) else None


def on_and_off(history: History) -> Pair | None:
    """The latest weeks with walks in both states that are otherwise alike; of several such kinds, the best walked."""
    found = []
    for off, off_walks in history.reliable.items():
        on = off._replace(medication_state=Session.MedicationState.ON)
        if off.medication_state == Session.MedicationState.OFF and on in history.reliable:
            on_walks = history.reliable[on]
            last_day = max(history.day(on_walks[0]), history.day(off_walks[0]))
            days = last_day - WINDOW + ONE_DAY, last_day
            if count := min(len(history.between(walks, *days)) for walks in (on_walks, off_walks)):
                is_current = history.day(history.walks[0]) - last_day < WINDOW
                found.append(((is_current, count), (Period(*days, on), Period(*days, off))))
    return max(found, key=lambda each: each[0])[1] if found else None


def presets(history: History, changes: Sequence[MetricChange], events: Sequence[Event]) -> list[tuple[str, Pair]]:
    """Only those that have walks on both sides. The first is what the page opens with."""
    pairs: list[tuple[str, Pair | None]] = []
    if judged := [each for each in changes if each.change.recent]:
        fullest = max(judged, key=lambda each: (each.change.status == "declined", len(each.walks)))
        pairs.append(("Baseline against recent", baseline_and_recent(fullest)))
    pairs.append(("On against off", on_and_off(history)))
    for event in events[::-1][:MAX_EVENT_PRESETS]:
        name = "event" if event.kind == Event.Kind.OTHER else event.get_kind_display().lower()
        pairs.append((f"Before and after the {name} of {day_in_words(event.day)}", around(history, event)))
    if alike := next((walks for walks in history.reliable.values() if len(walks) > 1), None):
        pairs.append(("Latest two like walks", (alike[1], alike[0])))
    return [(label, pair) for label, pair in pairs if pair]
