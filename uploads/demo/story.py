"""What can be told of a demo patient. `stories` has the patients themselves.

Days count from the day on which the demo was first started, so the past is negative.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from analysis.simulator import Foot, Side

FIRST_DAY = -119


class State(NamedTuple):
    """How someone walks on an average day. Between two states, every figure changes evenly."""

    stride_length_m: float
    cadence_steps_min: float
    left_stance_ratio: float
    right_stance_ratio: float
    left_clearance_m: float
    right_clearance_m: float
    stride_cv: float = 0.02
    turn_steps: float = 4
    length_drift: float = 0.0
    freezing_s: float = 0.0  # in all, in a walk of three passes
    transfer_s: float = 1.5  # to rise from a chair, or to sit down


Course = dict[int, State]


class Happening(NamedTuple):
    """A clinical event."""

    day: int
    kind: Literal["dose_change", "fall", "surgery", "therapy"]
    description: str


@dataclass(frozen=True)
class Story:
    """`course` is the state by day. With an `off_course`, a walk before the morning dose is paired with one after."""

    name: str
    sex: str
    age: int
    height_m: float
    diagnosis: str
    course: Course
    off_course: Course | None = None
    medication_state: str = "unknown"
    days_between_walks: Literal[7, 14] | None = None  # None is twice a week
    sensors: Literal["shoes", "phone", "old_phone", "seven"] = "shoes"  # an old phone is slow, and has no gyroscope
    pendulum_factor: float = 1.25
    test: Literal["10m", "2min", "tug"] | None = None  # a timed test, which now and then comes before the day's walk
    lame_leg: tuple[Side, Foot] | None = None  # it overrules the course's figures for that foot
    flat_feet: tuple[str, ...] = ()
    walking_aid: str = ""
    notes: dict[int, str] = field(default_factory=dict)
    last_day: int | None = None
    last_upload_fails: bool = False

    # What their clinicians have put on the record.
    medication: str = ""
    height_is_known: bool = True
    calibrated: bool = False  # from two walks of a measured distance, on the first day
    assignee: Literal["local", "lead"] | None = None
    events: tuple[Happening, ...] = ()
    baseline_reset: tuple[int, str] | None = None  # its first day, and why
    lowest_speed_m_s: float | None = None
    known_findings: tuple[str, ...] = ()


@dataclass(frozen=True)
class DemoSite:
    city: str
    time_zone: str
    stories: tuple[Story, ...]

    @property
    def name(self) -> str:
        return f"Demo Clinic {self.city}"

    @property
    def clinician_email(self) -> str:
        return f"{self.city.lower()}@demo.example"
