"""The parts of a route. Each says how the body moves in each of its steps; the feet follow from that."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from enum import IntEnum

from analysis.simulator.activities import TRANSFER_S, Activity, Seated
from analysis.simulator.limits import SIDES, Side, require_one_of, require_within

# More than a day of walking at the highest cadence.
MAX_STEPS = 250_000

# A foot turns through two steps' worth of the angle in one swing, and no hip allows more than a half turn.
MAX_TURN_A_STEP_DEG = 90

# A step back, as a share of the same walker's step forward.
BACKWARD_PACE = 0.65

TUG_DISTANCE_M = 3.0


class Manner(IntEnum):
    """Which way a step goes. The feet are brought together between steps of different manners."""

    FORWARD = 0
    SIDE = 1
    BACK = 2


@dataclass(frozen=True, slots=True)
class Progress:
    """How far the body gets in one step: `pace` in the walker's usual steps, the metres whatever the walker.

    A step with a `duration_s` takes about that long, whatever the walker's cadence.
    """

    pace: float = 0.0
    distance_m: float = 0.0
    turn_deg: float = 0.0
    left_m: float = 0.0
    stair_m: float = 0.0
    slope_deg: float = 0.0
    manner: Manner = Manner.FORWARD
    duration_s: float = 0.0

    @property
    def leaves_feet_apart(self) -> bool:
        return bool(self.pace or self.distance_m or self.turn_deg or self.left_m)


@dataclass(frozen=True, slots=True)
class Straight:
    """Steps of alternate feet, straight ahead."""

    steps: int

    def __post_init__(self) -> None:
        require_within("The number of straight steps", self.steps, 1, MAX_STEPS)

    def progress(self) -> list[Progress]:
        return [Progress(pace=1.0)] * self.steps


@dataclass(frozen=True, slots=True)
class Turn:
    """A turn, positive to the left: on the spot, or along an arc of `radius_m`.

    The body is round after all steps but the last, which brings the trailing foot round too.
    """

    angle_deg: float
    _: KW_ONLY
    steps: int = 4
    radius_m: float = 0.0

    def __post_init__(self) -> None:
        require_within("The number of steps in a turn", self.steps, 2, MAX_STEPS)
        most_deg = MAX_TURN_A_STEP_DEG * (self.steps - 1)
        require_within(f"The angle of a turn in {self.steps} steps", self.angle_deg, -most_deg, most_deg)
        require_within("The radius of a turn", self.radius_m, 0, 1000)
        require_within("The step length that this turn's radius and steps need", round(self._step_m, 2), 0, 1)

    @property
    def _step_m(self) -> float:
        return self.radius_m * math.radians(abs(self.angle_deg)) / (self.steps - 1)

    def progress(self) -> list[Progress]:
        turning = Progress(distance_m=self._step_m, turn_deg=self.angle_deg / (self.steps - 1))
        return [turning] * (self.steps - 1) + [Progress(distance_m=self._step_m)]


@dataclass(frozen=True, slots=True)
class Sideways:
    """The foot on that side steps out by `step_length_m`, and the other closes up to it. Each counts as a step."""

    steps: int
    _: KW_ONLY
    to: Side = "left"
    step_length_m: float = 0.3

    def __post_init__(self) -> None:
        require_within("The number of side steps", self.steps, 1, MAX_STEPS)
        require_one_of("The direction of side steps", self.to, SIDES)
        require_within("The length of a side step in metres", self.step_length_m, 0.05, 0.8)

    def progress(self) -> list[Progress]:
        out = Progress(left_m=self.step_length_m * (1 if self.to == "left" else -1), manner=Manner.SIDE)
        return ([out, Progress(manner=Manner.SIDE)] * self.steps)[: self.steps]


@dataclass(frozen=True, slots=True)
class Backward:
    """Steps back, shorter than the walker's usual ones. The toe lands first and the heel leaves last."""

    steps: int

    def __post_init__(self) -> None:
        require_within("The number of steps back", self.steps, 1, MAX_STEPS)

    def progress(self) -> list[Progress]:
        return [Progress(pace=-BACKWARD_PACE, manner=Manner.BACK)] * self.steps


@dataclass(frozen=True, slots=True)
class Stairs:
    """A straight flight, step over step. Each tread is `rise_m` higher (lower if negative) and `going_m` further."""

    steps: int
    _: KW_ONLY
    rise_m: float = 0.17
    going_m: float = 0.28

    def __post_init__(self) -> None:
        require_within("The number of stairs", self.steps, 1, MAX_STEPS)
        require_within("The height of a stair in metres, up or down,", abs(self.rise_m), 0.05, 0.25)
        require_within("The going of a stair in metres", self.going_m, 0.22, 0.6)

    def progress(self) -> list[Progress]:
        return [Progress(distance_m=self.going_m, stair_m=self.rise_m)] * self.steps


@dataclass(frozen=True, slots=True)
class Ramp:
    """The walker's usual steps, straight up a slope, or down it if `slope_deg` is negative."""

    steps: int
    _: KW_ONLY
    slope_deg: float = 5.0

    def __post_init__(self) -> None:
        require_within("The number of steps on a ramp", self.steps, 1, MAX_STEPS)
        require_within("The slope of a ramp in degrees", self.slope_deg, -20, 20)

    def progress(self) -> list[Progress]:
        return [Progress(pace=1.0, slope_deg=self.slope_deg)] * self.steps


@dataclass(frozen=True, slots=True)
class Pause:
    """Standing still. A walker whose feet are apart first takes one more step, to bring them together."""

    duration_s: float

    def __post_init__(self) -> None:
        require_within("The duration of a pause", self.duration_s, 0.5, 86_400)


Stepping = Straight | Turn | Sideways | Backward | Stairs | Ramp
Part = Stepping | Pause | Activity

HALF_TURN = Turn(180.0, steps=4, radius_m=0.3)


def back_and_forth(*, passes: int = 4, steps: int = 24, turn: Turn = HALF_TURN) -> tuple[Part, ...]:
    """Straight passes of so many steps. Between them come the turn and its mirror image, alternately."""
    require_within("The number of passes", passes, 1, MAX_STEPS)
    turns = (turn, replace(turn, angle_deg=-turn.angle_deg))
    route: list[Part] = [Straight(steps)]
    for index in range(passes - 1):
        route += [turns[index % 2], Straight(steps)]
    return tuple(route)


def timed_up_and_go(stride_length_m: float, *, turn_steps: int = 4, transfer_s: float = TRANSFER_S) -> tuple[Part, ...]:
    """From a chair, 3 m out to the nearest step, round, back, round on the spot, and down on the chair."""
    require_within("The stride length in metres", stride_length_m, 0.1, 1.8)
    chair, far_turn = Seated(2 * transfer_s + 1, transfer_s=transfer_s), Turn(180.0, steps=turn_steps, radius_m=0.15)
    way = Straight(round(2 * (TUG_DISTANCE_M - far_turn.radius_m) / stride_length_m))
    return chair, way, far_turn, way, Turn(-180.0, steps=turn_steps), chair
