"""From the sensor's samples to the steps and turns of the walks in them."""

from typing import NamedTuple

import numpy as np

from analysis.conditioning.samples import Conditioned
from analysis.recording import Floats, Ints, Mask, Notice
from analysis.series import running_median
from analysis.trunk.contacts import Contacts, find_contacts, joined
from analysis.trunk.motion import pieces
from analysis.trunk.regularity import Bounce
from analysis.trunk.sides import find_sides
from analysis.trunk.turns import find_turns
from analysis.trunk.walking import Walking, find_walking, follows_on, keeps_rhythm

# A step that rises this much more than those about it takes in a stoop or a kerb. A limp's longer step does not.
MAX_RISE_OF_USUAL = 1.5
# A turn this near to a step is made on foot.
NEAR_A_STEP_S = 10.0


class Steps(NamedTuple):
    """Rising in time. Each step ends at its contact."""

    time_s: Floats
    follows: Mask  # with no stop or gap since the last
    settling: Mask
    side: Ints  # 1 for left, -1 for right, 0 for unknown
    rise_m: Floats
    turn_deg: Floats  # NaN without a gyroscope

    @property
    def stride_ends(self) -> Ints:
        return np.flatnonzero(self.follows[1:] & self.follows[:-1]) + 1


class Trunk(NamedTuple):
    steps: Steps
    turns: Floats  # rows of start, end and angle
    bounces: list[Bounce]
    notices: tuple[Notice, ...]


def follow_trunk(sensor: Conditioned) -> Trunk | None:
    """None if no stretch of the signal is long enough to hold a stride."""
    found, turns, bounces = [], [np.empty((0, 3))], []
    for motion in pieces(sensor):
        found.append(find_contacts(motion))
        turns += [find_turns(motion)] if sensor.has_gyroscope else []
        bounces.append(Bounce.of(motion))
    if not found:
        return None
    contacts = joined(found)
    walking = find_walking(contacts, has_gyroscope=sensor.has_gyroscope)
    on_foot = _on_foot(np.concatenate(turns), contacts, walking)
    return Trunk(steps_of(contacts, walking, sensor.has_gyroscope), on_foot, bounces, walking.notices)


def steps_of(contacts: Contacts, walking: Walking, has_gyroscope: bool) -> Steps:
    kept = walking.steps
    own = contacts._replace(after_gap=contacts.after_gap | ~np.append(False, kept)[:-1]).take(kept)
    follows = follows_on(own)
    sides = find_sides(own.sway_m_s2, follows, keeps_rhythm(own), has_gyroscope=has_gyroscope)
    rise_m = np.minimum(own.rise_m, MAX_RISE_OF_USUAL * running_median(own.rise_m, 2))
    turn_deg = own.turn_deg if has_gyroscope else np.full(len(follows), np.nan)
    return Steps(own.time_s, follows, walking.settling[kept], sides, rise_m, turn_deg)


def _on_foot(turns: Floats, contacts: Contacts, walking: Walking) -> Floats:
    """Without those of a car, or of a phone that is handled."""

    def count(which: Mask, margin_s: float) -> Ints:
        time_s = contacts.time_s[which]
        return time_s.searchsorted(turns[:, 1] + margin_s) - time_s.searchsorted(turns[:, 0] - margin_s)

    stepped = (count(walking.steps, NEAR_A_STEP_S) > 0) | (count(~walking.foreign, 0) >= 2)
    return turns[stepped & (count(walking.foreign, 0) == 0)]
