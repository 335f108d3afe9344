"""What was measured. Times are seconds from the recording's first sample, and unknown is None."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, is_dataclass
from typing import Any, Literal, get_args

import numpy as np

from analysis.cues import Cue
from analysis.recording import Floats, Notice, Placement, Protocol, Side

SCHEMA = 1

# A whole number. Raise it with every change that alters a result: `gaitweb reanalyze` goes by it.
ALGORITHM_VERSION = "1"

# Which sensors gave the strides; other sensors may add joint angles and freezing. "shanks_and_back" has the shanks'
# timing and the back's lengths. "legs" has no strides: thighs alone, or sensors on the legs without a gyroscope.
Setup = Literal["feet", "shanks_and_back", "shanks", "lower_back", "legs"]
Joint = Literal["hip", "knee", "ankle"]
StrideKind = Literal["forward", "turn", "side", "back", "stairs"]
Severity = Literal["mild", "moderate", "severe"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
Sides = Literal["both", "left", "right"]

# How the feet's times relate. "shared": their time stamps agree with the gait. "recovered": they did not, but the two
# feet's strides could be matched; that takes the two double supports to be equally long, so it says nothing of which
# foot's step is longer. "separate": neither, and nothing is measured between the feet.
FeetClock = Literal["shared", "recovered", "separate"]


# Strides and steps are many, and freezing them would take a tenth of the whole analysis.
@dataclass(slots=True, unsafe_hash=True)
class Stride:
    """From an initial contact of a foot to its next. `excluded` says why it is left out of the means.

    The foot's angles are against the floor: toes up at contact, heel up at foot-off. The last three numbers need both
    feet on one clock. `step_time_s` runs from the other foot's contact to this stride's end, `double_support_s` is both
    of the stride's spells on two feet, and `phase_deg` is how far through the stride the other foot lands, of 360.
    """

    foot: Side | None  # a sensor at the lower back cannot always tell
    start_s: float
    end_s: float
    foot_off_s: float | None
    length_m: float | None
    speed_m_s: float | None
    cycle_time_s: float
    stance_time_s: float | None
    swing_time_s: float | None
    stance_ratio: float | None
    max_clearance_m: float | None
    min_clearance_m: float | None
    contact_angle_deg: float | None
    foot_off_angle_deg: float | None
    turn_deg: float | None
    rise_m: float | None
    x_m: float | None
    y_m: float | None
    step_time_s: float | None
    double_support_s: float | None
    phase_deg: float | None
    kind: StrideKind
    excluded: str | None

    @property
    def cadence_steps_min(self) -> float:
        return 120 / self.cycle_time_s


@dataclass(slots=True, unsafe_hash=True)
class Step:
    """An initial contact: where the foot landed, and how far that foot has come along its path."""

    time_s: float
    foot: Side | None
    length_m: float | None = None
    x_m: float | None = None
    y_m: float | None = None
    distance_m: float | None = None


@dataclass(frozen=True, slots=True)
class Bout:
    """A stretch of walking without a stop."""

    start_s: float
    end_s: float
    speed_m_s: float | None
    cadence_steps_min: float | None
    stride_length_m: float | None
    stride_count: int
    distance_m: float | None


@dataclass(frozen=True, slots=True)
class Turn:
    """A change of direction, positive to the left seen from above. `steps` needs both feet on one clock."""

    start_s: float
    end_s: float
    angle_deg: float
    steps: int | None
    rate_deg_s: float
    duration_s: float
    distance_m: float | None  # walked while turning: little on the spot, much round a bend
    excluded: str | None = None  # why it is left out of the turning measures, whatever its shape
    sharp: bool | None = None  # rather than a bend; None where `distance_m` decides


@dataclass(frozen=True, slots=True)
class Freeze:
    """A suspected freeze of gait: the legs tremble, or they keep stepping and get nowhere.

    `situation` is None where the sensors cannot tell a turn from walking on.
    """

    start_s: float
    end_s: float
    duration_s: float
    kind: Literal["trembling", "stepping"]
    situation: Literal["start", "turn", "walking"] | None
    excluded: str | None = None  # why it is left out of the freezing measures


@dataclass(frozen=True, eq=False)
class Angles:
    """Sagittal joint angles over time, by names such as "left_knee_deg". Flexion is positive, and unknown is NaN."""

    time_s: Floats
    joints: Mapping[str, Floats]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Angles) and self.to_dict() == other.to_dict()

    def to_dict(self) -> dict[str, list[float | None]]:
        columns = {"time_s": self.time_s.round(4)} | {name: values.round(2) for name, values in self.joints.items()}
        return {name: np.where(np.isnan(values), np.array(None), values).tolist() for name, values in columns.items()}


@dataclass(frozen=True, slots=True)
class AngleCurve:
    """A joint's mean angle and its SD at each per cent of the gait cycle, from one initial contact to the next.

    `zero` says in words how the angle's zero was set.
    """

    joint: Joint
    side: Side
    stride_count: int
    mean_deg: tuple[float, ...]
    sd_deg: tuple[float, ...]
    zero: str


@dataclass(frozen=True, slots=True)
class Pendulum:
    """How lengths came from the lower back, and what this walk tells of the walker's own correction factor.

    `length_m` is the pendulum's, taken from `body_measure`. `unscaled_distance_m` is the sum of all `step_count` steps
    with a factor of 1. The `paired` numbers are over the strides that shoe sensors measured too: how many, the sum of
    their true by their unscaled lengths, and the sum of the unscaled lengths squared.
    """

    factor: float
    calibrated: bool
    length_m: float
    body_measure: Literal["sensor_height_m", "leg_length_m", "height_m"]
    step_count: int
    unscaled_distance_m: float
    paired_strides: int = 0
    paired_products_m2: float = 0.0
    paired_squares_m2: float = 0.0


@dataclass(frozen=True, slots=True)
class Measure:
    """One metric of the catalogue for one side or both. Without a value, `reason` says why.

    `count` is of the strides, turns or timed trials behind it, and the confidence interval is of 95 %. `sd` is the
    spread among them; for strides, within a foot and without slow drift. `cv` is that as a share of the value.
    """

    key: str
    side: Sides
    value: float | None
    count: int | None = None
    sd: float | None = None
    ci_low: float | None = None
    ci_high: float | None = None
    reason: str | None = None
    cv: float | None = None


Measures = dict[tuple[str, Sides], Measure]  # by key and side


@dataclass(frozen=True, slots=True)
class Profile:
    """A foot's mean path through a stride, seen from the side, with the SD of its height at each point."""

    foot: Side
    stride_count: int
    forward_m: tuple[float, ...]
    height_m: tuple[float, ...]
    height_sd_m: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Finding(Mapping[str, Any]):
    """A pattern for a clinician to look at, never a diagnosis. `value` of `metric` is beyond `limit`.

    It also reads like its JSON: `finding["code"]`, `dict(finding)`.
    """

    code: str
    severity: Severity
    message: str
    metric: str
    value: float
    limit: float
    source: str
    side: Sides = "both"

    def __getitem__(self, name: str) -> Any:
        if name not in self.__dataclass_fields__:
            raise KeyError(name)
        return getattr(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dataclass_fields__)

    def __len__(self) -> int:
        return len(self.__dataclass_fields__)


