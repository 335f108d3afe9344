"""From the steps to the report's strides, bouts and turns. A step's `length_m` is NaN where it is unknown."""

import numpy as np

from analysis.clinical.turning import sharp_radius_m
from analysis.foot.strides import FEW_STEADY_STRIDES, TURNING_STRIDE_DEG
from analysis.recording import Floats, Ints, Mask, Side
from analysis.report import Bout, Step, Stride, Turn
from analysis.rounding import plain_rows
from analysis.series import median, running_median
from analysis.trunk.pendulum import nominal_lengths_m
from analysis.trunk.steps import Steps

# A contact that was missed makes a stride half as long again, and one too many makes it a third shorter or more.
MAX_UNEVENNESS = 1.3
USUAL_STRIDES = 7
# Without a gyroscope, a turn shows only in steps that vault much less than those about them.
MIN_RISE_OF_USUAL = 0.6
# The trunk rises a little in a step on the spot too, which the pendulum takes for this length.
ON_THE_SPOT_M = 0.15

_FEET: tuple[Side | None, ...] = (None, "left", "right")
_REASONS = (None, "turn", "first of a bout", "last of a bout", "hesitation", "possible turn", "beside a turn")
TURN, FIRST, LAST, HESITANT, POSSIBLE_TURN, BESIDE_TURN = range(1, 7)


def list_steps(steps: Steps, length_m: Floats) -> tuple[Step, ...]:
    """`distance_m` is the body's, to which both feet add."""
    rows = plain_rows(np.array([steps.time_s, length_m, length_m.cumsum()]))
    return tuple(
        Step(time_s, _FEET[side], length, None, None, distance_m)
        for (time_s, length, distance_m), side in zip(rows, steps.side.tolist(), strict=True)
    )


def list_strides(steps: Steps, length_m: Floats, turns: Floats, *, ended: bool = True) -> tuple[Stride, ...]:
    """Unless the signal has `ended`, the walk may go on after the last step."""
    ends = steps.stride_ends
    start_s, middle_s, end_s = steps.time_s[ends - 2], steps.time_s[ends - 1], steps.time_s[ends]
    cycle_s, stride_m = end_s - start_s, _of_strides(length_m, ends)
    side = np.where(steps.side[ends] == steps.side[ends - 2], steps.side[ends], 0)
    phase_deg = np.where(side == 0, np.nan, 360 * (middle_s - start_s) / cycle_s)
    turn_deg = _of_strides(steps.turn_deg, ends)
    columns = [start_s, end_s, stride_m, stride_m / cycle_s, cycle_s, turn_deg, end_s - middle_s, phase_deg]
    rows = zip(plain_rows(np.array(columns)), side.tolist(), _reasons(steps, turns, ended).tolist(), strict=True)
    return tuple(
        Stride(
            _FEET[foot], start, end, None, length, speed, cycle, None, None, None, None, None, None, None, turn,
            None, None, None, step, None, phase, "turn" if why == TURN else "forward", _REASONS[why],
        )
        for (start, end, length, speed, cycle, turn, step, phase), foot, why in rows
    )  # fmt: skip


def _of_strides(of_steps: Floats, ends: Ints) -> Floats:
    return of_steps[ends - 1] + of_steps[ends]


