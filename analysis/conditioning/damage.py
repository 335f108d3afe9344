"""Samples that are no measurement: not numbers, zeros, spikes, garbled blocks, held values and clipped peaks.

One pass over each instrument looks for all of them. The rest of this file runs only on what that pass finds.
"""

from typing import NamedTuple

import numpy as np

from analysis.conditioning import survey_kernels as kernels
from analysis.conditioning.survey_kernels import CORRUPT, GARBLED, HELD, SOUND, SPIKE, Flags, Limits, Rail
from analysis.errors import RecordingError
from analysis.recording import Floats, Mask, Notice, Placement, Signal, in_words
from analysis.series import spans

# No movement gives more than `most`. A heel strike can be as sharp as a spike, but the samples beside it ring: in
# real walks it stands up to 7 times as high as their steps, and a shank's 9 times. Loggers hold a value in place of
# lost ones for up to 0.15 s, and a gyroscope's for 0.45 s; that is bridged.
ACC_M_S2 = Limits(least=1e-9, most=400.0, spike=25.0, spike_over_neighbours=7.0, wild=80.0, wild_samples=6, hold_s=0.2)
GYR_DEG_S = Limits(
    least=0.0, most=8000.0, spike=300.0, spike_over_neighbours=7.0, wild=700.0, wild_samples=6, hold_s=0.5
)
_LIMITS = {
    "foot": (
        ACC_M_S2._replace(most=800.0, spike_over_neighbours=10.0, wild=25.0, wild_samples=22),
        GYR_DEG_S._replace(wild_samples=8),
    ),
    "shank": (ACC_M_S2._replace(spike_over_neighbours=10.0, wild=50.0), GYR_DEG_S._replace(wild=400.0)),
    "thigh": (ACC_M_S2._replace(wild=50.0), GYR_DEG_S._replace(wild=400.0)),
    "back": (ACC_M_S2._replace(most=280.0, wild=30.0), GYR_DEG_S._replace(spike=150.0, wild=300.0)),
}
# A real shoe rings that wildly for up to 13 samples or 0.12 s. Above this rate, more of them are asked for.
WILD_RATE_HZ = 130.0

# A sensor at rest may read the same for long. A held value is told by a jump at its end, or by the other instrument.
MOVING_M_S2 = 3.0
MOVING_DEG_S = 30.0
JUMP_M_S2 = 1.5
JUMP_DEG_S = 20.0
# One that is noisy at rest does not fall silent for this long, in which a whole swing could hide.
SILENT_S = 0.6
NOISE_SAMPLES = 16

# A range of 4 g cuts a cm/s or two off an impact, which the smoother takes out. One of 2 g cuts off half a m/s or more,
# and shortens a stride by a sixth. The trunk's whole vertical speed is about 0.2 m/s. A real gyroscope with a range of
# 500 deg/s loses 2 or 3 degrees in quick steps, which does their lengths no harm.
ACC_RAIL = Rail(least=11.5, near=0.99, longest_s=0.6, least_area=0.12)
TRUNK_ACC_RAIL = ACC_RAIL._replace(least_area=0.04)
GYR_RAIL = Rail(least=150.0, near=0.99, longest_s=0.6, least_area=5.0)
# Every signal has one highest peak.
MIN_CUT_PEAKS = 3
MAX_FRESH_JUDGED = 500_000


class Survey(NamedTuple):
    """The ends are the lowest and the highest reading of each axis."""

    flags: Flags
    acc_ends: Floats
    gyr_ends: Floats
    acc_repeats: int
    gyr_repeats: int
    has_holds: bool


def survey(signal: Signal, placement: Placement) -> Survey:
    flags, (of_acc, of_gyr) = np.zeros(len(signal.time_s), np.uint8), _LIMITS[placement.partition("_")[2]]
    if (faster := len(flags) / (WILD_RATE_HZ * (signal.time_s.item(-1) - signal.time_s.item(0)))) > 1:
        of_acc = of_acc._replace(wild_samples=round(faster * of_acc.wild_samples))
    acc_ends, acc_repeats, acc_holds = kernels.survey(signal.time_s, signal.acc_m_s2, of_acc, flags)
    gyr_ends, gyr_repeats, gyr_holds = np.zeros((2, 3)), 0, 0
    if signal.gyr_deg_s is not None:
        gyr_ends, gyr_repeats, gyr_holds = kernels.survey(signal.time_s, signal.gyr_deg_s, of_gyr, flags)
    return Survey(flags, acc_ends, gyr_ends, acc_repeats, gyr_repeats, acc_holds + gyr_holds > 0)


def without_damage(signal: Signal, found: Survey, sensor: str) -> tuple[Signal, list[Notice]]:
    """The signal itself if it has none."""
    flags = found.flags
    if found.has_holds:
        flags[_held(signal, flags == SOUND)] = HELD
    return without_flagged(signal, flags, sensor) if flags.any() else (signal, [])


