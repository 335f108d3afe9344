"""What to simulate: a walker, a route, and the sensors that record it."""

from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Any, Literal, get_args

from analysis.simulator.activities import Freeze, require_tremor
from analysis.simulator.limits import (
    PLACEMENTS,
    SIDES,
    Placement,
    Side,
    SimulationError,
    require_one_of,
    require_within,
)
from analysis.simulator.route import MAX_STEPS, Part, Stepping, back_and_forth

Vector = tuple[float, float, float]

# The foot's frame starts under the heel: x to the toe, y to the left, z up. The toe is where the shoe rolls off the
# floor, a little short of its tip.
TOE_M = 0.22
INSTEP_M: Vector = (0.14, 0.0, 0.06)

# Where the lower back's sensor, a phone, really is. In the hand it is looked at, or swings with the right arm.
Carried = Literal["belt", "reading", "swinging", "table", "car"]
CARRIED: tuple[Carried, ...] = get_args(Carried)
AT_REST: tuple[Carried, ...] = ("table", "car")

SENSOR_FIELDS: dict[Placement, str] = {
    "left_foot": "left_sensor",
    "right_foot": "right_sensor",
    "left_shank": "left_shank_sensor",
    "right_shank": "right_shank_sensor",
    "left_thigh": "left_thigh_sensor",
    "right_thigh": "right_thigh_sensor",
    "lower_back": "back_sensor",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Foot:
    """How one foot moves in a straight stride.

    `clearance_m` is the instep's greatest rise; at 0 the foot is dragged. The contact angle is positive on the heel, 0
    flat and negative on the toe; the foot-off angle is how far the heel has come up. An angle left as None follows
    from stride length and clearance. One that is given is kept, even if it raises the instep above `clearance_m`.
    `tremor_deg` is a rest tremor, which goes on whenever the foot is not making a step, in every stance too.
    `knee_flexion_deg` is the knee's peak in swing; left as None, it too follows from stride length and clearance.
    """

    stance_ratio: float = 0.62
    clearance_m: float = 0.085
    contact_angle_deg: float | None = None
    foot_off_angle_deg: float | None = None
    tremor_deg: float = 0.0
    tremor_hz: float = 5.0
    knee_flexion_deg: float | None = None

    def __post_init__(self) -> None:
        require_within("The stance ratio", self.stance_ratio, 0.52, 0.9)
        require_within("The clearance in metres", self.clearance_m, 0, 0.3)
        require_within("The contact angle", self.contact_angle_deg, -30, 40)
        # A foot that tipped up further than it had tipped down would swing its heel through the floor.
        require_within("The foot-off angle", self.foot_off_angle_deg, max(self.contact_angle_deg or 0, 0), 75)
        require_tremor(self.tremor_hz, self.tremor_deg)
        require_within("The knee's peak flexion", self.knee_flexion_deg, 5, 90)


# A knee that hardly bends keeps the foot low. A foot that hangs is lifted high, and lands toe first.
STIFF_KNEE = Foot(stance_ratio=0.6, clearance_m=0.045, contact_angle_deg=14, foot_off_angle_deg=35, knee_flexion_deg=30)
DROPPED_FOOT = Foot(stance_ratio=0.6, clearance_m=0.11, contact_angle_deg=-4)


@dataclass(frozen=True, slots=True, kw_only=True)
class Body:
    """A walker's build. Steps are `pendulum_factor` times as long as a stiff leg would make for the same rise and fall.

    The factor differs from person to person, and is what a calibration has to find.
    """

    height_m: float = 1.72
    pendulum_factor: float = 1.25

    def __post_init__(self) -> None:
        require_within("The height in metres", self.height_m, 1.2, 2.2)
        require_within("The pendulum factor", self.pendulum_factor, 1, 1.8)

    @property
    def leg_length_m(self) -> float:
        """From the floor to the hip joint, in the usual proportion."""
        return 0.53 * self.height_m


@dataclass(frozen=True, slots=True, kw_only=True)
class Gait:
    """How a person walks straight ahead.

    Both feet must cover the same ground, so one-sidedness lies in `left` and `right` and in `step_length_ratio`, the
    left step over the right. `length_drift` is the share by which strides have grown at the end of the walk.
    """

    stride_length_m: float = 1.3
    cadence_steps_min: float = 108.0
    left: Foot = Foot()
    right: Foot = Foot()
    step_length_ratio: float = 1.0
    stride_length_cv: float = 0.02
    stride_time_cv: float = 0.018
    length_drift: float = 0.0

    def __post_init__(self) -> None:
        require_within("The stride length in metres", self.stride_length_m, 0.1, 1.8)
        require_within("The cadence in steps a minute", self.cadence_steps_min, 40, 150)
        require_within("The step length ratio", self.step_length_ratio, 0.2, 5)
        require_within("The stride length's coefficient of variation", self.stride_length_cv, 0, 0.2)
        require_within("The stride time's coefficient of variation", self.stride_time_cv, 0, 0.15)
        require_within("The drift of stride length", self.length_drift, -0.9, 0.5)

    def foot(self, side: Side) -> Foot:
        return self.left if side == "left" else self.right


@dataclass(frozen=True, slots=True)
class Slip:
    """From `time_s` on the walk's clock, the sensor turns on its segment: about that one's x, then y, then z."""

    time_s: float
    rotation_deg: Vector
    _: KW_ONLY
    duration_s: float = 0.2

    def __post_init__(self) -> None:
        require_within("The time of a slip", self.time_s, 0, 864_000)
        require_within("The duration of a slip", self.duration_s, 0.05, 3600)
        for axis in range(3):
            require_within("An angle of a slip", self.rotation_deg[axis], -180, 180)


@dataclass(frozen=True, slots=True, kw_only=True)
class Sensor:
    """An IMU on a segment, whose axes in standing point forward, left and up. Noise is the SD of a sample.

    `position_m` is from the heel, ankle, knee or lower back; None is the instep, the outside of the shank or thigh, or
    the lower back itself. `mounting_deg` turns the sensor from the segment's axes, about x, then y, then z. An
    `acc_scale_error` of 0.02 reads 2 % too much on that axis, and readings beyond a range are clipped to it.
    The sensor's file begins `late_start_s` into the walk, and its time stamps count from `clock_offset_s`. It
    loses `lost_share` of its samples, at random.
    """

    position_m: Vector | None = None
    mounting_deg: Vector = (0.0, 0.0, 0.0)
    acc_noise_m_s2: float = 0.03
    gyr_noise_deg_s: float = 0.15
    acc_bias_m_s2: Vector = (0.0, 0.0, 0.0)
    gyr_bias_deg_s: Vector = (0.0, 0.0, 0.0)
    acc_scale_error: Vector = (0.0, 0.0, 0.0)
    acc_range_m_s2: float | None = None
    gyr_range_deg_s: float | None = None
    slips: tuple[Slip, ...] = ()
    clock_offset_s: float = 0.0
    late_start_s: float = 0.0
    has_gyroscope: bool = True
    lost_share: float = 0.0

    def __post_init__(self) -> None:
        require_within("The accelerometer's noise", self.acc_noise_m_s2, 0, 10)
        require_within("The gyroscope's noise", self.gyr_noise_deg_s, 0, 100)
        require_within("The share of samples that are lost", self.lost_share, 0, 0.5)
        for distance_m in self.position_m or ():
            require_within("The sensor's distance from its segment's origin in metres", distance_m, -0.3, 0.3)
        for axis in range(3):
            require_within("A mounting angle", self.mounting_deg[axis], -360, 360)
            require_within("The accelerometer's bias", self.acc_bias_m_s2[axis], -10, 10)
            require_within("The gyroscope's bias", self.gyr_bias_deg_s[axis], -100, 100)
            require_within("The accelerometer's scale error", self.acc_scale_error[axis], -0.5, 0.5)
        require_within("The accelerometer's range", self.acc_range_m_s2, 10, 10_000)
        require_within("The gyroscope's range", self.gyr_range_deg_s, 50, 10_000)
        require_within("The clock's offset in seconds", self.clock_offset_s, -(2**32), 2**32)
        require_within("The sensor's late start in seconds", self.late_start_s, 0, 86_400)
        if any(later.time_s < slip.time_s + slip.duration_s for slip, later in pairwise(self.slips)):
            raise SimulationError("A slip begins before the one ahead of it has ended. List slips in order, and apart.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Walk:
    """A whole recording. The walker stands for two seconds before and after the route.

    Trimming more than that off makes it start or end in mid-walk. `jitter` is how far a sample may be taken from its
    time, in sampling intervals. A segment whose sensor is None is not recorded. `carried` is where the
    `back_sensor` really is.
    """

    gait: Gait = Gait()
    route: tuple[Part, ...] = back_and_forth()
    left_sensor: Sensor | None = Sensor()
    right_sensor: Sensor | None = Sensor()
    rate_hz: float = 100.0
    jitter: float = 0.0
    trim_start_s: float = 0.0
    trim_end_s: float = 0.0
    seed: int = 0
    body: Body = Body()
    back_sensor: Sensor | None = None
    left_shank_sensor: Sensor | None = None
    right_shank_sensor: Sensor | None = None
    left_thigh_sensor: Sensor | None = None
    right_thigh_sensor: Sensor | None = None
    carried: Carried = "belt"

    def __post_init__(self) -> None:
        steps = sum(part.steps for part in self.route if isinstance(part, Stepping))
        require_within("The number of steps in the route", steps, 0, MAX_STEPS)
        require_within("The sampling rate in Hz", self.rate_hz, 50 if self.sensors else 25, 1000)
        require_within("The jitter", self.jitter, 0, 0.45)
        require_within("The time trimmed from the start", self.trim_start_s, 0, 86_400)
        require_within("The time trimmed from the end", self.trim_end_s, 0, 86_400)
        require_within("The seed", self.seed, 0, 2**64)
        require_one_of("The way the phone is carried", self.carried, CARRIED)
        if not self.worn:
            raise SimulationError("Nothing has a sensor. Give at least one foot, or another segment, a sensor.")
        if self.carried != "belt" and self.back_sensor is None:
            raise SimulationError(f"No phone is there to be carried as {self.carried!r}. Give the lower back a sensor.")
        if self.carried in AT_REST and (steps or any(isinstance(part, Freeze) for part in self.route)):
            raise SimulationError(f"A phone left to a {self.carried} records no steps. Make the route a pause.")

    def wearing(self, *placements: Placement, sensor: Sensor = Sensor()) -> "Walk":
        """The same walk with such a sensor at each of these placements, and none elsewhere."""
        for placement in placements:
            require_one_of("A placement", placement, PLACEMENTS)
        sensors: dict[str, Any] = {name: sensor if at in placements else None for at, name in SENSOR_FIELDS.items()}
        return replace(self, **sensors)

    @property
    def worn(self) -> dict[Placement, Sensor]:
        return {at: getattr(self, name) for at, name in SENSOR_FIELDS.items() if getattr(self, name) is not None}

    @property
    def sensors(self) -> dict[Side, Sensor]:
        """Those on the shoes."""
        worn = zip(SIDES, (self.left_sensor, self.right_sensor), strict=True)
        return {side: sensor for side, sensor in worn if sensor is not None}
