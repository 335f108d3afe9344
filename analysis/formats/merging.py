"""A stream's two channels as one signal."""

import numpy as np

from analysis.conditioning.clock import put_in_order
from analysis.errors import RecordingError
from analysis.formats.physics import ABSURD, usual_step
from analysis.formats.stream import Channel, Stream
from analysis.recording import Floats, Notice, Signal, in_words

# A hole of this many usual steps in one channel is a gap, which no line is drawn across.
GAP_STEPS = 3.5
# Drawn at the other's times, a channel slower than this would pass for good enough for any method.
MIN_DRAWN_RATE_HZ = 45.0
# A gyroscope slower than this serves no method, while its accelerometer may.
MIN_GYR_RATE_HZ = 22.0
# Sensors take a moment to start and stop.
MAX_QUIET_LOSS_S = 3.0


def signal_of(stream: Stream) -> tuple[Signal, list[Notice]]:
    """Where their times differ, both are given at those of one, for as long as both ran."""
    acc, gyr = stream.acc, stream.gyr
    if gyr is None or gyr.time_s is acc.time_s or np.array_equal(gyr.time_s, acc.time_s, equal_nan=True):
        return Signal(acc.time_s, acc.values, gyr.values if gyr else None), []
    sensor = f"{in_words(stream.placement)} sensor" if stream.placement else "sensor"
    notices: list[Notice] = []
    acc, gyr = _in_order(acc, sensor, notices), _in_order(gyr, sensor, notices)
    acc_step_s, gyr_step_s = usual_step(acc.time_s), usual_step(gyr.time_s)
    if not acc_step_s or not gyr_step_s or (acc_step_s < 1 / MIN_GYR_RATE_HZ < gyr_step_s):
        message = f"The {sensor}'s gyroscope gave too few samples, and was left out. Record it at 50 Hz or more."
        return Signal(acc.time_s, acc.values, None), [*notices, Notice("gyroscope_too_slow", message)]
    quick, slow = (gyr, acc) if gyr_step_s < 0.9 * acc_step_s else (acc, gyr)
    is_too_slow = usual_step(slow.time_s) > max(1 / MIN_DRAWN_RATE_HZ, usual_step(quick.time_s) / 0.9)
    lead, other = (slow, quick) if is_too_slow else (quick, slow)
    after = other.time_s.searchsorted(lead.time_s).clip(1, len(other.time_s) - 1)
    hole_s = other.time_s[after] - other.time_s[after - 1]
    kept = (other.time_s[0] <= lead.time_s) & (lead.time_s <= other.time_s[-1])
    kept &= hole_s <= GAP_STEPS * usual_step(other.time_s)
    if not kept.any():
        message = f"The accelerometer and the gyroscope of {stream.name} ran at different times. Give one walk's files."
        raise RecordingError(message, "channels_apart")
    time_s = lead.time_s[kept]
    if (lost_s := max(np.ptp(acc.time_s), np.ptp(gyr.time_s)) - np.ptp(time_s)) > MAX_QUIET_LOSS_S:
        message = f"For {lost_s:.0f} s only one of the {sensor}'s accelerometer and gyroscope ran. That is left out."
        notices.append(Notice("channels_overlap_partly", message))
    own, drawn = lead.values[kept], _at(time_s, other)
    return Signal(time_s, own, drawn) if lead is acc else Signal(time_s, drawn, own), notices


@np.errstate(invalid="ignore", over="ignore")  # Values that no sensor gives are still among them.
def _in_order(channel: Channel, sensor: str, notices: list[Notice]) -> Channel:
    """Each clock is mended or refused by itself: once merged, its restarts and bursts could not be seen."""
    signal = Signal(channel.time_s, channel.values, None).take(np.abs(channel.time_s) < ABSURD)
    if len(signal.time_s) > 2 and np.ptp(signal.time_s) > 0:
        steps_s = np.diff(signal.time_s)
        if steps_s.min() <= 0 or np.median(steps_s) < usual_step(signal.time_s) / 2:
            signal, found = put_in_order(signal, sensor)
            notices += found
    return channel._replace(time_s=signal.time_s, values=signal.acc_m_s2)


def _at(time_s: Floats, channel: Channel) -> Floats:
    return np.column_stack([np.interp(time_s, channel.time_s, axis) for axis in channel.values.T])
