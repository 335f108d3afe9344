"""What was recorded: one signal for each sensor, as it was read."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from analysis.errors import RecordingError

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]  # on the floor, as x + iy
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Placement = Literal["left_foot", "right_foot", "left_shank", "right_shank", "left_thigh", "right_thigh", "lower_back"]
PLACEMENTS: tuple[Placement, ...] = get_args(Placement)

Protocol = Literal["free", "10m", "2min", "6min", "tug", "daily_life"]
PROTOCOLS: tuple[Protocol, ...] = get_args(Protocol)

Side = Literal["left", "right"]
SIDES: tuple[Side, ...] = get_args(Side)
FEET: dict[Side, Placement] = {"left": "left_foot", "right": "right_foot"}
SHANKS: dict[Side, Placement] = {"left": "left_shank", "right": "right_shank"}
THIGHS: dict[Side, Placement] = {"left": "left_thigh", "right": "right_thigh"}

GRAVITY_M_S2 = 9.81
# What a file means by "g".
STANDARD_GRAVITY_M_S2 = 9.80665


def require_placement(name: str) -> Placement:
    if name not in PLACEMENTS:
        raise RecordingError(f"{name!r} is not a placement. Use one of: {', '.join(PLACEMENTS)}.", "unknown_placement")
    return name


def in_words(placement: Placement) -> str:
    return placement.replace("_", " ")


@dataclass(frozen=True, eq=False)
class Signal:
    """One sensor's samples in its own right-handed axes, gravity included. The time steps may be uneven."""

    time_s: Floats  # (n,)
    acc_m_s2: Floats  # (n, 3)
    gyr_deg_s: Floats | None  # (n, 3)

    def take(self, which: Ints | Mask) -> "Signal":
        gyr_deg_s = None if self.gyr_deg_s is None else self.gyr_deg_s[which]
        return Signal(self.time_s[which], self.acc_m_s2[which], gyr_deg_s)

    def finite(self) -> "Signal":
        """Without the samples of which any part is no number."""
        columns = [self.time_s, self.acc_m_s2, *([] if self.gyr_deg_s is None else [self.gyr_deg_s])]
        return self.take(np.isfinite(np.column_stack(columns)).all(axis=1))


@dataclass(frozen=True)
class Notice:
    """A warning about the recording: what was wrong with it, and what that means for the numbers."""

    code: str
    message: str


@dataclass(frozen=True, eq=False)
class Recording:
    """The sensors of one walk. `started_at` is the first sample's time where the files carry a calendar clock."""

    signals: Mapping[Placement, Signal]
    _: KW_ONLY
    started_at: datetime | None = None
    warnings: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        for name in self.signals:
            require_placement(name)
