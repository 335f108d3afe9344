"""The parts of a route in which the walker moves, but gets nowhere."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from analysis.simulator.limits import SIDES, Side, require_one_of, require_within

Feet = Side | Literal["both"]
FEET = ("both", *SIDES)

MAX_ACTIVITY_S = 3600

# A healthy older person sits down, or rises, in about this time.
TRANSFER_S = 1.5

# The usual, the lowest and the highest frequency of one leg.
FREEZE_HZ = {"trembling": (5.0, 3.0, 8.0), "stepping": (1.6, 0.8, 2.5)}


@dataclass(frozen=True, slots=True)
class Tremor:
    """A rest tremor: the heel bobs by about `amplitude_deg`, and wags a little from side to side."""

    duration_s: float
    _: KW_ONLY
    frequency_hz: float = 5.0
    amplitude_deg: float = 2.0
    feet: Feet = "both"

    def __post_init__(self) -> None:
        require_within("The duration of a tremor", self.duration_s, 1, MAX_ACTIVITY_S)
        require_tremor(self.frequency_hz, self.amplitude_deg)
        require_one_of("The trembling foot", self.feet, FEET)


@dataclass(frozen=True, slots=True)
class Tapping:
    """The toe or the heel is raised by about `amplitude_deg` and brought down, again and again. Two feet take turns."""

    duration_s: float
    _: KW_ONLY
    frequency_hz: float = 2.0
    using: Literal["toe", "heel"] = "toe"
    feet: Feet = "both"
    amplitude_deg: float = 15.0

    def __post_init__(self) -> None:
        require_within("The duration of tapping", self.duration_s, 2, MAX_ACTIVITY_S)
        require_within("The frequency of tapping in Hz", self.frequency_hz, 1, 4)
        require_within("The amplitude of tapping in degrees", self.amplitude_deg, 1, 40)
        require_one_of("The end of the foot that taps", self.using, ("toe", "heel"))
        require_one_of("The tapping foot", self.feet, FEET)


@dataclass(frozen=True, slots=True)
class Sitting:
    """Fidgeting on a chair: the feet are slid or lifted to new places, heels raised, and a leg crossed and swung."""

    duration_s: float

    def __post_init__(self) -> None:
        require_within("The duration of sitting", self.duration_s, 5, MAX_ACTIVITY_S)


@dataclass(frozen=True, slots=True)
class ShoeOn:
    """One shoe and then the other is picked up, turned every way by hand, put down, and wriggled into."""

    duration_s: float

    def __post_init__(self) -> None:
        require_within("The time taken to put the shoes on", self.duration_s, 8, MAX_ACTIVITY_S)


@dataclass(frozen=True, slots=True)
class Seated:
    """Sitting down on a chair, keeping still, and rising straight into the next part. The duration covers all three.

    At the start of a route the walker is already seated, and at its end stays so.
    """

    duration_s: float
    _: KW_ONLY
    transfer_s: float = TRANSFER_S

    def __post_init__(self) -> None:
        require_within("The time taken to sit down or rise", self.transfer_s, 0.8, 10)
        require_within("The time on the chair", self.duration_s, 2 * self.transfer_s + 0.5, 86_400)


@dataclass(frozen=True, slots=True)
class Freeze:
    """A freeze of gait. The legs tremble in turn, or take quick, uneven steps of a centimetre or two.

    `frequency_hz` is that of one leg: by default 5 in trembling and 1.6 in stepping. `amplitude_deg` is how far a
    trembling heel bobs. A walker who is striding along falters first, with two ever shorter steps.
    """

    duration_s: float
    _: KW_ONLY
    kind: Literal["trembling", "stepping"] = "trembling"
    frequency_hz: float | None = None
    amplitude_deg: float = 4.0

    def __post_init__(self) -> None:
        require_within("The duration of a freeze", self.duration_s, 1, 600)
        require_one_of("The kind of a freeze", self.kind, tuple(FREEZE_HZ))
        require_within(f"The frequency of {self.kind} in Hz", self.frequency_hz, *FREEZE_HZ[self.kind][1:])
        require_within("The amplitude of trembling in degrees", self.amplitude_deg, 0.5, 10)

    @property
    def leg_hz(self) -> float:
        return self.frequency_hz or FREEZE_HZ[self.kind][0]


Activity = Tremor | Tapping | Sitting | ShoeOn | Seated | Freeze


def require_tremor(frequency_hz: float, amplitude_deg: float) -> None:
    require_within("The frequency of a tremor in Hz", frequency_hz, 3, 8)
    require_within("The amplitude of a tremor in degrees", amplitude_deg, 0, 10)
