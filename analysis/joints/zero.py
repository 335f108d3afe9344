"""Where a joint's angle is zero. Walking alone does not tell: a sensor may sit at any tilt on its segment."""

import math
from typing import NamedTuple

import numpy as np

from analysis.clinical.joint_norms import normal_band
from analysis.joints.grid import RATE_HZ, nearest
from analysis.joints.legs import Limb
from analysis.recording import Floats, Mask
from analysis.report import Joint
from analysis.series import spans

MIN_STANDING_S = 1.0
# Someone who is still this shortly before or after walking, with no segment far from its pitch in walking, stands.
MAX_FROM_WALKING_S = 3.0
MAX_LEAN_RAD = math.radians(30)

_STANDING = "Zero is the joint's angle in quiet standing, so a bend that is there in standing does not show."
_HIP = " The normal band counts the pelvis's forward tilt as flexion, so it lies higher."
_NO_STANDING = (
    "The recording has no quiet standing, so the mean of the cycle is set to that of healthy walkers. "
    "Read the curve's shape and range, not its height."
)


class Zero(NamedTuple):
    offset_deg: float  # to add to the angle
    measured: bool
    words: str


def find_standing(limb: Limb) -> Mask:
    walked = limb.ticks[limb.walking]
    stands = np.abs(limb.ticks - walked[nearest(limb.ticks, walked)]) <= MAX_FROM_WALKING_S * RATE_HZ
    for member in limb.members.values():
        stands &= ~member.known | (member.segment.still[member.rows] & (np.abs(member.pitch_rad) <= MAX_LEAN_RAD))
    for first, stop in spans(stands):
        stands[first:stop] = stop - first >= MIN_STANDING_S * RATE_HZ
    return stands


def find_zero(joint: Joint, standing_deg: Floats, walking_deg: Floats) -> Zero:
    standing_deg = standing_deg[np.isfinite(standing_deg)]
    if len(standing_deg) >= MIN_STANDING_S * RATE_HZ:
        return Zero(-float(np.median(standing_deg)), True, _STANDING + _HIP * (joint == "hip"))
    return Zero(float(np.mean(normal_band(joint).mean_deg) - np.nanmean(walking_deg)), False, _NO_STANDING)
