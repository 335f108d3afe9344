"""An analysis's joint angles over time, in compressed blocks, so that a window of them costs only what it holds."""

import io
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from analysis.report import Angles
from gaitweb.results.models import Analysis, AngleBlock

# 100 s at 100 Hz, and as much as a page of the API can hold.
BLOCK_SAMPLES = 10_000

# Numbers are kept as whole counts of the last digit that the report prints, each as its step from the one before.
_TICKS_A_SECOND = 10_000
_TICKS_A_DEGREE = 100
_UNKNOWN = np.iinfo(np.int32).min


def save_angles(analysis: Analysis, angles: Angles) -> None:
    for block in _blocks(angles):
        start_s, end_s = block.time_s[[0, -1]].round(4).tolist()
        AngleBlock.objects.create(analysis=analysis, start_s=start_s, end_s=end_s, packed=_packed(block))


def has_angles(analysis: Analysis, angles: Angles | None) -> bool:
    """Whether saving these would store what it has."""
    kept = (_unpacked(packed) for packed in analysis.angle_blocks.order_by("start_s").values_list("packed", flat=True))
    given = (_unpacked(_packed(block)) for block in (_blocks(angles) if angles else ()))
    return all(one == other for one, other in zip_longest(kept, given))


def angles_within(analysis: Analysis, start_s: float, end_s: float) -> Iterator[Angles]:
    """From `start_s` to `end_s`, both included, a block at a time."""
    blocks = analysis.angle_blocks.filter(end_s__gte=start_s, start_s__lte=end_s).order_by("start_s")
    for packed in blocks.values_list("packed", flat=True).iterator(chunk_size=4):
        block = _unpacked(packed)
        within = slice(np.searchsorted(block.time_s, start_s), np.searchsorted(block.time_s, end_s, "right"))
        yield part_of(block, within)


def part_of(angles: Angles, part: slice) -> Angles:
    return Angles(angles.time_s[part], {name: values[part] for name, values in angles.joints.items()})


def _blocks(angles: Angles) -> Iterator[Angles]:
    for first in range(0, len(angles.time_s), BLOCK_SAMPLES):
        yield part_of(angles, slice(first, first + BLOCK_SAMPLES))


def _packed(block: Angles) -> bytes:
    ticks = {"time_s": np.rint(block.time_s * _TICKS_A_SECOND).astype(np.int64)}
    for name, values in block.joints.items():
        ticks[name] = np.where(np.isfinite(values), np.rint(values * _TICKS_A_DEGREE), _UNKNOWN).astype(np.int32)
    file = io.BytesIO()
    # A step to or from an unknown value wraps round, and the sum wraps back.
    steps = {name: np.diff(each, prepend=each.dtype.type(0)) for name, each in ticks.items()}
    np.savez_compressed(file, allow_pickle=False, **steps)
    return file.getvalue()


def _unpacked(packed: bytes | memoryview) -> Angles:
    with np.load(io.BytesIO(packed)) as file:
        ticks = {name: np.cumsum(steps, dtype=steps.dtype) for name, steps in file.items()}
    time_s = ticks.pop("time_s") / _TICKS_A_SECOND
    joints = {name: np.where(each == _UNKNOWN, np.nan, each / _TICKS_A_DEGREE) for name, each in ticks.items()}
    return Angles(time_s, joints)
