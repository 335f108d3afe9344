"""What a file may leave open, and its sender can say. It imports nothing heavy."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from analysis.errors import RecordingError
from analysis.formats.counts import CountCalibration
from analysis.recording import PLACEMENTS, Placement

TimeUnit = Literal["s", "ms", "us", "ns"]
AccUnit = Literal["m/s^2", "g", "mg"]
GyrUnit = Literal["deg/s", "rad/s"]
# "usual": an axis that points up reads +g at rest. "ios": it reads -g.
AccSign = Literal["usual", "ios"]

CHOICES: dict[str, tuple[str, ...]] = {
    "time_unit": get_args(TimeUnit),
    "acc_unit": get_args(AccUnit),
    "gyr_unit": get_args(GyrUnit),
    "acc_sign": get_args(AccSign),
}
RATES_HZ = (1.0, 10_000.0)
MAX_CHOICES_SHOWN = 12


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each has the same name as a field of an upload, and as a flag. A unit or sign given here outranks the file's.

    `rate_hz` is for files without a clock. `sensor` picks from files that hold several, each entry as `NAME` or as
    `PLACEMENT=NAME`, and `trial` from those that hold several recordings. `calibration` turns a placement's raw counts
    into units.
    """

    rate_hz: float | None = None
    time_unit: TimeUnit | None = None
    acc_unit: AccUnit | None = None
    gyr_unit: GyrUnit | None = None
    acc_sign: AccSign | None = None
    sensor: tuple[str, ...] = ()
    trial: str | None = None
    calibration: Mapping[Placement, CountCalibration] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "sensor", (self.sensor,) if isinstance(self.sensor, str) else tuple(self.sensor))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise RecordingError(f"{name} is {value!r}. Give one of: {', '.join(choices)}.", "bad_option")
        if self.rate_hz is not None and not is_rate(self.rate_hz):
            raise RecordingError(f"rate_hz is {self.rate_hz:g}. Give the samples a second.", "bad_option")

    def chosen_sensors(self) -> dict[str, Placement | None]:
        """Their placements, by name."""
        chosen: dict[str, Placement | None] = {}
        for entry in self.sensor:
            place, _, name = entry.partition("=")
            placement = next((each for each in PLACEMENTS if each == place.strip()), None)
            chosen[(name if placement and name else entry).strip()] = placement if name else None
        return chosen


def is_rate(rate_hz: float) -> bool:
    return RATES_HZ[0] <= rate_hz <= RATES_HZ[1]


def ask(option: str, problem: str, choices: Iterable[str] = ()) -> RecordingError:
    """A refusal that this option would mend. `problem` is a sentence."""
    choices = tuple(choices) or CHOICES.get(option, ())
    listed = ", ".join(choices[:MAX_CHOICES_SHOWN]) + (" and more" if len(choices) > MAX_CHOICES_SHOWN else "")
    remedy = f"Give it with --{option.replace('_', '-')}, or in the upload's field {option}"
    return RecordingError(f"{problem} {remedy}{f': {listed}' if listed else ''}.", f"needs_{option}", option, choices)
