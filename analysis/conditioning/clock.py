"""Puts a signal's samples in order, and finds its rate and its gaps."""

from itertools import pairwise

import numpy as np

from analysis.conditioning.packets import evenly_spaced
from analysis.errors import RecordingError
from analysis.recording import Floats, Ints, Notice, Placement, Signal
from analysis.series import median_of_seven

# Integration bridges a gap up to this long. Across a longer one the sensor is not followed.
MAX_BRIDGED_GAP_S = 0.105
# The trunk moves smoothly, and a busy phone is often this late with a sample.
MAX_BRIDGED_TRUNK_GAP_S = 0.255

# A radio's retries reorder samples within this long. A longer step back must repeat samples or fill a gap.
MAX_REORDER_S = 2.0
MAX_JUMPS = 1000
# Of a block that came late: several radio packets.
JUDGED_SAMPLES = 100
# Under one stamp, on average.
MIN_PACKET_SAMPLES = 2

# Counters of 16, 24, 31 and 32 bits with the usual ticks, and the hands of a clock.
_TICKS_S = (1e-9, 1e-6, 1e-5, 1 / 32768, 1e-4, 1 / 1024, 1e-3, 1e-2)
PERIODS_S = (*(2**bits * tick_s for bits in (16, 24, 31, 32) for tick_s in _TICKS_S), 60, 3600, 43200, 86400)
MIN_PERIOD_S = 0.5
# Samples may be lost or reordered just as the counter wraps.
WRAP_SLACK_S = 0.1
WRAP_SLACK_SHARE = 1e-4


def put_in_order(signal: Signal, sensor: str) -> tuple[Signal, list[Notice]]:
    """Sort the samples by time and give each a time of its own. For stamps that go back, repeat or crowd."""
    notices = []
    if (unwrapped_s := _unwrapped(signal.time_s)) is not None:
        signal = Signal(unwrapped_s, signal.acc_m_s2, signal.gyr_deg_s)
        notices.append(Notice("clock_wrapped", f"The {sensor}'s clock ran over and began again, and was continued."))
    given = signal
    if np.diff(signal.time_s).min() < -MAX_REORDER_S:
        signal = _without_stray_stamps(signal)
        _refuse_restart(signal, sensor)
    if np.diff(signal.time_s).min() <= 0:
        signal = _sorted(signal)
    if (even_s := evenly_spaced(signal.time_s)) is not None:
        signal = Signal(even_s, signal.acc_m_s2, signal.gyr_deg_s)
    if signal is not given:
        message = f"The {sensor}'s time stamps were repeated, bunched or out of order, and were repaired."
        notices.append(Notice("clock_repaired", message))
    return signal, notices


def max_gap_s(placement: Placement) -> float:
    return MAX_BRIDGED_TRUNK_GAP_S if placement == "lower_back" else MAX_BRIDGED_GAP_S


def unbroken_runs(time_s: Floats, max_gap_s: float) -> Ints:
    """The first sample of each stretch without a long gap, and the one after its last."""
    after_gaps = (time_s[1:] - time_s[:-1] > max_gap_s).nonzero()[0] + 1
    return np.array(list(pairwise([0, *after_gaps.tolist(), len(time_s)])))


def rate_hz(time_s: Floats, runs: Ints) -> float:
    """Samples a second between the gaps, unless most steps are that long."""
    steps = len(time_s) - len(runs)
    if len(runs) == 1:
        return steps / (time_s.item(-1) - time_s.item(0))
    if steps < len(runs):
        return float(1 / np.median(np.diff(time_s)))
    return float(steps / (time_s[runs[:, 1] - 1] - time_s[runs[:, 0]]).sum())


def _unwrapped(time_s: Floats) -> Floats | None:
    """None unless the clock steps back by just the period of a known counter, or of one that counts the samples."""
    steps_s = np.diff(time_s)
    back_s = -steps_s[steps_s < -MIN_PERIOD_S]
    if len(back_s) == 0 or not (steps_s > 0).any():
        return None
    tick_s, usual_back_s = float(np.median(steps_s[steps_s > 0])), float(np.sort(back_s)[len(back_s) // 2])
    period_s = min(PERIODS_S, key=lambda each: abs(each - usual_back_s - tick_s))
    slack_s = max(WRAP_SLACK_S, WRAP_SLACK_SHARE * period_s)
    if abs(period_s - usual_back_s - tick_s) > slack_s:
        period_s = usual_back_s + tick_s
        if abs(period_s / tick_s / 2**16 - 1) > 0.01:
            return None
    if np.ptp(time_s) > period_s + slack_s:
        return None
    # A late sample from before the wrap steps forward by as much.
    wraps = (steps_s < -period_s / 2).astype(float) - (steps_s > period_s - slack_s - tick_s)
    return time_s + period_s * np.append(0, wraps.cumsum())


def _without_stray_stamps(signal: Signal) -> Signal:
    kept = np.abs(signal.time_s - median_of_seven(signal.time_s)) <= MAX_REORDER_S
    return signal.take(kept) if np.count_nonzero(kept) > 1 else signal


def _refuse_restart(signal: Signal, sensor: str) -> None:
    time_s = signal.time_s
    jumps = np.flatnonzero(np.diff(time_s) < -MAX_REORDER_S) + 1
    order = time_s.argsort(kind="stable")
    sorted_s = time_s[order]
    for jump in jumps.tolist():
        low, high = sorted_s.searchsorted(time_s[jump]), sorted_s.searchsorted(time_s[jump], "right")
        twins = order[low:high][order[low:high] < jump]
        is_resent = (signal.acc_m_s2[twins] == signal.acc_m_s2[jump]).all(axis=1).any()
        # A block that came late carries on from the sample before it, and nothing older lies among its samples.
        carries_on = low > 0 and time_s[jump] - sorted_s[low - 1] <= MAX_BRIDGED_TRUNK_GAP_S
        block_s = time_s[jump : jump + JUDGED_SAMPLES]
        last = int(np.append(np.abs(np.diff(block_s)) > MAX_BRIDGED_TRUNK_GAP_S, True).argmax())
        among = order[low : sorted_s.searchsorted(block_s[last])]
        is_late = carries_on and (order[low : low + 4] >= jump).all() and 3 * np.count_nonzero(among < jump) <= last
        if len(jumps) > MAX_JUMPS or not (is_resent or is_late):
            raise RecordingError(
                f"The {sensor}'s clock jumps back by {time_s[jump - 1] - time_s[jump]:.0f} s, so its file holds more "
                "than one recording. Split the file there and give each part by itself.",
                "clock_restarts",
            )


def _sorted(signal: Signal) -> Signal:
    """A sample that was sent twice counts once. Those under one stamp keep their order."""
    order = np.lexsort((*signal.acc_m_s2.T, signal.time_s))
    is_new = np.diff(signal.time_s[order]) > 0
    for axis in signal.acc_m_s2.T:
        is_new |= np.diff(axis[order]) != 0
    kept = np.sort(order[np.append(True, is_new)])
    given, left = (np.unique(time_s, return_counts=True)[1] for time_s in (signal.time_s, signal.time_s[kept]))
    if left.mean() > MIN_PACKET_SAMPLES and given.std() < left.std():
        # The packets are of one size with their repeats, so each of those stands for a sample that was lost.
        kept = np.arange(len(order))
    return signal.take(kept[signal.time_s[kept].argsort(kind="stable")])
