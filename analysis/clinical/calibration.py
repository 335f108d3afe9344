"""A walker's own correction of step lengths from the lower back, by least squares (Pepa, Verdini and Spalazzi).

The paper minimises the sum of (true - factor * unscaled) squared over steps that cameras measured. Here a walk of known
distance counts as so many equal steps, and a stride that shoe sensors measured as one step of half its length.

    fitted = fit([KnownWalk(corridor_report, distance_m=20), KnownWalk(report_with_shoes)])
    analysis.analyze(recording, height_m=1.72, step_length_factor=fitted.factor)
"""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from analysis.errors import RecordingError
from analysis.report import Pendulum, Report

__all__ = ["KnownWalk", "fit"]

# Mobilise-D's, for a pendulum as long as the sensor is high, fitted to patients: the default of mobgap 1.2.
DEFAULT_FACTOR = 4.587 / 4
# No adult's steps are further than this from what the pendulum makes of them.
STEP_LENGTH_FACTORS = (0.5, 2.5)
STEP_LENGTHS_M = (0.1, 1.2)
# With fewer, one step that was missed moves the factor by over an eighth.
MIN_STEPS = 8
# One person's factors at a slow and a fast pace are closer than this ratio. A length left uncounted is not.
MAX_RATIO_BETWEEN_WALKS = 1.4


@dataclass(frozen=True)
class KnownWalk:
    """`distance_m` is of the whole recording. Without it, the walk's shoe sensors tell the truth."""

    walk: Report | Pendulum
    _: KW_ONLY
    distance_m: float | None = None


@dataclass(frozen=True)
class Evidence:
    """What one walk adds to the two sums of the fit."""

    step_count: int
    products_m2: float
    squares_m2: float

    @property
    def factor(self) -> float:
        return self.products_m2 / self.squares_m2

    @property
    def step_length_m(self) -> float:
        """The true one, as a root mean square."""
        return self.factor * math.sqrt(self.squares_m2 / self.step_count)


@dataclass(frozen=True)
class Fit:
    """`factor` holds only with the body measure that the walks were analysed with."""

    factor: float
    walks: tuple[Evidence, ...]

    @property
    def errors_pct(self) -> tuple[float, ...]:
        """How much too long each walk comes out with this factor."""
        return tuple(100 * (self.factor / walk.factor - 1) for walk in self.walks)

    @property
    def worst_error_pct(self) -> float | None:
        """None for a single walk, which cannot disagree with itself."""
        return max(map(abs, self.errors_pct)) if len(self.walks) > 1 else None


def fit(walks: Iterable[KnownWalk]) -> Fit:
    """Raises `RecordingError` for walks or distances that cannot be right."""
    walks = list(walks)
    if not walks:
        raise _refusal("Give at least one walk of known distance, or one that also had shoe sensors.")
    if len({_pendulum(known).length_m for known in walks}) > 1:
        raise _refusal("These walks were analysed with different body measures. Analyse them all with the same.")
    each = tuple(map(evidence, walks))
    low, high = min(walk.factor for walk in each), max(walk.factor for walk in each)
    if high > MAX_RATIO_BETWEEN_WALKS * low:
        raise _refusal(
            f"These walks disagree: one needs a factor of {low:.2f} and another of {high:.2f}. "
            "Check their distances, or leave one out."
        )
    return Fit(round(sum(walk.products_m2 for walk in each) / sum(walk.squares_m2 for walk in each), 4), each)


def evidence(known: KnownWalk) -> Evidence:
    """Raises `RecordingError` if this walk, or its distance, cannot be right."""
    pendulum = _pendulum(known)
    return _from_shoes(pendulum) if known.distance_m is None else _from_distance(pendulum, known.distance_m)


def _from_distance(pendulum: Pendulum, distance_m: float) -> Evidence:
    count, unscaled_m = pendulum.step_count, pendulum.unscaled_distance_m
    if count < MIN_STEPS or unscaled_m <= 0:
        raise _refusal(f"Only {count} steps were measured, and it takes {MIN_STEPS}. Use a longer walk.")
    step_m, remedy = distance_m / count, "Give the whole distance walked during the recording, in metres."
    if not STEP_LENGTHS_M[0] <= step_m <= STEP_LENGTHS_M[1]:
        raise _refusal(f"{distance_m:g} m in {count} steps would be {step_m:.2f} m a step, which cannot be. {remedy}")
    if not STEP_LENGTH_FACTORS[0] <= distance_m / unscaled_m <= STEP_LENGTH_FACTORS[1]:
        raise _refusal(f"{distance_m:g} m is too far from the {pendulum.factor * unscaled_m:.0f} m measured. {remedy}")
    return Evidence(count, distance_m * unscaled_m / count, unscaled_m**2 / count)


def _from_shoes(pendulum: Pendulum) -> Evidence:
    count = pendulum.paired_strides
    if count < MIN_STEPS or pendulum.paired_squares_m2 <= 0:
        raise _refusal(f"Shoe sensors measured {count} of its strides, and it takes {MIN_STEPS}. Give its distance.")
    found = Evidence(count, pendulum.paired_products_m2 / 4, pendulum.paired_squares_m2 / 4)
    if not STEP_LENGTH_FACTORS[0] <= found.factor <= STEP_LENGTH_FACTORS[1]:
        raise _refusal(
            f"The shoes' strides are {found.factor:.2f} times the pendulum's, which cannot be. "
            "Check the body measure, and that the sensor sat firmly at the lower back."
        )
    return found


def _pendulum(known: KnownWalk) -> Pendulum:
    pendulum = known.walk.pendulum if isinstance(known.walk, Report) else known.walk
    if pendulum is None:
        raise _refusal("This walk has no lengths from the lower back. They need a sensor there, and a body measure.")
    return pendulum


def _refusal(message: str) -> RecordingError:
    return RecordingError(message, "bad_calibration")
