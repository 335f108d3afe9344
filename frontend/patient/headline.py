"""What has changed since the baseline and how sure that is, in words, for each kind of walk."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from django.utils.text import capfirst

from analysis.clinical.catalogue import Metric
from analysis.clinical.change import MIN_BASELINE_DAYS, PERSISTING_DAYS
from frontend import overview, wording
from frontend.compare.presets import baseline_against_recent
from frontend.patient.history import History
from frontend.wording import counted, day_in_words, days_in_words
from gaitweb.care.changes import MetricChange, WalkKind
from gaitweb.care.models import Event

# The most pressing first.
STATUSES = {
    "declined": "Declined",
    "unconfirmed": "Not yet sure",
    "changed": "Changed",
    "improved": "Improved",
    "steady": "Steady",
    "waiting": "Too early",
}
# A kind of walk that was last done this long before the latest walk no longer speaks for now.
CURRENT_WITHIN = timedelta(days=30)
# An event is named if it came at most this long before a change first showed, or just after, as a fall may.
EVENT_BEFORE, EVENT_AFTER = timedelta(days=28), timedelta(days=7)
MAX_EVENTS_NAMED = 2
# One walk this many day-to-day SDs from the baseline is worth a word, though it is no change yet.
OUTLYING_SDS = 3


@dataclass(frozen=True)
class Statement:
    status: str
    sentence: str
    certainty: str
    since: date | None = None
    kind: str = ""
    events: Sequence[tuple[Event, str]] = ()
    compare_url: str | None = None

    @property
    def word(self) -> str:
        return STATUSES[self.status]


def headline(history: History, changes: Sequence[MetricChange], events: Sequence[Event]) -> dict[str, Any]:
    """`leading` is what a clinician must read: the most pressing, every decline, and the kind that was walked last."""
    by_kind: dict[WalkKind, list[MetricChange]] = defaultdict(list)
    for change in changes:
        by_kind[change.kind].append(change)
    judged = {kind: {walk for each in own for walk in each.walks} for kind, own in by_kind.items()}
    last_day = {kind: max(map(history.day, walks)) for kind, walks in judged.items()}
    said = {kind: _statement(history, own, events) for kind, own in by_kind.items()}
    latest = max(last_day.values(), default=date.min)

    def rank(kind: WalkKind) -> tuple[bool, int, int, timedelta]:
        age = latest - last_day[kind]
        return age > CURRENT_WITHIN, list(STATUSES).index(said[kind].status), -len(judged[kind]), age

    ranked = sorted(said, key=rank)
    leading = [
        kind
        for kind in ranked
        if kind == ranked[0]
        or (not rank(kind)[0] and said[kind].status in ("declined", "unconfirmed"))
        or (last_day[kind] == latest and (said[kind].status != "waiting" or last_day[ranked[0]] < latest))
    ]
    return {"leading": [said[kind] for kind in leading], "rest": [said[kind] for kind in ranked if kind not in leading]}


def _statement(history: History, changes: list[MetricChange], events: Sequence[Event]) -> Statement:
    judged = [each for each in changes if each.change.recent and each.change.recent.days >= PERSISTING_DAYS]
    moved = sorted(
        (each for each in judged if each.change.status != "steady"),
        key=lambda each: list(STATUSES).index(each.change.status),
    )
    if moved:
        said = _moved(moved)
    elif judged:
        said = _unconfirmed(judged) or _steady(judged)
    else:
        said = _waiting(len({history.day(walk) for walk in changes[0].walks}))
    first = changes[0]
    can_compare = judged and first.kind in history.reliable
    return replace(
        said,
        kind=history.label(first.kind),
        events=_events_near(events, said.since, history.day(first.walks[-1])),
        compare_url=baseline_against_recent(history, (moved or judged)[0]) if can_compare else None,
    )


def _moved(changes: list[MetricChange]) -> Statement:
    first = changes[0]
    metric, change = first.metric, first.change
    assert change.difference is not None
    assert change.threshold is not None
    assert change.since is not None
    needed = wording.quantity(metric, change.threshold)
    size = f"The change in {_name(metric)} has lasted since {day_in_words(change.since)}"
    if abs(change.difference) < change.threshold:
        size += f". It has eased to under the {needed} that it takes to count"
    else:
        size += f" and is {abs(change.difference) / change.threshold:.1f} times the {needed} that it takes to count"
    sentence = f"Since the baseline, {' and '.join(map(_movement, changes))}."
    return Statement(change.status, sentence, f"{size}, {_basis(first)}", change.since)


def _unconfirmed(changes: list[MetricChange]) -> Statement | None:
    """A steady verdict must not hide a latest walk that is far worse."""
    for each in changes:
        metric, change, latest = each.metric, each.change, overview.value(each.walks[-1], each.metric.key)
        if latest is None or not change.baseline or change.threshold is None:
            continue
        offset = latest - change.baseline.mean
        worse_by = {"higher": offset, "lower": -offset, None: abs(offset)}[metric.worse]
        if worse_by >= max(change.threshold, OUTLYING_SDS * (change.scatter_sd or 0)):
            sentence = (
                f"{capfirst(_name(metric))} was {wording.quantity(metric, latest)} in the latest walk, "
                f"against a baseline of {wording.quantity(metric, change.baseline.mean)}."
            )
            what = "decline" if metric.worse else "change"
            lasting = f"To count as a {what} it must last over at least {PERSISTING_DAYS} days with a walk"
            return Statement("unconfirmed", sentence, f"{lasting}, {_basis(each)}")
    return None


def _steady(changes: list[MetricChange]) -> Statement:
    figures = [
        f"{_name(each.metric)} ({wording.quantity(each.metric, recent.mean)}, "
        f"baseline {wording.number(each.metric, baseline.mean)})"
        for each in changes
        if (recent := each.change.recent) and (baseline := each.change.baseline)
    ]
    first = changes[0]
    needed = wording.quantity(first.metric, first.change.threshold or 0)
    certainty = f"A lasting change in {_name(first.metric)} of {needed} would count, {_basis(first)}"
    return Statement("steady", f"No lasting change in {' or '.join(figures)}.", certainty)


def _waiting(days: int) -> Statement:
    if days < MIN_BASELINE_DAYS:
        sentence = f"The baseline needs a walk on {counted(MIN_BASELINE_DAYS - days, 'more day')}."
        certainty = f"It has {days} of {MIN_BASELINE_DAYS}. Judging a change takes {PERSISTING_DAYS} more after that."
        return Statement("waiting", sentence, certainty)
    missing = max(MIN_BASELINE_DAYS + PERSISTING_DAYS - days, 1)
    sentence = f"The baseline is set. Judging a change needs a walk on {counted(missing, 'more day')}."
    return Statement("waiting", sentence, f"A change must last over at least {PERSISTING_DAYS} days with a walk.")


def _movement(each: MetricChange) -> str:
    metric, baseline, recent = each.metric, each.change.baseline, each.change.recent
    assert baseline is not None
    assert recent is not None
    # From the figures as printed, so that the sentence adds up.
    size = abs(round(recent.mean, metric.decimals) - round(baseline.mean, metric.decimals))
    by = f"{wording.number(metric, size)} percentage points" if metric.unit == "%" else wording.quantity(metric, size)
    return (
        f"{_name(metric)} is {'up' if recent.mean > baseline.mean else 'down'} {by}"
        f" (from {wording.number(metric, baseline.mean)} to {wording.number(metric, recent.mean)})"
    )


def _basis(each: MetricChange) -> str:
    baseline, recent = each.change.baseline, each.change.recent
    assert baseline is not None
    assert recent is not None
    return (
        f"given a day-to-day scatter (SD) of {wording.quantity(each.metric, each.change.scatter_sd or 0)}. "
        f"Recent: {counted(recent.days, 'day')}, {days_in_words(recent.first_day, recent.last_day)}. "
        f"Baseline: {counted(baseline.days, 'day')}, {days_in_words(baseline.first_day, baseline.last_day)}."
    )


def _events_near(events: Sequence[Event], since: date | None, last_day: date) -> list[tuple[Event, str]]:
    """Near the start of the change; without one, near the latest walk."""
    day, what = (since, "the change first showed") if since else (last_day, "the latest walk")
    near = [event for event in events if day - EVENT_BEFORE <= event.day <= day + EVENT_AFTER]
    nearest = sorted(near, key=lambda event: abs(event.day - day))[:MAX_EVENTS_NAMED]
    return [(event, _gap((event.day - day).days, what)) for event in nearest]


def _gap(days: int, what: str) -> str:
    if not days:
        return f"the same day as {what}"
    return f"{counted(abs(days), 'day')} {'after' if days > 0 else 'before'} {what}"


def _name(metric: Metric) -> str:
    return "the share of time in suspected freezing" if metric.key == "freeze_share_pct" else metric.in_a_sentence
