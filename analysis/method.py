"""What every method that finds strides is given, and gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from analysis.clinical.calibration import STEP_LENGTH_FACTORS
from analysis.clinical.person import Person
from analysis.conditioning.sensors import Sensors
from analysis.errors import RecordingError
from analysis.recording import PROTOCOLS, Protocol
from analysis.report import Report, Setup


@dataclass(frozen=True)
class Request:
    person: Person
    protocol: Protocol
    step_length_factor: float | None = None

    def __post_init__(self) -> None:
        if self.protocol not in PROTOCOLS:
            message = f"{self.protocol!r} is not a protocol. Use one of: {', '.join(PROTOCOLS)}."
            raise RecordingError(message, "bad_option")
        factor, (low, high) = self.step_length_factor, STEP_LENGTH_FACTORS
        if factor is not None and not low <= factor <= high:
            message = f"step_length_factor is {factor:g}. Give {low} to {high}, or leave it out."
            raise RecordingError(message, "bad_option")


class Gait(NamedTuple):
    """`report` has strides, steps, bouts and turns. Its `sensors` and `warnings` hold only what the method has to add.

    `finish` gets it back once frozen and unwanted strides are marked, and adds what is averaged over the steady ones:
    profiles, and measures that the strides' fields do not give.
    """

    report: Report
    finish: Callable[[Report], Report] = lambda report: report


def blank_report(setup: Setup, sensors: Sensors, request: Request) -> Report:
    return Report(setup, tuple(sensors.usable), request.protocol, sensors.duration_s)
