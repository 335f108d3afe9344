"""Back-to-back walks as one result, as Tunca 2017 pools a patient's sessions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from analysis.clinical.assessment import OWN_WARNINGS, assess
from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.intervals import DECIMALS, estimate, mean_of
from analysis.clinical.person import Person, Sex
from analysis.clinical.profiles import pooled_curves, pooled_profile
from analysis.clinical.protocols import Outcome
from analysis.errors import RecordingError
from analysis.recording import SIDES, Notice, Side
from analysis.report import Bout, FeetClock, Freeze, Measure, Pendulum, Report, Sides, Step, Stride, Turn

Timed = TypeVar("Timed", Stride, Step, Bout, Turn, Freeze)

_MUST_AGREE = {
    "setup": "sensor set-ups",
    "placements": "sensors",
    "protocol": "protocols",
    "algorithm_version": "versions of the analysis",
}
_WEAKEST_FIRST: tuple[FeetClock, ...] = ("separate", "recovered", "shared")


def pool(
    reports: Iterable[Report], *, height_m: float | None = None, age_years: float | None = None, sex: Sex | None = None
) -> Report:
    """One person's walks, in the order walked, as one report. Raises `RecordingError`.

    Each walk's times follow on from the last's, and its path keeps its own origin. A timed test's outcome is the mean
    of the walks' outcomes. Joint angles are pooled as curves, and not over time. The walker's height, age and sex set
    the findings' limits; no length is measured anew.
    """
    person, walks = Person(height_m=height_m, age_years=age_years, sex=sex), list(reports)
    _refuse_misfits(walks)
    outcomes = [measure.key for measure in walks[0].metrics if CATALOGUE[measure.key].group == "outcome"]
    return assess(_joined(walks), person, Outcome([_mean(key, walks) for key in outcomes]))


def _refuse_misfits(walks: Sequence[Report]) -> None:
    if not walks:
        raise RecordingError("There is no walk to pool. Give at least one.", "bad_option")
    if any(walk.cueing for walk in walks):
        raise RecordingError("A metronome sounded in one of the walks. Pool only uncued walks.", "mixed_walks")
    for name, what in _MUST_AGREE.items():
        for number, walk in enumerate(walks, 1):
            first, other = getattr(walks[0], name), getattr(walk, name)
            if first != other:
                first, other = (" and ".join(each) if isinstance(each, tuple) else each for each in (first, other))
                message = f"Walks 1 and {number} have different {what}: {first}, against {other}. Pool only like walks."
                raise RecordingError(message, "mixed_walks")
    if len({(each.factor, each.length_m) for walk in walks if (each := walk.pendulum)}) > 1:
        message = "The walks' lengths rest on different factors or body measures. Analyse them with the same."
        raise RecordingError(message, "mixed_walks")
    walked = [walk.strides for walk in walks if walk.strides]
    if len(set(walked)) < len(walked):
        raise RecordingError("The same walk was given twice. Give each walk once.", "same_walk")


def _joined(walks: Sequence[Report]) -> Report:
    clocks = {walk.feet_clock for walk in walks if walk.strides}
    clock = next((clock for clock in _WEAKEST_FIRST if clock in clocks), walks[0].feet_clock)
    # One offset must serve for all, and the least leaves no time of the right foot below zero.
    offset_s = min(walk.clock_offset_s or 0.0 for walk in walks)
    strides: list[Stride] = []
    steps: list[Step] = []
    bouts: list[Bout] = []
    turns: list[Turn] = []
    freezes: list[Freeze] = []
    start_s, come_m = 0.0, dict[Side | None, float]()

    def whose(step: Step) -> Side | None:
        """Only a shoe's distance is its own. The lower back's is the body's."""
        return step.foot if walks[0].setup == "feet" else None

    for walk in walks:
        right_later_s = (walk.clock_offset_s or 0.0) - offset_s
        starts_s: dict[Side | None, float] = {"left": start_s, "right": start_s + right_later_s, None: start_s}
        strides += [_later(stride, starts_s[stride.foot]) for stride in walk.strides]
        own = [_later(step, starts_s[step.foot], come_m.get(whose(step), 0.0)) for step in walk.steps]
        steps += own
        bouts += [_later(bout, start_s) for bout in walk.bouts]
        turns += [_later(turn, start_s) for turn in walk.turns]
        freezes += [_later(freeze, start_s) for freeze in walk.freezing or ()]
        come_m |= {whose(step): step.distance_m for step in own if step.distance_m is not None}
        start_s = round(start_s + walk.duration_s + right_later_s, 4)
    profiles = [[profile for walk in walks for profile in walk.profiles if profile.foot == side] for side in SIDES]
    return replace(
        walks[0],
        duration_s=start_s,
        strides=tuple(sorted(strides, key=attrgetter("start_s"))),
        steps=tuple(sorted(steps, key=attrgetter("time_s"))),
        bouts=tuple(bouts),
        turns=tuple(turns),
        profiles=tuple(pooled_profile(parts) for parts in profiles if parts),
        warnings=tuple(
            Notice(warning.code, f"Walk {number}: {warning.message}")
            for number, walk in enumerate(walks, 1)
            for warning in walk.warnings
            if warning.code not in OWN_WARNINGS
        ),
        metrics=tuple(_averaged_measures(walks)),
        freezing=None if all(walk.freezing is None for walk in walks) else tuple(freezes),
        walking_s=sum(walk.walking_s or 0.0 for walk in walks),
        angles=None,
        angle_curves=tuple(pooled_curves([curve for walk in walks for curve in walk.angle_curves])),
        pendulum=_pooled_pendulum([walk.pendulum for walk in walks if walk.pendulum]),
        sensors=(),
        feet_clock=clock,
        clock_offset_s=offset_s if clock == "recovered" else None,
    )


