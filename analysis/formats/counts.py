"""From a sensor's raw counts to units (Zhu et al. 2012, equations 1 and 2). It imports nothing heavy."""

import json
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np

from analysis.errors import RecordingError
from analysis.recording import PLACEMENTS, STANDARD_GRAVITY_M_S2, Floats, Placement

Axes = tuple[float, float, float]

# Data sheets allow the axes of one chip to differ by about a tenth. More is a slip of the pen, or a tilted sensor.
MAX_SENSITIVITY_RATIO = 1.25
MAX_COUNTS = 2.0**32
MAX_JSON_BYTES = 16 * 1024
EXAMPLE = '{"left_foot": {"acc_up": [x, y, z], "acc_down": [x, y, z], "gyr_counts_per_deg_s": 16.4}}'


@dataclass(frozen=True)
class CountCalibration:
    """For each axis: the accelerometer's reading when it points up and when down, and the gyroscope's at rest.

    `gyr_counts_per_deg_s` is from the data sheet. Readings that no sensor gives raise `RecordingError`.
    """

    acc_up: Axes
    acc_down: Axes
    _: KW_ONLY
    gyr_rest: Axes | None = None
    gyr_counts_per_deg_s: float | None = None

    def __post_init__(self) -> None:
        for name in ("acc_up", "acc_down", *(["gyr_rest"] if self.gyr_rest is not None else [])):
            axes = getattr(self, name)
            if not isinstance(axes, list | tuple | np.ndarray) or len(axes) != 3 or not all(map(_is_reading, axes)):
                raise _bad(f"{name} is not three numbers. Give the readings of x, y and z.")
            object.__setattr__(self, name, tuple(map(float, axes)))
        spans = {axis: up - down for axis, up, down in zip("xyz", self.acc_up, self.acc_down, strict=True)}
        least, most = min(spans, key=spans.__getitem__), max(spans, key=spans.__getitem__)
        if spans[least] < 1 / MAX_COUNTS:
            raise _bad(f"The {least} axis reads no more when it points up than when down. Check which is which.")
        if spans[most] > MAX_SENSITIVITY_RATIO * spans[least]:
            raise _bad(
                f"From down to up, {most} changes by {spans[most]:g} and {least} by {spans[least]:g}, but a sensor's "
                "axes are nearly alike. Check the readings, and that each axis stood upright."
            )
        if (scale := self.gyr_counts_per_deg_s) is None:
            if self.gyr_rest is not None:
                raise _bad("The gyroscope's counts for 1 deg/s are missing. Take them from its data sheet.")
        elif not _is_reading(scale) or scale < 1 / MAX_COUNTS:
            raise _bad("The gyroscope's counts for 1 deg/s must be a number above zero. See its data sheet.")

    def acc_m_s2(self, counts: Floats) -> Floats:
        up, down = np.array(self.acc_up), np.array(self.acc_down)
        return np.asarray((counts - (up + down) / 2) / ((up - down) / (2 * STANDARD_GRAVITY_M_S2)))

    def gyr_deg_s(self, counts: Floats) -> Floats | None:
        if self.gyr_counts_per_deg_s is None:
            return None
        return (counts - np.array(self.gyr_rest or 0.0)) / self.gyr_counts_per_deg_s

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it."""
        return {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}


def calibrations_from_json(text: str | bytes) -> dict[Placement, CountCalibration]:
    """The text is like EXAMPLE."""
    try:
        given = json.loads(text) if len(text) <= MAX_JSON_BYTES else None
    except (ValueError, RecursionError):
        given = None
    if not given or not isinstance(given, dict) or not given.keys() <= set(PLACEMENTS):
        raise _bad(f"The calibration is not JSON with an entry for each placement. Write it like {EXAMPLE}.")
    return {placement: _from_entry(placement, entry) for placement, entry in given.items()}


def _from_entry(placement: str, entry: Any) -> CountCalibration:
    known = {field.name for field in fields(CountCalibration)}
    if not isinstance(entry, Mapping) or not {"acc_up", "acc_down"} <= entry.keys() <= known:
        raise _bad(f"{placement} needs acc_up and acc_down. Beside them, give only gyr_rest and gyr_counts_per_deg_s.")
    try:
        return CountCalibration(**entry)
    except RecordingError as error:
        raise _bad(f"{placement}: {error}") from None


def _is_reading(value: Any) -> bool:
    is_number = isinstance(value, int | float | np.number)
    return is_number and not isinstance(value, bool) and bool(abs(value) <= MAX_COUNTS)


def _bad(message: str) -> RecordingError:
    return RecordingError(message, "bad_calibration")
