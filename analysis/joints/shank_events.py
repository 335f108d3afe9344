"""Foot-offs and initial contacts from a shank's pitch rate.

The shank turns backwards all through the stance, and forwards once in each swing. Kumar 2018 takes the two troughs
around that peak. Here a swing is known by the angle that it sweeps against its neighbours', with no fixed rate.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.foot.turns import TURNING_STEP_DEG
from analysis.foot.walking import MAX_CYCLE_S
from analysis.joints.grid import RATE_HZ, smoothed, unbroken
from analysis.joints.segments import Segment
from analysis.recording import Floats, Ints, Mask, Points
from analysis.series import median_of_seven, spans

# A healthy shank sweeps 70 degrees, and a shuffling one 10 or more. Tremor is quicker than any swing.
MIN_SWEEP_RAD = math.radians(4)
MIN_SWING_S, MAX_SWING_S = 0.11, 1.5
MIN_RATE_RAD_S = math.radians(6)
# Beside a swing, a much smaller one within a step's time is the knee giving or the foot settling.
MIN_SHARE_OF_NEIGHBOUR = 0.4
NEIGHBOUR_S = 0.45
MIN_SHARE_OF_USUAL = 0.12
# A leg that swings from a chair, or pedals, takes as long forwards as back.
MAX_FORWARD_SHARE = 0.47
# In walking backwards, the shank turns faster backwards.
MIN_RATE_RATIO = 0.9
MIN_RUN_SWINGS = 3
# From its mean in walking. A lying leg is far beyond.
MAX_PITCH_RAD = math.radians(45)

# The toe leaves as the shank's backward turning, having peaked, falls to this share of its peak.
FOOT_OFF_RATE_SHARE = 0.75
# The heel lands as the backward turning that ends the swing reaches this share of its first peak.
CONTACT_RATE_SHARE = 0.9
SEARCH_S = 0.25
MIN_LANDING_S = 0.06


class Swings(NamedTuple):
    """One row for each step; NaN where the recording does not show a value."""

    foot_off_s: Floats
    contact_s: Floats
    sweep_rad: Floats
    # From the stance before to the stance after.
    rise_m: Floats
    turn_deg: Floats
    after_gap: Mask


def find_swings(shank: Segment) -> Swings | None:
    runs = [_in_run(shank, run) for run in unbroken(shank.ticks)]
    swings = Swings(*(np.concatenate(column) for column in zip(*runs, strict=True)))
    return swings if len(swings.contact_s) else None


def _in_run(shank: Segment, run: slice) -> Swings:
    pitch_rad = np.nan_to_num(shank.pitch_rad[run])
    rate, velocity_m_s = np.gradient(pitch_rad) * RATE_HZ, shank.velocity_m_s[run]
    first, stop = spans(smoothed(rate, 0.04) > MIN_RATE_RAD_S).T
    sweep_rad, seconds = pitch_rad[stop - 1] - pitch_rad[first], (stop - first) / RATE_HZ
    is_swing = (sweep_rad >= MIN_SWEEP_RAD) & (seconds >= MIN_SWING_S) & (seconds <= MAX_SWING_S)
    is_swing &= stop < len(rate) - MIN_LANDING_S * RATE_HZ
    is_swing &= np.abs(pitch_rad[stop - 1] + pitch_rad[first]) / 2 <= MAX_PITCH_RAD
    if is_swing.any():
        is_swing[is_swing] = _stand_out(first[is_swing], stop[is_swing], sweep_rad[is_swing])
        # In standing up and sitting down the shank swings too, but over a foot that stays.
        goes_on = _shifts_m(velocity_m_s, first[is_swing], stop[is_swing]).real > 0
        turns = np.abs(_turns_deg(shank.yaw_rad_s[run], first[is_swing], stop[is_swing])) >= TURNING_STEP_DEG
        is_swing[is_swing] = goes_on | turns
        is_swing[is_swing] = _in_walking(first[is_swing], stop[is_swing], rate, shank.walking[run])
    first, stop, sweep_rad = first[is_swing], stop[is_swing], sweep_rad[is_swing]
    foot_off = first - _trough(rate[::-1], len(rate) - 1 - first, FOOT_OFF_RATE_SHARE, depth=0.5)
    contact = stop - 1 + _trough(rate, stop - 1, CONTACT_RATE_SHARE, depth=0.0)
    start_s = shank.ticks.item(run.start) / RATE_HZ
    return Swings(
        np.where(first > SEARCH_S * RATE_HZ / 2, start_s + foot_off / RATE_HZ, np.nan),
        start_s + contact / RATE_HZ,
        sweep_rad,
        _shifts_m(velocity_m_s, first, stop).imag,
        _turns_deg(shank.yaw_rad_s[run], first, stop),
        np.arange(len(first)) == 0,
    )


def _stand_out(first: Ints, stop: Ints, sweep_rad: Floats) -> Mask:
    close = first[1:] - stop[:-1] < NEIGHBOUR_S * RATE_HZ
    beside_rad = np.maximum(np.append(sweep_rad[1:] * close, 0), np.append(0, sweep_rad[:-1] * close))
    return sweep_rad >= np.maximum(MIN_SHARE_OF_NEIGHBOUR * beside_rad, MIN_SHARE_OF_USUAL * median_of_seven(sweep_rad))


def _in_walking(first: Ints, stop: Ints, rate: Floats, lively: Mask) -> Mask:
    walks = np.zeros(len(first), bool)
    cycles = np.diff(stop)
    for begin, end in spans(cycles <= MAX_CYCLE_S * RATE_HZ):
        shares = (stop - first)[begin + 1 : end + 1] / cycles[begin:end]
        enough = np.count_nonzero(lively[stop[begin : end + 1]]) >= MIN_RUN_SWINGS
        # The fastest in each swing, and backwards in the stance before it.
        forwards = np.array([rate[first[k] : stop[k]].max() for k in range(begin + 1, end + 1)])
        backwards = np.array([-rate[stop[k - 1] : first[k]].min() for k in range(begin + 1, end + 1)])
        ahead = (median_of_seven(shares) <= MAX_FORWARD_SHARE) & (
            median_of_seven(forwards - MIN_RATE_RATIO * backwards) > 0
        )
        walks[begin : end + 1] = enough & np.append(ahead[0], ahead)
    return walks


def _trough(rate: Floats, starts: Ints, share: float, depth: float) -> Floats:
    """Ticks from each start until the rate falls to `share` of the first trough that has `depth` of the deepest."""
    reach = round(SEARCH_S * RATE_HZ)
    ahead = sliding_window_view(np.pad(rate, (0, reach), "edge"), reach + 1)[starts]
    deep = ahead[:, :-1] <= depth * ahead.min(axis=1, keepdims=True)
    turns_up = deep & (np.diff(ahead) > -MIN_RATE_RAD_S / 10)
    turns_up[:, -1] = True
    each = np.arange(len(starts))
    level = share * np.minimum(ahead[each, turns_up.argmax(axis=1)], 0)
    past = np.maximum((ahead <= level[:, None]).argmax(axis=1), 1)
    above, below = ahead[each, past - 1] - level, level - ahead[each, past]
    return past - 1 + np.clip(above / np.maximum(above + below, 1e-9), 0, 1)


def _stances(first: Ints, stop: Ints, count: int) -> tuple[Ints, Ints, Mask]:
    """The middle of the stance before each swing and after it, or a moment from it where the walker stands; and whether
    both were recorded."""
    moment = RATE_HZ // 2
    half = np.minimum((first[1:] - stop[:-1]) // 2, moment)
    before, after = first - np.append(moment, half)[: len(first)], stop + np.append(half, moment)[: len(first)]
    return np.maximum(before, 0), np.minimum(after, count - 1), (before >= 0) & (after < count)


def _turns_deg(yaw_rad_s: Floats, first: Ints, stop: Ints) -> Floats:
    heading_deg = np.degrees(yaw_rad_s.cumsum() / RATE_HZ)
    before, after, whole = _stances(first, stop, len(yaw_rad_s))
    return whole * (heading_deg[after] - heading_deg[before])


def _shifts_m(velocity_m_s: Points, first: Ints, stop: Ints) -> Points:
    """Forward + i up, taking the sensor to rest in mid-stance. It does so only upwards, so the first is too short."""
    way_m = velocity_m_s.cumsum() / RATE_HZ
    before, after, whole = _stances(first, stop, len(way_m))
    resting_m = (velocity_m_s[before] + velocity_m_s[after]) / 2 * (after - before) / RATE_HZ
    shifts_m = way_m[after] - way_m[before] - resting_m
    return np.where(whole, shifts_m, np.abs(shifts_m.real))