def _later(item: Timed, by_s: float, further_m: float = 0.0) -> Timed:
    shifts = dict.fromkeys(("start_s", "end_s", "foot_off_s", "time_s"), by_s) | {"distance_m": further_m}
    changes: dict[str, Any] = {
        name: round(value + shift, 4)
        for name, shift in shifts.items()
        if (value := getattr(item, name, None)) is not None
    }
    return replace(item, **changes)


def _pooled_pendulum(parts: Sequence[Pendulum]) -> Pendulum | None:
    sums = ("step_count", "unscaled_distance_m", "paired_strides", "paired_products_m2", "paired_squares_m2")
    totals: dict[str, Any] = {name: sum(getattr(part, name) for part in parts) for name in sums}
    return replace(parts[0], **totals) if parts else None


def _averaged_measures(walks: Sequence[Report]) -> Iterator[Measure]:
    """Those that the strides' fields do not give: the walks' own, weighted by their counts."""
    places: dict[tuple[str, Sides], list[Measure]] = defaultdict(list)
    for measure in (measure for walk in walks for measure in walk.metrics):
        if CATALOGUE[measure.key].group in ("trunk", "joints") or measure.key == "step_length_m":
            places[measure.key, measure.side].append(measure)
    for (key, side), measures in places.items():
        known = [(each.count or 1, each.value, each.ci_high) for each in measures if each.value is not None]
        if not known:
            yield measures[0]
            continue
        counts, values, highs = np.array(known, float).T
        count = int(counts.sum())
        value, margin = float(counts @ values) / count, float(np.linalg.norm(counts * (highs - values))) / count
        bare = Measure(key, side, round(value, DECIMALS), count)
        yield bare if np.isnan(margin) else replace(estimate(key, value, margin, count), side=side)


def _mean(key: str, walks: Sequence[Report]) -> Measure:
    measures = [measure for walk in walks for measure in walk.metrics if measure.key == key]
    values = [measure.value for measure in measures if measure.value is not None]
    return mean_of(key, values) if values else measures[0]
