"""How the body moves in each fifth of a second, against the same walker's walking nearby.

Nothing here depends on how a sensor is turned: a power is summed over the three axes.
"""

import cmath
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from analysis import series
from analysis.conditioning.samples import Conditioned
from analysis.freezing.motion_kernels import (
    FRAME_S,
    TICK_HZ,
    Band,
    Frames,
    against_walking,
    band_powers,
    join_sensors,
)
from analysis.recording import Mask, Placement

Span = tuple[int, int]  # the first frame, and the one after the last


class Motion(NamedTuple):
    """One sensor's frames. The powers are 1 in the walker's usual walking. The last three need a gyroscope."""

    swing: Frames  # the power of the stride's own rhythm; at the lower back, of the steps' rise and fall
    shake: Frames  # the power from 3 to 8 Hz: a heel's strike, or trembling
    least_shake: Frames  # the same at its lowest within half a second, so that one jolt does not count
    upright: Frames  # the cosine of the tilt from the posture of walking
    stride: Frames  # the power of the rotation that is not about the vertical, over one stride
    stir: Frames  # the power of all rotation, in this frame alone
    yaw_deg_s: Frames


class Body(NamedTuple):
    """All sensors as one. The powers are geometric means, so one limb that moves alone counts for little."""

    swing: Frames
    shake: Frames
    least_shake: Frames
    upright: Frames
    sensor_count: Frames


def _band(low_hz: float, high_hz: float) -> Band:
    """A Butterworth band-pass of the fourth order, by the bilinear transform."""
    low, high = (math.tan(math.pi * hz / TICK_HZ) for hz in (low_hz, high_hz))
    half = (high - low) / 2 * cmath.exp(0.75j * math.pi)
    root = cmath.sqrt(half * half - low * high)
    one, other = (
        ((high - low) / abs(1 - pole) ** 2, -2 * ((1 + pole) / (1 - pole)).real, abs((1 + pole) / (1 - pole)) ** 2)
        for pole in (half + root, half - root)
    )
    return one, other


FREEZE_BAND_HZ = (3.0, 8.0)
# A leg swings once in a stride, and the trunk rises once in a step.
_OF_A_LEG = (_band(0.4, 1.4), _band(*FREEZE_BAND_HZ))
_OF_THE_BACK = (_band(1.2, 2.6), _band(*FREEZE_BAND_HZ))

# The slow band's power in the slowest walking, in (m/s^2)^2. Swaying on the spot stays below.
LEAST_WALKING_OF_A_LEG = 0.3
LEAST_WALKING_OF_THE_BACK = 0.04

# With this share of usual walking's swing, the walker is under way.
UNDER_WAY = 0.25
# The cosine of 35 degrees. A thigh or a back that is tilted further is sitting, lying or bending.
UPRIGHT = 0.82


def follow_motion(
    sensors: Mapping[Placement, Conditioned], later_s: Mapping[Placement, float], cycle_s: float
) -> tuple[Body, dict[Placement, Motion]]:
    """The sensors are on one clock once `later_s` is added to their times."""
    end_s = max(sensor.samples.time_s.item(-1) + later_s.get(place, 0.0) for place, sensor in sensors.items())
    count, stride_window = max(int(end_s / FRAME_S), 1), 2 * round(0.6 * cycle_s / FRAME_S) + 1
    rows = np.empty((len(sensors), len(Motion._fields), count), np.float32)
    for own, (place, sensor) in zip(rows, sensors.items(), strict=True):
        samples, is_back = sensor.samples, place == "lower_back"
        bands, least = (_OF_THE_BACK, LEAST_WALKING_OF_THE_BACK) if is_back else (_OF_A_LEG, LEAST_WALKING_OF_A_LEG)
        frames = band_powers(*samples[:3], later_s.get(place, 0.0), count, bands, is_back)
        own[:] = against_walking(frames, samples.gyr_offset_deg_s, least, stride_window)
    return Body(*join_sensors(rows)), {place: Motion(*own) for place, own in zip(sensors, rows, strict=True)}


def frames_in(seconds: float) -> int:
    return round(seconds / FRAME_S)


def spans_of(mask: Mask) -> list[Span]:
    return [(first, stop) for first, stop in series.spans(mask).tolist()]


def overlapping(span: Span, others: list[Span]) -> Span | None:
    return next((other for other in others if other[0] < span[1] and span[0] < other[1]), None)


def joined(spans: list[Span], gap: int) -> list[Span]:
    """In order, and as one where at most `gap` frames lie between them."""
    out: list[Span] = []
    for first, stop in sorted(spans):
        if out and first - out[-1][1] <= gap:
            out[-1] = (out[-1][0], max(out[-1][1], stop))
        else:
            out.append((first, stop))
    return out