def without_flagged(signal: Signal, flags: Flags, sensor: str) -> tuple[Signal, list[Notice]]:
    counts = np.bincount(flags, minlength=HELD + 1).tolist()
    if counts[SOUND] < max(len(flags) / 2, 2):
        raise RecordingError(
            f"Most of the {sensor}'s samples are zeros, not numbers, stuck at one value, or far beyond what a walk "
            "gives. Export the recording again, in m/s^2 and deg/s.",
            "corrupt_samples",
        )
    faults = {
        CORRUPT: ("corrupt_samples", "were zeros, not numbers or beyond what a body gives"),
        SPIKE: ("spikes", "were spikes that no movement gives"),
        GARBLED: ("corrupt_blocks", "lay in blocks of random values"),
        HELD: ("held_values", "were stuck at one value while it moved"),
    }
    return signal.take(flags == SOUND), [
        Notice(code, f"{counts[flag]:,} of the {sensor}'s {len(flags):,} samples {words}, and were left out.")
        for flag, (code, words) in faults.items()
        if counts[flag]
    ]


def fresh_rate_hz(signal: Signal) -> float:
    """How often the accelerometer gives a new reading while it moves, where each is written several times."""
    fresh = np.flatnonzero((signal.acc_m_s2[1:] != signal.acc_m_s2[:-1]).any(axis=1))[:MAX_FRESH_JUDGED] + 1
    with np.errstate(over="ignore", invalid="ignore"):
        jumps = np.linalg.norm(np.diff(signal.acc_m_s2[fresh], axis=0), axis=1)
    lasted_s = np.diff(signal.time_s[fresh])[jumps > JUMP_M_S2 / 3]
    return float(1 / np.median(lasted_s)) if len(lasted_s) >= 10 else np.inf


def clipped_times_s(signal: Signal, found: Survey, placement: Placement) -> Floats:
    """Of the peaks that lost too much to be bridged."""
    rail = TRUNK_ACC_RAIL if placement == "lower_back" else ACC_RAIL
    cut = [kernels.cut_peaks(signal.time_s, signal.acc_m_s2, found.acc_ends, rail)]
    if signal.gyr_deg_s is not None:
        cut.append(kernels.cut_peaks(signal.time_s, signal.gyr_deg_s, found.gyr_ends, GYR_RAIL))
    cut = [rows for rows in cut if len(rows) >= MIN_CUT_PEAKS]
    return signal.time_s[np.sort(np.concatenate(cut))] if cut else np.empty(0)


def clipping_notice(count: int, placement: Placement) -> Notice:
    effect = "Those strides have no length or clearance" if placement.endswith("foot") else "It is not used there"
    return Notice(
        "heavy_clipping",
        f"The {in_words(placement)}'s signal went far beyond the sensor's range {count:,} times. {effect}. "
        "Set the ranges to 8 g and 1,000 deg/s or more.",
    )


def clipped_throughout(sensor: str) -> RecordingError:
    return RecordingError(
        f"The {sensor}'s signal goes far beyond the sensor's range in most steps. Set the ranges to 8 g and "
        "1,000 deg/s or more, and record again.",
        "heavy_clipping",
    )


def _is_noisy_beside(values: Floats, first: int, stop: int) -> bool:
    """Noise changes every reading, and turns back more often than it goes on."""
    sides = values[max(first - NOISE_SAMPLES, 0) : first], values[stop : stop + NOISE_SAMPLES]
    steps = [np.diff(side, axis=0) for side in sides if len(side) == NOISE_SAMPLES]
    return any(each.any(axis=1).all() and (each[1:] * each[:-1] < 0).mean() > 0.5 for each in steps)


def _held(signal: Signal, sound: Mask) -> Mask:
    held = np.zeros(len(sound), bool)
    acc, gyr = signal.acc_m_s2, signal.gyr_deg_s
    checks = [(acc, ACC_M_S2.hold_s, JUMP_M_S2, gyr, MOVING_DEG_S)]
    if gyr is not None:
        checks.append((gyr, GYR_DEG_S.hold_s, JUMP_DEG_S, acc, MOVING_M_S2))
    for values, hold_s, jump, other, moving in checks:
        repeats = (values[1:] == values[:-1]).all(axis=1)
        firsts, lasts = spans(repeats).T
        long = (lasts - firsts > 1) & (signal.time_s[lasts] - signal.time_s[firsts] >= hold_s) & sound[firsts]
        for first, stop in zip(firsts[long].tolist(), (lasts[long] + 1).tolist(), strict=True):
            around = values[max(first - 1, 0)], values[min(stop, len(values) - 1)]
            jumps = sound[min(stop, len(values) - 1)] and np.linalg.norm(around - values[first], axis=1).max() > jump
            lasts_long = values is acc and signal.time_s[stop - 1] - signal.time_s[first] >= SILENT_S
            if (
                jumps
                or (lasts_long and _is_noisy_beside(acc, first, stop))
                or (other is not None and np.ptp(other[first:stop], axis=0).max() > moving)
            ):
                held[first:stop] = True
    return held & sound
