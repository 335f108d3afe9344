"""Moments at which a foot may have landed, each with what the trunk did in the step before it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import find_peaks

from analysis.recording import Floats, Ints, Mask
from analysis.series import running_median
from analysis.trunk.look import look_of_steps
from analysis.trunk.motion import RATE_HZ, Motion, integral, slope, smooth
from analysis.trunk.pendulum import rises_m
from analysis.trunk.sides import sways_m_s2

# A foot that takes the weight pushes the trunk up, brakes it, and turns its sway round. Their sum is the load, in
# which the last two count by their change in about the time that they take.
LOADING_S = 0.1
BRAKING_S = 0.07
SWAY_S = 0.16
SWAY_SHARE = 1.0
LOAD_WINDOW_S = 1.2
# Standing gives under half of this, and a shuffle more.
MIN_LOAD_M_S2 = 0.2
# So faint a load is a step only if the weight also goes over to the other foot.
MIN_LOAD_AND_SWAY_M_S2 = 0.5
# From 210 steps a minute down to 35.
MIN_STEP_S = 0.28
MAX_STEP_S = 1.7
# After a longer pause, the step itself is only the last of the time since the other foot landed.
FIRST_STEP_S = 0.6
MAX_STEP_OF_USUAL = 1.25
# A load this much weaker than one close by is that step's foot-off, or its echo.
MIN_SHARE_OF_NEIGHBOUR = 0.25
NEIGHBOUR_S = 0.5
# One this much weaker than the steps about it is a shift of weight.
MIN_SHARE_OF_WALK = 0.12
WALK_S = 2.5
SECOND_LOAD_SHARE = 0.8
CLEAR_SWAY_M_S2 = 0.2

# The contact is where the push and the braking set in most steeply, which is shortly before the load's peak.
IMPACT_S = 0.05
IMPACT_SEARCH_S = (-0.12, 0.1)


class Contacts(NamedTuple):
    """Rising in time."""

    time_s: Floats
    after_gap: Mask
    load_m_s2: Floats
    rise_m: Floats
    turn_deg: Floats
    sway_m_s2: Floats
    vault: Floats  # the fields from here on are those of `Look`
    mirror: Floats
    echo: Floats
    level_m_s2: Floats
    tilting_deg_s: Floats
    jolt: Floats
    up: Floats

    def take(self, which: Mask | slice) -> "Contacts":
        columns: list[Any] = [column[which] for column in self]
        return Contacts(*columns)


def joined(parts: Sequence[Contacts]) -> Contacts:
    return Contacts(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def find_contacts(motion: Motion) -> Contacts:
    push = smooth(motion.vertical - BRAKING_S * slope(motion.forward), LOADING_S)
    sway = SWAY_S * np.abs(slope(smooth(motion.leftward, SWAY_S)))
    peaks, load_m_s2 = _peaks(push + SWAY_SHARE * sway)
    time_s = _impacts_s(motion, peaks)
    sway_m_s2 = sways_m_s2(motion, time_s)
    real = ~_within_a_step(time_s, load_m_s2, sway_m_s2) & (load_m_s2 + np.abs(sway_m_s2) >= MIN_LOAD_AND_SWAY_M_S2)
    time_s, load_m_s2, sway_m_s2 = time_s[real], load_m_s2[real], sway_m_s2[real]
    step_s = np.diff(time_s, prepend=-np.inf)
    step_s[step_s > MAX_STEP_S] = FIRST_STEP_S
    heading_deg = integral(motion.yaw)
    contacts = Contacts(
        time_s,
        np.arange(len(time_s)) == 0,
        load_m_s2,
        rises_m(motion, time_s, np.minimum(step_s, MAX_STEP_OF_USUAL * running_median(step_s, 3))),
        motion.at(time_s, heading_deg) - motion.at(time_s - step_s, heading_deg),
        sway_m_s2,
        *look_of_steps(motion, time_s, step_s),
    )
    return contacts.take(motion.owns(time_s))


def _peaks(load: Floats) -> tuple[Ints, Floats]:
    peaks, found = find_peaks(
        load, prominence=MIN_LOAD_M_S2, distance=MIN_STEP_S * RATE_HZ, wlen=round(LOAD_WINDOW_S * RATE_HZ)
    )
    size = found["prominences"]
    keep = size >= MIN_SHARE_OF_WALK * _usual_load(peaks, size)
    peaks, size = peaks[keep], size[keep]
    apart = np.diff(peaks) >= NEIGHBOUR_S * RATE_HZ
    keep = np.ones(len(peaks), bool)
    keep[1:] &= apart | (size[1:] >= MIN_SHARE_OF_NEIGHBOUR * size[:-1])
    keep[:-1] &= apart | (size[:-1] >= MIN_SHARE_OF_NEIGHBOUR * size[1:])
    return peaks[keep], size[keep]


def _usual_load(peaks: Ints, size: Floats) -> Floats:
    """The second largest of those near each, so that one knock does not hide the steps about it."""
    others = np.arange(len(peaks))[:, None] + np.arange(-6, 7)
    known = others.clip(0, len(peaks) - 1)
    near = (others == known) & (np.abs(peaks[known] - peaks[:, None]) <= WALK_S * RATE_HZ)
    return np.sort(size[known] * near, axis=1)[:, -2]


def _within_a_step(time_s: Floats, load_m_s2: Floats, sway_m_s2: Floats) -> Mask:
    """A slow step has a second, weaker load. The contacts about it are of different feet, as about no true one."""
    within = np.zeros(len(time_s), bool)
    within[1:-1] = (
        (time_s[2:] - time_s[:-2] <= MAX_STEP_S)
        & (load_m_s2[1:-1] < SECOND_LOAD_SHARE * np.minimum(load_m_s2[2:], load_m_s2[:-2]))
        & (sway_m_s2[2:] * sway_m_s2[:-2] < -(CLEAR_SWAY_M_S2**2))
    )
    return within


def _impacts_s(motion: Motion, peaks: Ints) -> Floats:
    """Between the samples, at the top of a parabola through the steepest three."""
    jerk = slope(smooth(motion.vertical - motion.forward, IMPACT_S))
    first, last = (round(edge_s * RATE_HZ) for edge_s in IMPACT_SEARCH_S)
    window = (peaks[:, None] + np.arange(first, last + 1)).clip(1, len(jerk) - 2)
    top = window[np.arange(len(peaks)), jerk[window].argmax(axis=1)]
    before, at, after = jerk[top - 1], jerk[top], jerk[top + 1]
    shift = (after - before) / np.maximum(2 * (2 * at - before - after), 1e-9)
    return motion.time_s[top] + shift.clip(-0.5, 0.5) / RATE_HZ
