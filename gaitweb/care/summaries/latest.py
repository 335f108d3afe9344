"""Where a patient stands now: the walks that speak for it, each with the recent course of its kind."""

from collections.abc import Sequence
from typing import TypedDict

from django.db.models import Exists, OuterRef

from gaitweb.care import evidence
from gaitweb.care.alerts.course import SPEAKS_FOR
from gaitweb.results.models import Finding, Session
from gaitweb.results.scale import is_uncalibrated

# A walk is summed up by the first of these that it has.
LEADING = ("tug_time_s", "speed_m_s", "cadence_steps_min", "freeze_share_pct", "freeze_count")
COURSE_WALKS = 24

# The latest walk in each of these states stands beside the very latest, for as long as it speaks for now.
PAIRED_STATES = (Session.MedicationState.ON, Session.MedicationState.OFF)

# Both are for sessions that came through the door, which need not be passed a second time.
HAS_FINDINGS = Exists(Finding.objects.filter(analysis=OuterRef("analysis")))
# The walks that could show a pattern. A few steps, a cue or a shoe on a shelf must not clear a finding.
JUDGED = (evidence.USABLE & ~evidence.ONLY_CUED | HAS_FINDINGS) & ~evidence.MISPLACED


class Glimpse(TypedDict):
    """Of a walk, in JSON's types. Times are in seconds since 1970."""

    id: str
    analysis_id: str
    recorded_s: float
    recorded_at_estimated: bool
    medication_state: str
    metric: str
    value: float | None
    uncalibrated: bool
    course: list[tuple[float, float]]  # times and values, oldest first


def standing(history: Sequence[Session]) -> list[Session]:
    """Of one patient's walks, newest first, those that speak for now."""
    by_state: dict[str, Session] = {}
    for walk in history:
        paired = walk.medication_state in PAIRED_STATES and history[0].recorded_at - walk.recorded_at <= SPEAKS_FOR
        if paired or not by_state:
            by_state.setdefault(walk.medication_state, walk)
    return list(by_state.values())


def glimpses(judged: Sequence[Session]) -> list[Glimpse]:
    """`judged` are newest first."""
    return [_glimpse(walk, judged) for walk in standing(judged)]


def failed_since(sessions: Sequence[Session], judged: Sequence[Session]) -> Session | None:
    """Both are newest first. A later walk shows that the sensors and the dock work again."""
    failed = next((each for each in sessions if each.status == Session.Status.FAILED), None)
    return None if failed and judged and judged[0].recorded_at > failed.recorded_at else failed


def _glimpse(walk: Session, judged: Sequence[Session]) -> Glimpse:
    key = next((key for key in LEADING if evidence.value(walk, key) is not None), "speed_m_s")
    alike = [each for each in judged if _kind(each) == _kind(walk)][:COURSE_WALKS]
    trusted = (each for each in reversed(alike) if each is walk or evidence.speaks_of(each, key))
    return Glimpse(
        id=str(walk.pk),
        analysis_id=str(walk.analysis_id),
        recorded_s=walk.recorded_at.timestamp(),
        recorded_at_estimated=walk.recorded_at_estimated,
        medication_state=walk.medication_state,
        metric=key,
        value=evidence.value(walk, key),
        uncalibrated=is_uncalibrated(walk, key),
        course=[(w.recorded_at.timestamp(), own) for w in trusted if (own := evidence.value(w, key)) is not None],
    )


def _kind(walk: Session) -> object:
    return walk.analysis and (walk.analysis.setup, walk.analysis.protocol, walk.medication_state)