def _reasons(steps: Steps, turns: Floats, ended: bool) -> Ints:
    ends = steps.stride_ends
    start_s, end_s = steps.time_s[ends - 2], steps.time_s[ends]
    turn_deg, rise_m = _of_strides(steps.turn_deg, ends), _of_strides(steps.rise_m, ends)
    turning = turns[:, 0].searchsorted(end_s) > turns[:, 1].searchsorted(start_s)
    turning |= np.abs(turn_deg) >= TURNING_STRIDE_DEG
    flat = np.isnan(turn_deg) & (rise_m < MIN_RISE_OF_USUAL * running_median(rise_m, USUAL_STRIDES))
    uneven = np.abs(np.log((end_s - start_s) / running_median(end_s - start_s, USUAL_STRIDES))) > np.log(MAX_UNEVENNESS)
    # Each foot has a first and a last stride, besides any that only settles it.
    goes_on = np.append(steps.follows & ~steps.settling & ~np.append(False, steps.settling)[:-1], [not ended] * 2)
    reasons = np.zeros(len(ends), np.int64)
    reasons[_beside(turning | flat)] = BESIDE_TURN
    reasons[flat] = POSSIBLE_TURN
    reasons[uneven] = HESITANT
    reasons[~goes_on[ends + 1] | ~goes_on[ends + 2]] = LAST
    reasons[~goes_on[ends - 2] | ~goes_on[ends - 3]] = FIRST
    reasons[turning] = TURN
    if ended and np.count_nonzero(reasons == 0) < 2 * FEW_STEADY_STRIDES:
        reasons[reasons == BESIDE_TURN] = 0
    return reasons


def _beside(strides: Mask) -> Mask:
    """The stride of either foot before and after."""
    padded = np.concatenate([[False] * 2, strides, [False] * 2])
    return padded[:-4] | padded[1:-3] | padded[3:-1] | padded[4:]


def list_bouts(steps: Steps, length_m: Floats) -> tuple[Bout, ...]:
    """The means are of all strides but those that only settle a foot, if there are others."""
    ends = steps.stride_ends
    if not len(ends):
        return ()
    firsts = np.flatnonzero(np.diff(ends, prepend=-1) > 1)
    counts = np.diff(firsts, append=len(ends))
    first, last = ends[firsts] - 2, ends[firsts + counts - 1]
    counted = ~steps.settling[ends] & ~steps.settling[ends - 2]
    counted |= np.repeat(~np.logical_or.reduceat(counted, firsts), counts)
    of_strides = np.array(
        [np.ones(len(ends)), steps.time_s[ends] - steps.time_s[ends - 2], _of_strides(length_m, ends)]
    )
    strides, cycles_s, lengths_m = np.add.reduceat(of_strides * counted, firsts, axis=1)
    walked_m = length_m.cumsum()
    means = [lengths_m / cycles_s, 120 * strides / cycles_s, lengths_m / strides]
    rows = plain_rows(np.array([steps.time_s[first], steps.time_s[last], *means, walked_m[last] - walked_m[first]]))
    return tuple(
        Bout(start, end, speed, cadence, length, count, distance)
        for (start, end, speed, cadence, length, distance), count in zip(rows, counts.tolist(), strict=True)
    )


def list_turns(steps: Steps, length_m: Floats, turns: Floats) -> tuple[Turn, ...]:
    """A turn's steps are those that land in it, and the one that lands next. Its sharpness needs no body measure."""
    if not len(turns):
        return ()
    start_s, end_s, angle_deg = turns.T
    first, stop = steps.time_s.searchsorted(start_s), steps.time_s.searchsorted(end_s)
    stop += np.append(steps.follows, False)[stop]
    nominal_m = nominal_lengths_m(steps.rise_m)
    radius_m = sharp_radius_m(2 * median(nominal_m) if len(nominal_m) else None)

    def in_each(of_steps: Floats) -> Floats:
        totals = np.append(0, of_steps.cumsum())
        return totals[stop] - totals[first]

    sharp = in_each(nominal_m - ON_THE_SPOT_M) <= radius_m * np.radians(np.abs(angle_deg))
    counts, duration_s = np.where(stop - first >= 2, stop - first, 0), end_s - start_s
    distance_m = np.where(counts > 0, in_each(length_m), np.nan)
    rows = plain_rows(np.array([start_s, end_s, angle_deg, np.abs(angle_deg) / duration_s, duration_s, distance_m]))
    return tuple(
        Turn(start, end, round(angle, 2), count or None, round(rate, 2), duration, distance, sharp=is_sharp)
        for (start, end, angle, rate, duration, distance), count, is_sharp in zip(
            rows, counts.tolist(), sharp.tolist(), strict=True
        )
    )
