"""What phones' sensors have in common: stale first samples, and gravity that is given apart or not at all."""

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.stream import Channel
from analysis.recording import STANDARD_GRAVITY_M_S2, Mask

# A sensor that is switched on first hands over what it last measured, which may be days old.
MAX_STALE_SAMPLES = 3
STALE_S, STALE_STEPS = 1.0, 20
# Gravity turns with the phone, so slowly that a line may be drawn across this much.
MAX_GRAVITY_HOLE_S = 0.1
SAME_MOMENT_S = 1e-4
# Over a stride or two, movement averages out and gravity is left.
STRIDES_S = 2.0
# A phone's estimate of gravity has one size throughout. Even at rest, a measured size varies by more than this.
CONSTANT_M_S2 = 0.001


def take(channel: Channel, which: Mask | slice) -> Channel:
    return channel._replace(time_s=channel.time_s[which], values=channel.values[which])


@np.errstate(all="ignore")
def without_stale_start(channel: Channel) -> Channel:
    steps_s = np.abs(np.diff(channel.time_s[:100]))
    if not np.isfinite(steps_s).any():
        return channel
    stale = np.flatnonzero(steps_s[:MAX_STALE_SAMPLES] > max(STALE_S, STALE_STEPS * float(np.nanmedian(steps_s))))
    return take(channel, slice(stale[-1] + 1, None)) if len(stale) else channel


def in_order(channel: Channel) -> Channel:
    """With each moment once."""
    known = take(channel, np.isfinite(channel.time_s))
    time_s, first = np.unique(known.time_s, return_index=True)
    return Channel(time_s, known.values[first], channel.unit)


@np.errstate(all="ignore")
def with_gravity(linear: Channel, gravity: Channel) -> Channel:
    """Their sum, at those times of `linear` at which gravity is known."""
    if np.array_equal(linear.time_s, gravity.time_s):
        return linear._replace(values=linear.values + gravity.values)
    gravity = in_order(gravity)
    around_s = np.concatenate([[-np.inf], gravity.time_s, [np.inf]])
    after = gravity.time_s.searchsorted(linear.time_s) + 1
    since_s, until_s = linear.time_s - around_s[after - 1], around_s[after] - linear.time_s
    linear = take(linear, (np.minimum(since_s, until_s) < SAME_MOMENT_S) | (since_s + until_s < MAX_GRAVITY_HOLE_S))
    if not len(linear.time_s):
        return linear
    drawn = np.column_stack([np.interp(linear.time_s, gravity.time_s, axis) for axis in gravity.values.T])
    return linear._replace(values=linear.values + drawn)


@np.errstate(all="ignore")
def is_whole_acceleration(channel: Channel) -> bool:
    """Whether values in m/s^2 are movement and gravity together. Their size does not tell: a jump's is as large."""
    channel = take(channel, np.isfinite(channel.values).all(axis=1) & np.isfinite(channel.time_s))
    if not len(channel.time_s):
        return False
    _, block, counts = np.unique(channel.time_s // STRIDES_S, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(block, axis) / counts for axis in channel.values.T])
    steady_g = np.median(np.linalg.norm(means, axis=1)) / STANDARD_GRAVITY_M_S2
    return bool(0.5 < steady_g < 1.5 and np.linalg.norm(channel.values, axis=1).std() > CONSTANT_M_S2)


def twice(first: str, second: str) -> RecordingError:
    message = f"{first} and {second} hold the same kind of sensor. Give one recording, or each in a folder of its own."
    return RecordingError(message, "several_recordings")


def name_of(names: list[str]) -> str:
    """Of the files of one recording: their zip or folder, or else the first of them."""
    return (len(names) > 1 and names[0].rpartition("/")[0]) or names[0]
