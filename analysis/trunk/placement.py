"""Whether a spell of contacts is a walk, and was recorded at the lower back."""

import math
from typing import Literal

import numpy as np

from analysis.recording import Floats, Mask
from analysis.series import median
from analysis.trunk.contacts import Contacts

# A "weak" walk counts only where nothing about it speaks against it. A "lopsided" one is like a swinging hand's,
# and counts only near a clear walk.
Verdict = Literal["clear", "weak", "lopsided", "limb", "hand", "other"]

# The likeness to a walk is the mean of the vault and of the mirror or echo: 0.4 to 0.9 in walking, and 0.1 in random
# shaking. A walk has a few steps in rhythm that reach the first of these, and keeps the second throughout.
CORE_STEPS = 3
MIN_CORE_LIKENESS = 0.4
MIN_LIKENESS = 0.2
CLEAR_LIKENESS = 0.5
# By chance, one step's mirror or echo has an SD of about a third. Their mean must be three of its own SDs over zero.
MIN_REPETITION_OF_ONE = 1.0
# Springs repeat themselves too, but do not sway to the other side at every bounce. Half of that correlation is added.
MIN_REPETITION_AND_SWAY = 0.5
CLEAR_REPETITION = 0.5
# A stiff walker hardly sways, but lands hard.
STAMPING_JOLT = 1.2
STAMPING_ADDS = 0.2

# The pelvis of a brisk walker reaches two thirds of these, and a leg or a swinging arm exceeds them.
MAX_TILTING_DEG_S = 40.0
MAX_LEVEL_M_S2 = 2.2
CLEAR_LEVEL_M_S2 = 1.6

# The trunk changes its lean as the walker sets off or stops, so a hand is told only in the middle of so many steps.
STEADY_STEPS = 7
# An arm cushions the impacts, and a hand does not come back to the same angle with each stride. The fewer steady steps
# there are, the plainer the cushioning must be. Each row has the least number of them, the most jolt, and the least
# wander in degrees without a gyroscope and with one.
HELD = ((8, 0.37, (1.1, 2.0)), (20, 0.8, (1.5, 2.5)))
# Without a gyroscope, a gently swinging hand shows only in large movements that are no pendulum's, and that repeat with
# each stride but not with each step.
MIN_SWUNG_LEVEL_M_S2 = 0.7
MAX_SWUNG_VAULT = 0.33
MIN_SWUNG_ECHO_OVER_MIRROR = 0.25


def judge(spell: Contacts, in_rhythm: Mask, *, has_gyroscope: bool) -> Verdict:
    if np.count_nonzero(in_rhythm) < CORE_STEPS:
        return "other"
    level_m_s2 = median(spell.level_m_s2[in_rhythm])
    if median(spell.tilting_deg_s[in_rhythm]) > MAX_TILTING_DEG_S or level_m_s2 > MAX_LEVEL_M_S2:
        return "limb"
    weights = spell.load_m_s2 / spell.load_m_s2.sum()
    repeats = max(spell.mirror, spell.echo, key=weights.dot)
    likeness = (spell.vault + repeats) / 2
    vault, mirror, echo = (float(weights @ each) for each in (spell.vault, spell.mirror, spell.echo))
    sway, repetition = spell.sway_m_s2, max(mirror, echo)
    alternation = max(float(-(sway[1:] @ sway[:-1]) / (sway @ sway + 1e-12)), 0.0)
    stamping = STAMPING_ADDS if median(spell.jolt) > STAMPING_JOLT else 0
    if (
        _sums(likeness * in_rhythm, CORE_STEPS).max() < MIN_CORE_LIKENESS * CORE_STEPS
        or (vault + repetition) / 2 < MIN_LIKENESS
        or repetition < MIN_REPETITION_OF_ONE / math.sqrt(len(weights))
        or repetition + max(alternation / 2, stamping) < MIN_REPETITION_AND_SWAY
    ):
        return "other"
    if _is_held(spell, in_rhythm, has_gyroscope):
        return "hand"
    swings = level_m_s2 > MIN_SWUNG_LEVEL_M_S2 and echo - mirror > MIN_SWUNG_ECHO_OVER_MIRROR
    if swings and vault < MAX_SWUNG_VAULT and not has_gyroscope:
        return "lopsided"
    is_clear = (vault + repetition) / 2 >= CLEAR_LIKENESS and repetition >= CLEAR_REPETITION
    return "clear" if is_clear and level_m_s2 <= CLEAR_LEVEL_M_S2 else "weak"


def apart_deg(one: Floats, other: Floats) -> Floats:
    """Of unit vectors that lie close."""
    return np.asarray(np.degrees(np.sqrt(((one - other) ** 2).sum(axis=1))))


def _is_held(spell: Contacts, in_rhythm: Mask, has_gyroscope: bool) -> bool:
    steady = np.flatnonzero(_sums(in_rhythm, STEADY_STEPS) == STEADY_STEPS) + STEADY_STEPS // 2 + 1
    if len(steady) < HELD[0][0]:
        return False
    jolt, wander_deg = median(spell.jolt[steady]), median(apart_deg(spell.up[steady], spell.up[steady - 2]))
    return any(
        len(steady) >= steps and jolt < most_jolt and wander_deg > least_deg[has_gyroscope]
        for steps, most_jolt, least_deg in HELD
    )


def _sums(values: Floats | Mask, width: int) -> Floats:
    totals = np.concatenate([[0.0], values.cumsum()])
    return totals[width:] - totals[:-width]