@dataclass(frozen=True, slots=True)
class SensorQuality:
    """How well one sensor recorded. One whose samples were refused has only its warnings.

    `gaps` are those too long to bridge, and `lost_s` is their sum. `spoilt_steps` of the `steps` drifted so far that
    their clearance, or their length too, is not given.
    """

    placement: Placement
    warnings: tuple[Notice, ...]
    rate_hz: float | None = None
    samples: int | None = None
    gaps: int | None = None
    lost_s: float | None = None
    steps: int | None = None
    spoilt_steps: int | None = None
    has_gyroscope: bool | None = None


@dataclass(frozen=True, slots=True)
class Beat:
    """The cued strides' cadence against the metronome's mean tempo: how much quicker, and the share within 5 %."""

    steps_min: float
    ahead_pct: float
    on_beat_pct: float


@dataclass(frozen=True, slots=True)
class Cueing:
    """The part of a walk that was made to a metronome. The counts are of steady strides.

    `metrics` are of the cued strides and turns; a test's outcome, the distance and freezing are of the whole walk.
    """

    cues: tuple[Cue, ...]
    uncued_strides: int
    cued_strides: int
    settling_strides: int
    beat: Beat | None
    metrics: tuple[Measure, ...]
    differences: tuple[Measure, ...]  # cued less uncued, where both have enough strides


@dataclass(frozen=True)
class Report:
    """The result of one analysis. Only reports of the same `setup` and `protocol` belong on one trend line.

    `feet_clock` is None with one foot. Where it is "recovered", strides and steps keep their own foot's times, bouts
    and turns have the left's, and `clock_offset_s` is what to add to the right foot's times to get the left's.
    `freezing`, `angles` and `pendulum` are None where the sensors do not allow them, and `cueing` without a cue.
    """

    setup: Setup
    placements: tuple[Placement, ...]
    protocol: Protocol
    duration_s: float
    strides: tuple[Stride, ...] = ()
    steps: tuple[Step, ...] = ()
    bouts: tuple[Bout, ...] = ()
    turns: tuple[Turn, ...] = ()
    metrics: tuple[Measure, ...] = ()
    profiles: tuple[Profile, ...] = ()
    findings: tuple[Finding, ...] = ()
    warnings: tuple[Notice, ...] = ()
    feet_clock: FeetClock | None = None
    clock_offset_s: float | None = None
    algorithm_version: str = ALGORITHM_VERSION
    sensors: tuple[SensorQuality, ...] = ()
    freezing: tuple[Freeze, ...] | None = None
    walking_s: float | None = None  # spent walking, turning or frozen: what the share frozen is a share of
    angles: Angles | None = None
    angle_curves: tuple[AngleCurve, ...] = ()
    pendulum: Pendulum | None = None
    cueing: Cueing | None = None

    @property
    def summary(self) -> dict[str, float | None]:
        """Each metric's value for both sides together."""
        return {measure.key: measure.value for measure in self.metrics if measure.side == "both"}

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types."""
        return {"schema": SCHEMA, **_plain(self), "summary": self.summary}


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, (float, str)):  # nearly all
        return value
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Angles):
        return value.to_dict()
    if is_dataclass(value):
        return {name: _plain(getattr(value, name)) for name in value.__dataclass_fields__}
    return value
