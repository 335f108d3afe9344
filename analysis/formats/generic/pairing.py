"""A sensor's stream from the channels of one table or several."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from analysis.errors import RecordingError
from analysis.formats.generic.parts import Part
from analysis.formats.generic.titles import quantity_of, words_of
from analysis.formats.physics import ONE_G, gravity_in, median_size, usual_step
from analysis.formats.placements import named_placement
from analysis.formats.refusals import NO_ACCELERATION, gravity_removed
from analysis.formats.stream import Channel, Stream
from analysis.recording import STANDARD_GRAVITY_M_S2

_OF_ACCELERATION = ("total", "acc", "linear", "bare")


def streams_of(parts: Sequence[Part]) -> list[Stream]:
    if any(part.kind in ("total", "acc", "linear") for part in parts):
        parts = [part for part in parts if part.kind != "bare"]
    sensors: dict[tuple[str, ...], list[Part]] = defaultdict(list)
    for part in parts:
        key = (part.trial, part.label, _owner(part.sheet), _owner(PurePosixPath(part.name).stem))
        # Two of a kind are two sensors, whatever their names.
        is_second = any(other.kind == part.kind for other in sensors[key])
        sensors[(*key, part.name, part.sheet) if is_second else key].append(part)
    whole = [each for each in sensors.values() if any(part.kind in _OF_ACCELERATION for part in each)]
    for stray in (each for each in sensors.values() if each not in whole):
        _join(stray, whole)
    several_sheets = len({each[0].sheet for each in whole}) > 1
    return [_stream(each, several_sheets) for each in whole]


def _owner(name: str) -> str:
    """What is left of a file's or a sheet's name without the quantity."""
    return " ".join(quantity_of(words_of(name))[1])


def _join(stray: list[Part], whole: list[list[Part]]) -> None:
    """A gyroscope under another name than its accelerometer's belongs to it only if it can be no other's."""
    first = stray[0]
    if not any(part.kind == "gyr" for part in stray):
        lacking = [each for each in whole if all(part.kind != "gravity" for part in each)]
    else:
        lacking = [each for each in whole if all(part.kind != "gyr" for part in each)]
        if whole and not lacking:
            return
    fitting = [each for each in lacking if each[0].trial == first.trial and _may_be_one(each[0], first)]
    if len(fitting) == 1:
        fitting[0].extend(stray)
    elif any(part.kind == "gyr" for part in stray):
        raise RecordingError(
            f"{first.name} has angular rates, and no acceleration that is clearly the same sensor's. "
            "Give both, under names that differ only in acc and gyr.",
            NO_ACCELERATION,
        )


def _may_be_one(one: Part, other: Part) -> bool:
    places = {named_placement(f"{part.sheet} {part.label}") for part in (one, other)}
    sides = {"left", "right"} & {*one.label.split(), *other.label.split()}
    return len(places - {None}) < 2 and len(sides) < 2


def _stream(parts: list[Part], several_sheets: bool) -> Stream:
    kinds: dict[str, Part] = {part.kind: part for part in reversed(parts)}
    acc, gyr = next(kinds[kind] for kind in _OF_ACCELERATION if kind in kinds), kinds.get("gyr")
    channel = acc.channel
    if "gravity" in kinds and (acc.kind == "linear" or not _has_gravity(channel)):
        channel = _with_gravity(acc, kinds["gravity"])
    # In ROS, "linear" only tells the acceleration from the angular velocity.
    elif acc.kind == "linear" and (acc.is_apples or not _has_gravity(channel, strictly=True)):
        raise gravity_removed(acc.name)
    if gyr and not (acc.has_clock and gyr.has_clock) and gyr.channel.time_s is not channel.time_s:
        counts = len(channel.time_s), len(gyr.channel.time_s)
        if acc.has_clock or gyr.has_clock or abs(counts[0] - counts[1]) > 1:
            message = f"{acc.name} and {gyr.name} share no clock, so they cannot be matched. Export both with times."
            raise RecordingError(message, "channels_apart")
    used = [acc, gyr] if gyr else [acc]
    label = " ".join(filter(None, [_owner(acc.sheet) if several_sheets else "", acc.label]))
    return Stream(
        "plain" if acc.is_plain else "table",
        " and ".join(dict.fromkeys(part.name for part in used)),
        channel,
        gyr.channel if gyr else None,
        acc_sign="ios" if acc.is_apples else "usual",
        label=label or None,
        trial=acc.trial or None,
        placement=named_placement(f"{acc.sheet} {acc.label}"),
        notices=tuple(dict.fromkeys(notice for part in used for notice in part.notices)),
    )


def _has_gravity(channel: Channel, *, strictly: bool = False) -> bool:
    gravity = gravity_in(channel.values, usual_step(channel.time_s))
    return gravity is not None and (not strictly or abs(gravity.at_rest / STANDARD_GRAVITY_M_S2 - 1) < 0.15)


def _with_gravity(linear: Part, gravity: Part) -> Channel:
    """The two are in one unit unless they say otherwise. Gravity's size gives it away."""
    own, pull = linear.channel, gravity.channel
    values = pull.values
    if not np.array_equal(own.time_s, pull.time_s, equal_nan=True):
        if len(pull.time_s) < 2 or not (np.diff(pull.time_s) >= 0).all():
            raise gravity_removed(linear.name)
        values = np.column_stack([np.interp(own.time_s, pull.time_s, axis, np.nan, np.nan) for axis in values.T])
    one_g = next((size for unit, size in ONE_G.items() if unit == own.unit), None)
    size = median_size(values)
    scale = one_g / size if one_g and size and abs(one_g / size - 1) > 0.1 else 1
    with np.errstate(over="ignore", invalid="ignore"):
        return Channel(own.time_s, own.values + scale * values, own.unit or pull.unit)
