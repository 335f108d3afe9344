"""From how a patient is on a day to that day's walk: gait, route and sensors."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from analysis.simulator import (
    Body,
    Foot,
    Freeze,
    Gait,
    Part,
    Sensor,
    Straight,
    Turn,
    Walk,
    back_and_forth,
    timed_up_and_go,
)
from uploads.demo.story import State, Story

Task = Literal["free", "10m", "2min", "tug", "corridor"]

# Three passes of a hallway give each foot over 25 strides that border on no start, stop or turn.
PASSES = 3
STEPS_A_PASS = 24

# The least that each task covers: 10 m has a run-up and a run-out.
STRAIGHT_COURSES_M = {"10m": 15, "corridor": 25}
TWO_MINUTE_COURSE_S = 125
TWO_MINUTE_STEPS_A_PASS = 44

FLAT_CONTACT_DEG = 1.0
SHORTEST_FREEZE_S = 3.0

# How a sensor is turned from the axes of its segment.
ON_THE_LACES_DEG = (0, 25, 0)
STRAPPED_DEG = (90, -90, 0)
AT_THE_BELT_DEG = (0, -90, 0)

# Good and bad days move length and cadence together, and speed by about 4 %.
DAILY_LENGTH_SD = 0.025
DAILY_CADENCE_SD = 0.012


def day_walk(story: Story, state: State, task: Task, random: np.random.Generator) -> Walk:
    form = float(np.clip(random.normal(), -2.5, 2.5))

    def scatter(sd: float) -> float:
        return sd * (form + 0.5 * random.normal())

    def foot(side: str, stance_ratio: float, clearance_m: float) -> Foot:
        if story.lame_leg and story.lame_leg[0] == side:
            lame = story.lame_leg[1]
            knee_deg = lame.knee_flexion_deg and lame.knee_flexion_deg + scatter(1.5)
            return replace(lame, clearance_m=clearance_m * (1 + scatter(0.03)), knee_flexion_deg=knee_deg)
        contact_deg = FLAT_CONTACT_DEG + scatter(0.5) if side in story.flat_feet else None
        return Foot(
            stance_ratio=stance_ratio - scatter(0.004),
            clearance_m=clearance_m * (1 + scatter(0.03)),
            contact_angle_deg=contact_deg,
        )

    gait = Gait(
        # The state gives the walk's mean, so strides that shrink start longer.
        stride_length_m=state.stride_length_m * (1 + scatter(DAILY_LENGTH_SD)) / (1 + state.length_drift / 2),
        cadence_steps_min=state.cadence_steps_min * (1 + scatter(DAILY_CADENCE_SD)),
        left=foot("left", state.left_stance_ratio, state.left_clearance_m),
        right=foot("right", state.right_stance_ratio, state.right_clearance_m),
        stride_length_cv=state.stride_cv,
        stride_time_cv=0.8 * state.stride_cv,
        length_drift=state.length_drift,
    )
    turn = Turn(180, steps=round(state.turn_steps - scatter(0.4)), radius_m=0.2)
    walk = Walk(
        gait=gait,
        route=_route(task, gait, turn, state.transfer_s, int(random.integers(4))),
        left_sensor=_clip_on(random),
        right_sensor=_clip_on(random),
        seed=int(random.integers(2**32)),
        body=Body(height_m=story.height_m, pendulum_factor=story.pendulum_factor),
    )
    if state.freezing_s:
        walk = replace(walk, route=_with_freezes(walk.route, state.freezing_s * (1 - scatter(0.12))))
    return _equipped(walk, story, random)


def _route(task: Task, gait: Gait, turn: Turn, transfer_s: float, extra_steps: int) -> tuple[Part, ...]:
    if task in STRAIGHT_COURSES_M:
        return (Straight(math.ceil(2 * STRAIGHT_COURSES_M[task] / gait.stride_length_m) + extra_steps),)
    if task == "tug":
        return timed_up_and_go(gait.stride_length_m, turn_steps=turn.steps, transfer_s=transfer_s)
    if task == "2min":
        steps = TWO_MINUTE_COURSE_S * gait.cadence_steps_min / 60
        passes = round(steps / TWO_MINUTE_STEPS_A_PASS)
        return back_and_forth(passes=passes, steps=math.ceil(steps / passes), turn=turn)
    return back_and_forth(passes=PASSES, steps=STEPS_A_PASS + extra_steps, turn=turn)


def _with_freezes(route: tuple[Part, ...], total_s: float) -> tuple[Part, ...]:
    """Freezing shows first in a turn, then in both, and at last also on setting off."""
    count = min(int(total_s / (1.5 * SHORTEST_FREEZE_S)), 3) or int(total_s >= SHORTEST_FREEZE_S)
    if not count:
        return route
    in_turns = [Freeze(total_s / count), Freeze(total_s / count, kind="stepping")][:count]
    parts: list[Part] = [Freeze(total_s / count)] if count == 3 else []
    for part in route:
        if isinstance(part, Turn) and in_turns:
            half = replace(part, angle_deg=part.angle_deg / 2, steps=part.steps // 2 + 1)
            parts += [half, in_turns.pop(0), half]
        else:
            parts.append(part)
    return tuple(parts)


def _equipped(walk: Walk, story: Story, random: np.random.Generator) -> Walk:
    if story.sensors == "shoes":
        return walk
    if story.sensors == "seven":
        return replace(
            walk,
            left_shank_sensor=_clip_on(random, STRAPPED_DEG),
            right_shank_sensor=_clip_on(random, STRAPPED_DEG),
            left_thigh_sensor=_clip_on(random, STRAPPED_DEG),
            right_thigh_sensor=_clip_on(random, STRAPPED_DEG),
            back_sensor=_clip_on(random, AT_THE_BELT_DEG),
        )
    is_new = story.sensors == "phone"
    phone = replace(_clip_on(random, AT_THE_BELT_DEG), has_gyroscope=is_new)
    return replace(walk.wearing("lower_back", sensor=phone), rate_hz=100 if is_new else 50, jitter=0.2)


def _clip_on(random: np.random.Generator, usual_deg: tuple[int, int, int] = ON_THE_LACES_DEG) -> Sensor:
    """Never twice at quite the same angle."""
    return Sensor(
        mounting_deg=tuple(random.normal(usual_deg, 8).tolist()),
        acc_bias_m_s2=tuple(random.normal(0, 0.03, 3).tolist()),
        gyr_bias_deg_s=tuple(random.normal(0, 0.3, 3).tolist()),
    )
