"""Which contacts are steps of a walk, recorded at the lower back."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.recording import Ints, Mask, Notice
from analysis.series import median
from analysis.trunk.contacts import MAX_STEP_S, Contacts
from analysis.trunk.placement import apart_deg, judge

# A walker who dithers for longer than this has stopped.
MAX_DITHERING_S = 3.0
# Of a step against the last, or in a limp against the last of its own foot.
MAX_UNEVENNESS = 1.35

# A long run is judged in spells of at least this many steps: the phone may be taken from the belt on the way.
SPELL_STEPS = 40
# A weak walk is not believed if most contacts within this time are foreign.
CONTEXT_S = 90.0
# Where most of the stepping was recorded elsewhere, fewer steps than this have probably passed by chance.
MIN_TRUSTED_STEPS = 60

# At either end of a walk, a load this much weaker than the steps next to it only settles the feet.
SETTLING_SHARE = 0.4
END_STEPS = 12
MAX_SETTLING_STEPS = 1.5
# There, a trunk that leans by this much more than in those steps is rising or sitting down.
MAX_LEAN_DEG = 15.0

_SWUNG = "swung like a leg or an arm, as in a trouser pocket or a hand"
_HELD = "moved as if it was held in the hand or hung loose"


class Walking(NamedTuple):
    steps: Mask
    settling: Mask  # the steps among them that only set off or bring the feet together
    foreign: Mask  # the contacts of a sensor that was elsewhere, or shaken
    clear: Mask  # those of a spell that leaves no doubt
    notices: tuple[Notice, ...]


def follows_on(contacts: Contacts, within_s: float = MAX_STEP_S) -> Mask:
    """Whether each contact follows the last with no stop or gap between."""
    return (np.diff(contacts.time_s, prepend=-np.inf) <= within_s) & ~contacts.after_gap


def keeps_rhythm(contacts: Contacts) -> Mask:
    """Whether the step to each contact takes about as long as one of the two before it, and as one of the two after."""
    step_s = np.where(follows_on(contacts), np.diff(contacts.time_s, prepend=0), np.nan)
    padded = np.concatenate([[np.nan] * 2, step_s, [np.nan] * 2])
    ratios = np.array([padded[k : k + len(step_s)] for k in (0, 1, 3, 4)]) / step_s
    even = (ratios < MAX_UNEVENNESS) & (ratios > 1 / MAX_UNEVENNESS)
    return np.asarray(even.sum(axis=0) >= 2)


def find_walking(contacts: Contacts, *, has_gyroscope: bool) -> Walking:
    in_rhythm = keeps_rhythm(contacts)
    spells = [spell for run in _runs(~follows_on(contacts, MAX_DITHERING_S)) for spell in _in_spells(run)]
    verdicts = [judge(contacts.take(spell), in_rhythm[spell], has_gyroscope=has_gyroscope) for spell in spells]
    sizes = np.array([spell.stop - spell.start for spell in spells], int)
    verdict = np.array(verdicts, str).repeat(sizes)
    clear, lopsided = verdict == "clear", verdict == "lopsided"
    swung = lopsided & (_in_context(contacts, clear) == 0)
    passed = clear | (verdict == "weak") | (lopsided & ~swung)
    foreign = ~passed & ((verdict != "other") | (sizes >= SPELL_STEPS).repeat(sizes))
    steps = clear | (passed & (_in_context(contacts, passed) > _in_context(contacts, foreign)))
    elsewhere = {_SWUNG: int((swung | (verdict == "limb")).sum()), _HELD: int((verdict == "hand").sum())}
    if sum(elsewhere.values()) > steps.sum():
        steps = clear & (clear.sum() >= MIN_TRUSTED_STEPS)
    foreign |= passed & ~steps
    settling = np.zeros(len(steps), bool)
    for run in _runs(~follows_on(contacts) | np.diff(steps, prepend=False)):
        if steps[run.start]:
            steps[run], settling[run] = _without_loose_ends(contacts.take(run))
    return Walking(steps, settling, foreign, clear, _notices(elsewhere, some_walking=bool(steps.any())))


def _in_context(contacts: Contacts, which: Mask) -> Ints:
    """How many of these lie within CONTEXT_S of each contact."""
    time_s = contacts.time_s[which]
    return time_s.searchsorted(contacts.time_s + CONTEXT_S) - time_s.searchsorted(contacts.time_s - CONTEXT_S)


def _runs(begins: Mask) -> list[slice]:
    return [slice(*ends) for ends in pairwise([*np.flatnonzero(begins).tolist(), len(begins)])]


def _in_spells(run: slice) -> list[slice]:
    size = run.stop - run.start
    count = max(size // SPELL_STEPS, 1)
    return [slice(*ends) for ends in pairwise(run.start + size * k // count for k in range(count + 1))]


def _without_loose_ends(run: Contacts) -> tuple[Mask, Mask]:
    """From the first firm step to the last; and one more at either end, in rhythm, that only settles a foot."""
    upright = apart_deg(run.up, run.up[run.vault >= median(run.vault)].mean(axis=0)) <= MAX_LEAN_DEG
    # A walk may slow to a shuffle, so each end is held against the steps near it.
    near = min(len(upright), END_STEPS)
    usual_m_s2 = np.zeros(len(upright))
    usual_m_s2[:near] = np.sort(run.load_m_s2[:near])[3 * near // 4]
    usual_m_s2[-near:] = np.sort(run.load_m_s2[-near:])[3 * near // 4]
    firm = np.flatnonzero(upright & (run.load_m_s2 >= SETTLING_SHARE * usual_m_s2)).tolist()
    steps, settling = np.zeros((2, len(upright)), bool)
    if len(firm) < 2:
        return steps, settling
    steps[firm[0] : firm[-1] + 1] = True
    for end, way in ((firm[0], -1), (firm[-1], 1)):
        if 0 <= end + way < len(steps) and upright[end + way] and run.sway_m_s2[end] * run.sway_m_s2[end + way] < 0:
            inner_s, outer_s = np.abs(np.diff(run.time_s[[end - way, end, end + way]]))
            settling[end + way] = outer_s <= MAX_SETTLING_STEPS * inner_s
    return steps | settling, settling


def _notices(elsewhere: dict[str, int], *, some_walking: bool) -> tuple[Notice, ...]:
    if sum(elsewhere.values()) < (SPELL_STEPS if some_walking else 1):
        return ()
    cause = max(elsewhere, key=elsewhere.__getitem__)
    effect = "in part of the recording, which was left out" if some_walking else "so no gait was measured"
    remedy = "Fasten it with a belt against the lower back, and record again."
    return (Notice("not_at_lower_back", f"The sensor {cause}, {effect}. {remedy}"),)
