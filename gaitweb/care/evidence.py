"""What a walk is evidence of, whichever sensors were worn. The rules are here for a row and for a query."""

from django.db.models import Q

from analysis.clinical.catalogue import CATALOGUE
from analysis.cues import HAS_CUE, MOSTLY_CUED
from gaitweb.results.models import Session
from gaitweb.results.scale import SCALED_SETUPS

FREEZING = "suspected_freezing"  # the finding's code

# Walks with these warnings are shown, but their strides are no evidence of a change.
_TOO_SHORT = frozenset({"few_strides", "no_walking"})
_POOR = frozenset({"poor_signal"})
_ELSEWHERE = frozenset({"not_at_lower_back"})
# The analysis keeps cued strides out of every measure. What is left: freezes, and that the patient walked.
_CUED = frozenset({HAS_CUE})
_MOSTLY_CUED = frozenset({MOSTLY_CUED})

# These need no steady strides: a Timed Up and Go may have none, and so may someone who freezes.
_TIMED = frozenset(key for key in CATALOGUE if key.startswith("tug_"))
_WITHOUT_STRIDES = _TIMED | {key for key, metric in CATALOGUE.items() if metric.group == "freezing"}
_WORTH_A_SHORT_WALK = ("tug_time_s", "freeze_count")
_SIGNS_OF_WALKING = ("speed_m_s", "cadence_steps_min", *_WORTH_A_SHORT_WALK)


def warned(codes: frozenset[str]) -> Q:
    return Q.create([("analysis__warnings__contains", [{"code": code}]) for code in sorted(codes)], Q.OR)


def _any_above_zero(keys: tuple[str, ...]) -> Q:
    return Q.create([(f"analysis__summary__{key}__gt", 0) for key in keys], Q.OR)


# Sensors that give no strides have a share frozen, if only of 0, once they have seen walking.
MEASURED = _any_above_zero(_SIGNS_OF_WALKING) | Q(analysis__setup="legs", analysis__summary__freeze_share_pct__gte=0)
MISPLACED = (
    warned(_ELSEWHERE)
    & Q(analysis__setup__in=SCALED_SETUPS)
    & (~Q(analysis__protocol=Session.Protocol.DAILY_LIFE) | warned(_TOO_SHORT))
)
_SOUND = ~warned(_POOR) & ~MISPLACED
_RELIABLE = _SOUND & ~warned(_TOO_SHORT)
ONLY_CUED = warned(_MOSTLY_CUED)
USABLE = MEASURED & _RELIABLE | (_any_above_zero(_WORTH_A_SHORT_WALK) | ONLY_CUED) & _SOUND


def value(walk: Session, key: str) -> float | None:
    return walk.analysis.summary.get(key) if walk.analysis else None


def is_measured(walk: Session) -> bool:
    """Whether walking was found in it, however little."""
    if walk.analysis and walk.analysis.setup == "legs" and value(walk, "freeze_share_pct") is not None:
        return True
    return any(value(walk, key) for key in _SIGNS_OF_WALKING)


def is_misplaced(walk: Session) -> bool:
    """Whether it rests on a sensor that was not at the lower back. In daily life a phone is taken off now and then."""
    if walk.analysis is None or walk.analysis.setup not in SCALED_SETUPS or _is_free_of(walk, _ELSEWHERE):
        return False
    return walk.analysis.protocol != Session.Protocol.DAILY_LIFE or not _is_free_of(walk, _TOO_SHORT)


def is_sound(walk: Session) -> bool:
    """Whether its signal can be trusted at all."""
    return _is_free_of(walk, _POOR) and not is_misplaced(walk)


def is_reliable(walk: Session) -> bool:
    """Whether its strides can."""
    return is_sound(walk) and _is_free_of(walk, _TOO_SHORT)


def is_cued(walk: Session) -> bool:
    """Whether a metronome sounded in any of it."""
    return walk.analysis is not None and not _is_free_of(walk, _CUED)


def is_only_cued(walk: Session) -> bool:
    """Whether it was measured with the metronome, and cannot be judged without."""
    return walk.analysis is not None and not _is_free_of(walk, _MOSTLY_CUED)


def is_usable(walk: Session) -> bool:
    """Whether it says anything of the patient, and so shows that they walk and that their sensors work."""
    if is_only_cued(walk) or any(value(walk, key) for key in _WORTH_A_SHORT_WALK):
        return is_sound(walk)
    return is_reliable(walk) and (is_measured(walk) or _is_free_of(walk, frozenset({"no_strides"})))


def speaks_of(walk: Session, key: str) -> bool:
    """Whether its value of this metric counts. A few steps without a freeze do not show that there is none."""
    return is_usable(walk) and not is_cued(walk) if key in _WITHOUT_STRIDES else is_reliable(walk)


def is_held_to_limit(walk: Session, key: str) -> bool:
    """A limit on walking is not meant for the few strides between a chair and a turn."""
    return speaks_of(walk, key) and (key in _WITHOUT_STRIDES or value(walk, "tug_time_s") is None)


def values_that_count(walk: Session) -> dict[str, float]:
    """Those of the catalogue's metrics that it `speaks_of`."""
    values = walk.analysis.summary if walk.analysis else {}
    with_strides, without = speaks_of(walk, "speed_m_s"), speaks_of(walk, "freeze_count")
    return {
        key: own
        for key, own in values.items()
        if own is not None and key in CATALOGUE and (without if key in _WITHOUT_STRIDES else with_strides)
    }


def _is_free_of(walk: Session, codes: frozenset[str]) -> bool:
    analysis = walk.analysis
    return analysis is not None and codes.isdisjoint([warning["code"] for warning in analysis.warnings])
