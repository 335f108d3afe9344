"""From the sensors to the report's suspected freezes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.conditioning.samples import Conditioned
from analysis.conditioning.sensors import Sensors
from analysis.exclusion import FREEZING, Stretch, mark_strides
from analysis.freezing.describe import kind_of, situation_of
from analysis.freezing.motion import UNDER_WAY, Body, Span, follow_motion, frames_in, joined, overlapping, spans_of
from analysis.freezing.motion_kernels import BLOCK, BLOCKS_AROUND, FRAME_S
from analysis.freezing.search import find_episodes, is_between_standstills, turning_rate
from analysis.freezing.struggles import EDGE_SHAKE
from analysis.recording import FEET, SHANKS, SIDES, Placement, Side
from analysis.report import Freeze, Report, Turn

# A spell of movement ends with a rest this long, and is a walk if it is under way for this long.
REST_S = 2.0
MIN_WALKING_S = 2.0
USUAL_CYCLE_S = 1.1
# Where the sensors give bouts, one lies this near a freeze. A ride in a car has none.
NEAR_A_BOUT_S = 30.0
# A stride longer than this gets somewhere. An episode shorter than this has too few strides to tell.
MAX_FROZEN_STRIDE_M = 0.2
MIN_JUDGED_S = 4.0
# A run is this many strides, quicker than this and in which a leg has this mean acceleration.
RUNNING_STRIDES, RUNNING_CYCLE_S, RUNNING_M_S2 = 20, 0.75, 18.0
NEARBY_S = BLOCK * BLOCKS_AROUND * FRAME_S
# The steps of a landing are short and uneven, for this long after a flight and before the next.
LANDING_S = 2.0
# A freeze can cut a turn in two, and then lies beside its halves.
BESIDE_A_TURN_S = 0.5

_PAIRS = {"feet": FEET, "shanks": SHANKS, "shanks_and_back": SHANKS}


def with_freezing(report: Report, sensors: Sensors) -> Report:
    """The report with its suspected freezes, and with the strides and turns that they reach into excluded."""
    pair = _PAIRS.get(report.setup, {})
    if report.feet_clock == "separate" and all(place in sensors.usable for place in pair.values()):
        # As for turns, the side with more strides gives the times. The other's freezes only mark its own strides.
        lead, other = sorted(SIDES, key=lambda side: -sum(stride.foot == side for stride in report.strides))
        worn = _beside(pair[lead], sensors, without=pair[other])
        freezes, walking_s = _find(report, worn, {})
        apart, _ = _find(report, {pair[other]: sensors.usable[pair[other]]}, {}, other)
        stretches = _stretches(freezes, lead) + _stretches(apart, other)
    else:
        worn = _beside(next(place for place in (*pair.values(), *sensors.usable) if place in sensors.usable), sensors)
        later_s = {} if report.clock_offset_s is None else {pair["right"]: report.clock_offset_s}
        freezes, walking_s = _find(report, worn | {place: sensors.usable[place] for place in later_s}, later_s)
        stretches = _stretches(freezes, None)
    if not stretches:
        return replace(report, freezing=(), walking_s=walking_s)
    strides = mark_strides(report, stretches, FREEZING)
    turns = tuple(replace(turn, excluded=FREEZING) if _is_frozen(turn, freezes) else turn for turn in report.turns)
    return replace(report, strides=strides, turns=turns, freezing=tuple(freezes), walking_s=walking_s)


def _beside(lead: Placement, sensors: Sensors, without: Placement | None = None) -> dict[Placement, Conditioned]:
    """The sensors on the clock of this one."""
    return {at: sensor for at, sensor in sensors.usable.items() if at != without and sensors.stamps_overlap(at, lead)}


def _stretches(freezes: Sequence[Freeze], foot: Side | None) -> list[Stretch]:
    return [Stretch(freeze.start_s, freeze.end_s, foot=foot) for freeze in freezes]


def _find(
    report: Report, worn: Mapping[Placement, Conditioned], later_s: Mapping[Placement, float], apart: Side | None = None
) -> tuple[list[Freeze], float]:
    """The freezes, and the time spent walking or frozen. `apart` is a side whose clock is not that of the bouts."""
    body, motions = follow_motion(worn, later_s, _cycle_s(report))
    gyroscopes = {place: motion for place, motion in motions.items() if worn[place].has_gyroscope}
    spells, freezes = _spells(body), []
    for episode in find_episodes(body, gyroscopes, back_alone=list(worn) == ["lower_back"]):
        start_s, end_s = (round(frame * FRAME_S, 1) for frame in episode)
        spell = overlapping(episode, spells)
        if spell and (apart or not _strides_say_otherwise(start_s, end_s, report)):
            kind = kind_of(start_s, end_s, worn, later_s)
            # Tapping and walking can pass for stepping, but not for trembling.
            if kind == "stepping" and (
                is_between_standstills(episode, gyroscopes) or _is_beside_a_run(start_s, end_s, worn, report)
            ):
                continue
            situation = situation_of(episode, spell, body, turning_rate(gyroscopes))
            freezes.append(Freeze(start_s, end_s, round(end_s - start_s, 1), kind, situation))
    return freezes, round(sum(stop - first for first, stop in spells) * FRAME_S, 1)


def _cycle_s(report: Report) -> float:
    longest = max(report.bouts, key=lambda bout: bout.stride_count, default=None)
    return 120 / longest.cadence_steps_min if longest and longest.cadence_steps_min else USUAL_CYCLE_S


def _spells(body: Body) -> list[Span]:
    """Movement without a rest that has walking in it: the time spent walking, turning or frozen."""
    under_way = body.swing > UNDER_WAY
    moving = joined(spans_of(under_way | (body.least_shake > EDGE_SHAKE)), frames_in(REST_S))
    return [span for span in moving if np.count_nonzero(under_way[slice(*span)]) >= frames_in(MIN_WALKING_S)]


def _strides_say_otherwise(start_s: float, end_s: float, report: Report) -> bool:
    """Nobody walked; or the shoes were on stairs, or got somewhere in a shuffle, in side steps or in steps back."""
    near = (bout.start_s - NEAR_A_BOUT_S < end_s and start_s < bout.end_s + NEAR_A_BOUT_S for bout in report.bouts)
    if report.setup != "legs" and not any(near):
        return True
    if report.setup != "feet":
        return False
    around = [each for each in report.strides if start_s - LANDING_S < each.end_s and each.start_s < end_s + LANDING_S]
    if sum(stride.kind == "stairs" for stride in around) > 1:
        return True
    touched = [stride for stride in around if start_s < stride.end_s and stride.start_s < end_s]
    if sum(stride.kind in ("side", "back") for stride in touched) > 1:
        return True
    within = [stride for stride in around if start_s <= stride.start_s and stride.end_s <= end_s]
    going_s = sum(stride.cycle_time_s for stride in within if (stride.length_m or 0) > MAX_FROZEN_STRIDE_M)
    return end_s - start_s >= MIN_JUDGED_S and going_s > (end_s - start_s) * len({each.foot for each in within}) / 2


def _is_beside_a_run(start_s: float, end_s: float, worn: Mapping[Placement, Conditioned], report: Report) -> bool:
    """Against a run, plain walking has lost its stride. The steps of festination are as quick, but gentle."""
    leg = next((worn[at].samples for at in (*SHANKS.values(), *FEET.values()) if at in worn), None)
    if leg is None:
        return False
    quick = (
        leg.acc_m_s2[slice(*leg.time_s.searchsorted([stride.start_s, stride.end_s]))]
        for stride in report.strides
        if stride.cycle_time_s < RUNNING_CYCLE_S and start_s - NEARBY_S < stride.start_s < end_s + NEARBY_S
    )
    return sum(float(np.linalg.norm(acc, axis=1).sum()) > RUNNING_M_S2 * len(acc) for acc in quick) >= RUNNING_STRIDES


def _is_frozen(turn: Turn, freezes: Sequence[Freeze]) -> bool:
    start_s, end_s = turn.start_s - BESIDE_A_TURN_S, turn.end_s + BESIDE_A_TURN_S
    return any(freeze.start_s < end_s and start_s < freeze.end_s for freeze in freezes)
