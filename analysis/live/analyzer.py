"""One sensor's samples, as they come, to the follower for its placement."""

from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import RecordingError
from analysis.live import saving
from analysis.live.foot import FootFollower
from analysis.live.trunk import TrunkFollower
from analysis.recording import FEET, GRAVITY_M_S2, PLACEMENTS, Floats, Placement, require_placement
from analysis.report import Stride


class Follower(Protocol):
    """A causal method. It gets plain float64 arrays of matching shapes, which may hold any values."""

    state: dict[str, np.ndarray]  # all its memory

    def push(self, time_s: Floats, acc_m_s2: Floats, gyr_deg_s: Floats | None) -> list[Stride]: ...

    def finish(self) -> list[Stride]: ...


class LiveAnalyzer:
    """The strides of one sensor, each soon after it ends. Shanks and thighs give none.

    Memory and work for each sample are constant. The strides are the same to the last bit however the samples are cut
    into chunks, and wherever the analyser is saved and restored. Bad samples are passed over, and raise nothing.
    """

    def __init__(
        self,
        placement: Placement,
        *,
        height_m: float | None = None,
        sensor_height_m: float | None = None,
        leg_length_m: float | None = None,
        step_length_factor: float | None = None,
    ) -> None:
        given = {
            "height_m": height_m,
            "sensor_height_m": sensor_height_m,
            "leg_length_m": leg_length_m,
            "step_length_factor": step_length_factor,
        }
        self.placement = require_placement(placement)
        self._walker = {name: float(value) for name, value in given.items() if value is not None}
        self._follower = _follower(placement, self._walker)

    def push(self, time_s: ArrayLike, acc_m_s2: ArrayLike, gyr_deg_s: ArrayLike | None = None) -> list[Stride]:
        """The strides that these samples finish, on the clock of `time_s`. Shapes are (n,), (n, 3) and (n, 3)."""
        times, acc, gyr = _plain(time_s), _plain(acc_m_s2), None if gyr_deg_s is None else _plain(gyr_deg_s)
        if times.size == acc.size == 0:
            return []
        if times.ndim != 1 or acc.shape != (len(times), 3) or (gyr is not None and gyr.shape != acc.shape):
            raise RecordingError("The chunk's arrays do not match. Give shapes (n,), (n, 3) and (n, 3).", "bad_shape")
        return self._follower.push(times, acc, gyr) if self._follower else []

    def finish(self) -> list[Stride]:
        """The strides that were waiting for more samples."""
        return self._follower.finish() if self._follower else []

    def save(self) -> bytes:
        state = self._follower.state if self._follower else {}
        return saving.pack({"placement": self.placement, **self._walker}, state)

    @classmethod
    def restore(cls, data: bytes | memoryview) -> Self:
        """Raises `ValueError` if `data` is damaged, or was saved by another version."""
        settings, state = saving.unpack(bytes(data))
        analyzer = cls(**settings)
        if _kinds(state) != _kinds(analyzer._follower.state if analyzer._follower else {}):
            raise saving.another_version()
        if analyzer._follower:
            analyzer._follower.state = state
        return analyzer


def _follower(placement: Placement, walker: dict[str, float]) -> Follower | None:
    if placement == "lower_back":
        return TrunkFollower(**walker)
    return next((FootFollower(side) for side, foot in FEET.items() if foot == placement), None)


def _plain(values: ArrayLike) -> Floats:
    """A copy, so that each kernel meets one type of array and is compiled once."""
    return np.array(values, np.float64, order="C")


def _kinds(state: dict[str, np.ndarray]) -> dict[str, Any]:
    return {name: (array.dtype, array.ndim) for name, array in state.items()}


def warm_up() -> None:
    """Compile the live kernels alone, or load them from disk, with a box that slides forward and then stands."""
    time_s = np.arange(1000) / 100
    push_m_s2 = np.where((time_s < 6) & (time_s % 1 > 0.6), 20 * np.sin(2 * np.pi * (time_s % 1 - 0.6) / 0.4), 0)
    noise = np.random.default_rng(0).normal(0, 0.1, (1000, 3))
    acc_m_s2 = np.column_stack([push_m_s2, np.zeros(1000), np.full(1000, GRAVITY_M_S2)]) + noise
    for placement in PLACEMENTS:
        analyzer = LiveAnalyzer(placement, height_m=1.7)
        analyzer.push(time_s, acc_m_s2, np.outer(push_m_s2, [0, 2, 0]) + noise)
        analyzer.finish()
