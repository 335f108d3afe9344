"""When a sensor is being walked with, and when it slipped on its segment.

A mounting is known by two directions in the sensor's axes: up, on average over a stride, and the level axis about which
the segment swings. Both are read from the raw samples, so a jump that the gyroscope never saw is found too.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.joints.grid import RATE_HZ, Grid, dots, smoothed, unit
from analysis.recording import Floats, Ints, Mask, Placement
from analysis.series import spans

# A shuffle swings the thigh, and shakes the trunk, about twice as much as this.
MIN_SWING_RAD_S = math.radians(10)
MIN_SHAKE_M_S2 = 0.12
MIN_WALK_S = 2.5
# It spans the slowest walker's stance, in which a foot is still.
WALKING_SPAN_S = 1.2
# Rising and sitting down come within this of a walk's ends, and tilt a thigh or the trunk this far in a second.
TRANSFER_S = 4.0
TRANSFER_DEG = 15.0

BLOCK = RATE_HZ // 2
# The blocks of walking that are compared either side of a moment.
MIN_BLOCKS, MAX_BLOCKS = 7, 16
# Smaller changes come with turns and changes of pace, and the running calibration follows them.
MIN_TILT_DEG = 15.0
MIN_TWIST_DEG = 25.0
MIN_TRUNK_TWIST_DEG = 45.0
# Stairs, a ramp or a stoop tilt a segment forward too, but change how much it moves.
MAX_VIGOUR_RATIO = 1.2
# A swing this much in one plane has a clear axis, and one this skewed a clear direction.
MIN_PLANARITY = 0.8
MIN_SKEW = 0.4
MIN_SKEW_BLOCKS = 9
# A strap does not slip back: what returns within this much walking was another way of moving.
MAX_EXCURSION_S = 60.0


class Slip(NamedTuple):
    row: int
    angle_deg: float


class Mountings(NamedTuple):
    walking: Mask
    usual: Mask  # walking that is no excursion, for calibration
    slips: list[Slip]


class _Pose(NamedTuple):
    """Arrays over any number of stretches."""

    up: Floats
    axis: Floats
    planarity: Floats
    skew: Floats  # its sign goes with the axis
    vigour: Floats


def find_mountings(grid: Grid, place: Placement) -> Mountings:
    is_trunk = place == "lower_back"
    acc_m_s2, rate_rad_s = smoothed(grid.acc_m_s2, 0.06), smoothed(grid.rate_rad_s, 0.06)
    walking = _walking(acc_m_s2, rate_rad_s, place)
    rows = np.flatnonzero(walking)
    rows = rows[: len(rows) // BLOCK * BLOCK]
    if len(rows) < 2 * MIN_BLOCKS * BLOCK:
        return Mountings(walking, walking, [])
    sums = _running_sums(acc_m_s2, rate_rad_s, rows, is_trunk)
    if place.endswith("foot"):
        sums[:, 4] = 0  # its pitch is about as quick either way, so its skew tells no direction
    edges = [0, *_changes(sums, is_trunk), len(sums) - 1]
    poses = [_pose(sums[stop] - sums[first], is_trunk) for first, stop in pairwise(edges)]
    usual, slips, current, k = walking.copy(), [], 0, 1
    while k < len(poses):
        soon = range(k, min(int(np.searchsorted(edges, edges[k] + MAX_EXCURSION_S * RATE_HZ / BLOCK)), len(poses)))
        back = next((later for later in soon if _change(poses[current], poses[later], is_trunk)[0] < 1), None)
        if back is None:
            row = _moment(acc_m_s2, rate_rad_s, rows, edges[k - 1 : k + 2])
            slips.append(Slip(row, float(_change(poses[current], poses[k], is_trunk)[1])))
            back = current = k
        usual[rows[edges[k] * BLOCK : edges[back] * BLOCK]] = False
        k = back + 1
    return Mountings(walking, usual, sorted(slips))


def _walking(acc_m_s2: Floats, rate_rad_s: Floats, place: Placement) -> Mask:
    force = np.sqrt(dots(acc_m_s2, acc_m_s2))
    moves = smoothed((force - smoothed(force, 0.5)) ** 2, WALKING_SPAN_S) > MIN_SHAKE_M_S2**2
    if place != "lower_back":
        moves &= smoothed(dots(rate_rad_s, rate_rad_s), WALKING_SPAN_S) > MIN_SWING_RAD_S**2
    if place.endswith(("thigh", "back")):
        _trim_transfers(moves, unit(smoothed(acc_m_s2, WALKING_SPAN_S)))
    for first, stop in spans(moves):
        moves[first:stop] = stop - first >= MIN_WALK_S * RATE_HZ
    return moves


def _trim_transfers(moves: Mask, up: Floats) -> None:
    tilts, reach = np.zeros(len(moves), bool), round(TRANSFER_S * RATE_HZ)
    tilts[RATE_HZ // 2 : -RATE_HZ // 2] = dots(up[RATE_HZ:], up[:-RATE_HZ]) < math.cos(math.radians(TRANSFER_DEG))
    for first, stop in spans(moves):
        rising, sitting = np.flatnonzero(tilts[first:stop][:reach]), np.flatnonzero(tilts[first:stop][::-1][:reach])
        if first > 0 and len(rising):
            moves[first : first + rising[-1]] = False
        if stop < len(moves) and len(sitting):
            moves[stop - sitting[-1] : stop] = False


def pendulum_terms(acc_m_s2: Floats) -> tuple[Floats, Floats]:
    """The jerk and the swing of the acceleration. The trunk is slowest where it is highest, so the mean of the jerk by
    the upward swing points backwards."""
    swing = smoothed(acc_m_s2, 0.1) - smoothed(acc_m_s2, 1.0)
    return np.gradient(swing, axis=0), swing


def _running_sums(acc_m_s2: Floats, rate_rad_s: Floats, rows: Ints, is_trunk: bool) -> Floats:
    """Up to each block, rows of: three of a moment matrix, the force, the rate by its square, and the count."""
    one, other = (
        each[rows].reshape(-1, BLOCK, 3) for each in (pendulum_terms(acc_m_s2) if is_trunk else (rate_rad_s,) * 2)
    )
    sums = np.zeros((len(one) + 1, 6, 3))
    sums[1:, :3] = one.transpose(0, 2, 1) @ other
    sums[1:, 3] = acc_m_s2[rows].reshape(-1, BLOCK, 3).sum(axis=1)
    sums[1:, 4] = (dots(one, one)[:, None] @ one)[:, 0]
    sums[1:, 5] = BLOCK
    return sums.cumsum(axis=0)


def _pose(sums: Floats, is_trunk: bool) -> _Pose:
    means = sums / sums[..., 5:, :]
    moments, up = means[..., :3, :], unit(means[..., 3, :])
    level = np.eye(3) - up[..., :, None] * up[..., None, :]
    if is_trunk:
        backward = (level @ moments @ up[..., None])[..., 0]
        ones = np.ones(up.shape[:-1])
        return _Pose(up, unit(np.cross(up, backward)), ones, ones, np.sqrt(np.sqrt(dots(backward, backward)) + 1e-12))
    powers, axes = np.linalg.eigh(level @ moments @ level)
    axis, power = axes[..., 2], powers[..., 2] + 1e-12
    skew = dots(means[..., 4, :], axis) / power**1.5 * (sums[..., 5, 0] >= MIN_SKEW_BLOCKS * BLOCK)
    return _Pose(up, axis, power / (power + powers[..., 1]), skew, np.sqrt(power))


def _change(one: _Pose, other: _Pose, is_trunk: bool) -> tuple[Floats, Floats]:
    """How far apart two poses are: as a share of the least that counts as a slip, and in degrees."""
    along = dots(one.axis, other.axis)
    alike = abs(np.log(one.vigour / other.vigour)) <= math.log(MAX_VIGOUR_RATIO)
    directed = alike & (np.minimum(abs(one.skew), abs(other.skew)) >= MIN_SKEW)
    twist_deg = _angle_deg(np.where(directed, along * np.sign(one.skew * other.skew), abs(along)))
    twist_deg = twist_deg * (np.minimum(one.planarity, other.planarity) >= MIN_PLANARITY)
    sideways_deg = abs(90 - _angle_deg(dots(other.up, one.axis))) * (one.planarity >= MIN_PLANARITY)
    tilt_deg = np.where(alike, _angle_deg(dots(one.up, other.up)), sideways_deg)
    if is_trunk:
        # It bends and sways in all else that people do, so only like walking is compared.
        share = np.where(alike, np.maximum(tilt_deg / MIN_TILT_DEG, twist_deg / MIN_TRUNK_TWIST_DEG), 0.0)
    else:
        share = np.maximum(tilt_deg / MIN_TILT_DEG, twist_deg / MIN_TWIST_DEG)
    return share, np.maximum(tilt_deg, twist_deg)


def _angle_deg(cosine: Floats) -> Floats:
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def _changes(sums: Floats, is_trunk: bool) -> list[int]:
    """The blocks at which the pose changes most."""
    count = len(sums) - 1
    at = np.arange(MIN_BLOCKS, count - MIN_BLOCKS + 1)
    before = _pose(sums[at] - sums[np.maximum(at - MAX_BLOCKS, 0)], is_trunk)
    after = _pose(sums[np.minimum(at + MAX_BLOCKS, count)] - sums[at], is_trunk)
    change = _change(before, after, is_trunk)[0]
    # A stretch that straddles a slip has both mountings in it, which blurs its plane and its direction.
    sharpness = change * before.planarity * after.planarity
    if not is_trunk:
        sharpness *= 1 + abs(before.skew) + abs(after.skew)
    free, found = change >= 1, []
    for k in np.argsort(-sharpness).tolist():
        if free[k]:
            found.append(int(at[k]))
            free[max(k - MAX_BLOCKS, 0) : k + MAX_BLOCKS + 1] = False
    return sorted(found)


def _moment(acc_m_s2: Floats, rate_rad_s: Floats, rows: Ints, edges: list[int]) -> int:
    """The sample near the middle edge from which the signals look like those after it, not those before."""
    first, middle, stop = max(edges[0], edges[1] - 2 * MAX_BLOCKS), edges[1], min(edges[2], edges[1] + 2 * MAX_BLOCKS)
    near = rows[first * BLOCK : stop * BLOCK]
    signals, cut = np.hstack([acc_m_s2[near], rate_rad_s[near]]), (middle - first) * BLOCK
    for _ in range(3):
        evidence = (_surprise(signals, signals[cut:]) - _surprise(signals, signals[:cut])).cumsum()
        cut = 2 * BLOCK + int(evidence[2 * BLOCK : -2 * BLOCK].argmax())
    return int(near[cut])


def _surprise(signals: Floats, examples: Floats) -> Floats:
    """The negative log likelihood of each sample, under a heavy-tailed distribution fitted to the examples."""
    spread = np.cov(examples.T) + 1e-3 * np.eye(signals.shape[1])
    off = signals - examples.mean(axis=0)
    freedom = signals.shape[1]
    return freedom * np.log1p(dots(off @ np.linalg.inv(spread), off) / freedom) + np.linalg.slogdet(spread)[1] / 2
