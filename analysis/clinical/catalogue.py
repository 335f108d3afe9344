"""The one catalogue of metrics. Pages, API, reports and docs all read it, so it imports nothing heavy."""

from dataclasses import dataclass, replace
from typing import Literal

from analysis.clinical import limits

SNOMED = "http://snomed.info/sct"
LOINC = "http://loinc.org"
OWN_CODES = "urn:gaitweb:metric"

_UCUM = {"": "1", "steps/min": "{steps}/min"} | {unit: unit for unit in ("m", "s", "m/s", "deg", "deg/s", "%")}

Group = Literal[
    "outcome", "freezing", "pace", "rhythm", "foot", "variability", "symmetry", "trunk", "joints", "turning", "drift"
]  # fmt: skip

# Each group's heading, in the order of display.
GROUPS: dict[Group, str] = {
    "outcome": "Test outcome",
    "freezing": "Suspected freezing",
    "pace": "Pace",
    "rhythm": "Rhythm",
    "foot": "Foot",
    "variability": "Variability",
    "symmetry": "Symmetry",
    "trunk": "Trunk",
    "joints": "Joints",
    "turning": "Turning",
    "drift": "Drift within the walk",
}


@dataclass(frozen=True)
class Norm:
    """The range that unaffected walkers fall in."""

    low: float
    high: float
    source: str


@dataclass(frozen=True)
class Metric:
    key: str
    label: str
    unit: str  # for people; empty for a count or a ratio
    decimals: int
    worse: Literal["lower", "higher"] | None
    description: str
    norm: Norm | None = None  # of an adult of whom nothing is known; `norms.norm_for` gives a person's own
    smallest_change: float | None = None  # the smallest difference between two walks that means something
    code: tuple[str, str] | None = None  # system and code, where a standard has one that fits exactly
    group: Group = "pace"
    counts: str | None = None  # what a count is of; without this or a unit, the metric is a ratio

    @property
    def ucum(self) -> str:
        """The unit for programs, in UCUM."""
        return f"{{{self.counts}}}" if self.counts else _UCUM[self.unit]

    @property
    def in_a_sentence(self) -> str:
        """The label in lower case, unless it holds a name or an abbreviation."""
        return self.label if self.label.startswith("Up and Go") else self.label[0].lower() + self.label[1:]

    def format(self, value: float) -> str:
        return f"{value:z.{self.decimals}f} {self.unit}".rstrip()


_TUNCA = "Tunca 2017"
_TUNCA_HOLLMAN = "Tunca 2017; Hollman 2011"
_FUKUCHI = "Fukuchi 2018, widened for slower walking and sensors on the skin"
_OWN = "Gaitweb's own limits"
_RAVI = "Ravi 2020, widened for short walks and foot sensors"

_METRICS: dict[Group, tuple[Metric, ...]] = {
    "outcome": (
        Metric("ten_metre_time_s", "10 m time", "s", 1, "higher", "The time taken over the timed 10 m."),
        Metric("ten_metre_speed_m_s", "10 m speed", "m/s", 2, "lower", "10 m over the time taken.", None, 0.09),
        Metric("two_minute_distance_m", "2-minute distance", "m", 0, "lower",
               "The distance walked in two minutes from the first step, rests included."),
        Metric("six_minute_distance_m", "6-minute distance", "m", 0, "lower",
               "The distance walked in six minutes from the first step, rests included.", code=(LOINC, "64098-7")),
        Metric("first_minute_distance_m", "First minute", "m", 0, "lower", "The distance in the test's first minute."),
        Metric("last_minute_distance_m", "Last minute", "m", 0, "lower", "The distance in the test's last minute."),
        Metric("tug_time_s", "Up and Go time", "s", 1, "higher", "From starting to rise until seated again.",
               Norm(4, limits.SLOW_UP_AND_GO_S, "Barry 2014"), code=(LOINC, "89423-8")),
        Metric("tug_turn_s", "Turn at the mark", "s", 1, "higher", "The time taken for the test's first turn."),
        Metric("tug_final_turn_s", "Turn to sit", "s", 1, "higher", "The time taken for the turn before sitting down."),
    ),
    "freezing": (
        Metric("freeze_count", "Suspected freezes", "", 0, "higher", "Episodes of suspected freezing of gait.",
               counts="freezes"),
        Metric("freeze_time_s", "Time frozen", "s", 1, "higher", "The sum of the suspected freezes' durations."),
        Metric("freeze_share_pct", "Share frozen", "%", 1, "higher",
               "The time in suspected freezes, as a share of the time spent walking or frozen."),
        Metric("freeze_longest_s", "Longest freeze", "s", 1, "higher", "The duration of the longest suspected freeze."),
        Metric("freeze_start_count", "Freezes at a start", "", 0, "higher", "Suspected freezes when setting off.",
               counts="freezes"),
        Metric("freeze_turn_count", "Freezes in a turn", "", 0, "higher", "Suspected freezes in a turn or beside it.",
               counts="freezes"),
    ),
    "pace": (
        Metric("speed_m_s", "Speed", "m/s", 2, "lower", "Stride length over cycle time.",
               Norm(0.8, 1.6, "World Falls Guidelines 2022"), 0.1, (SNOMED, "724237005")),
        Metric("stride_length_m", "Stride length", "m", 2, "lower", "Distance between two placements of one foot.",
               Norm(limits.SHORT_STRIDE_M, 1.65, _TUNCA_HOLLMAN), 0.072),
        Metric("step_length_m", "Step length", "m", 2, "lower", "How far one foot lands ahead of the other.",
               None, 0.036),
        Metric("distance_m", "Distance", "m", 1, "lower", "The distance walked, turns included."),
        Metric("stride_count", "Strides", "", 0, None, "Strides of both feet.", counts="strides"),
    ),
    "rhythm": (
        Metric("cadence_steps_min", "Cadence", "steps/min", 0, None, "Steps of both feet a minute.",
               Norm(80, 130, _TUNCA_HOLLMAN), 10),
        Metric("cycle_time_s", "Cycle time", "s", 2, None, "From an initial contact of a foot to its next."),
        Metric("step_time_s", "Step time", "s", 2, None, "From the other foot's initial contact to this foot's."),
        Metric("stance_time_s", "Stance time", "s", 2, "higher", "From initial contact to foot-off."),
        Metric("swing_time_s", "Swing time", "s", 2, "lower", "From foot-off to initial contact."),
        Metric("stance_ratio", "Stance ratio", "", 3, "higher",
               "The share of the cycle that the foot is on the ground.",
               Norm(0.55, limits.MAGNETIC_STANCE_RATIO, _TUNCA), 0.02),
        Metric("swing_stance_ratio", "Swing to stance", "", 2, "lower", "Swing time over stance time."),
        Metric("double_support_ratio", "Double support", "", 3, "higher",
               "The share of the cycle that both feet are on the ground.",
               Norm(0.15, 0.36, "Hollman 2011, widened downwards for younger adults"), 0.04),
    ),
    "foot": (
        Metric("max_clearance_m", "Maximum clearance", "m", 3, "lower", "The sensor's greatest rise in a swing.",
               Norm(limits.MAGNETIC_CLEARANCE_M, 0.2, "Tunca 2017; the upper end allows for a sensor at the heel")),
        Metric("min_clearance_m", "Minimum clearance", "m", 3, "lower", "The sensor's least rise in mid-swing."),
        Metric("contact_angle_deg", "Contact angle", "deg", 0, "lower",
               "How far the toes point up as the foot lands: 0 is flat, and less is toes first.",
               Norm(limits.FLAT_CONTACT_DEG, 40, _OWN)),
        Metric("foot_off_angle_deg", "Foot-off angle", "deg", 0, "lower",
               "How far the heel has come up as the foot leaves the floor."),
        Metric("step_width_m", "Step width", "m", 2, None, "How far apart the feet land, across the path."),
    ),
    "variability": (
        Metric("stride_length_cv_pct", "Stride length CV", "%", 1, "higher",
               "How much a foot's stride length varies, as SD over mean, without slow drift.",
               Norm(0, limits.VARIABLE_LENGTH_PCT, _RAVI)),
        Metric("cycle_time_cv_pct", "Cycle time CV", "%", 1, "higher",
               "How much a foot's cycle time varies, as SD over mean, without slow drift.",
               Norm(0, limits.VARIABLE_CYCLE_PCT, _RAVI), 0.67),
        Metric("step_time_cv_pct", "Step time CV", "%", 1, "higher",
               "How much a foot's step time varies, as SD over mean, without slow drift."),
        Metric("swing_time_cv_pct", "Swing time CV", "%", 1, "higher",
               "How much a foot's swing time varies, as SD over mean, without slow drift."),
    ),
    "symmetry": (
        Metric("stance_asymmetry", "Stance asymmetry", "", 3, "higher",
               "The difference between the feet's stance ratios.",
               Norm(0, limits.ASYMMETRIC_STANCE_DIFFERENCE, _TUNCA)),
        Metric("swing_time_asymmetry", "Swing asymmetry", "", 2, "higher", "The longer swing time over the shorter."),
        Metric("step_time_asymmetry", "Step asymmetry", "", 2, "higher", "The longer step time over the shorter."),
        Metric("clearance_asymmetry", "Clearance asymmetry", "", 2, "higher",
               "The higher maximum clearance over the lower.", Norm(1, limits.ASYMMETRIC_CLEARANCE_RATIO, _TUNCA)),
        Metric("phase_deg", "Phase", "deg", 0, None,
               "How far through a foot's stride the other lands, of 360; 180 is even. For both: the left's stride."),
    ),
    "trunk": (
        Metric("step_regularity", "Step regularity", "", 2, "lower",
               "The autocorrelation of the trunk's vertical acceleration over one step; 1 is perfect."),
        Metric("stride_regularity", "Stride regularity", "", 2, "lower", "The same over one stride."),
        Metric("trunk_symmetry", "Trunk symmetry", "", 2, "lower", "Step regularity over stride regularity."),
        Metric("harmonic_ratio", "Harmonic ratio", "", 2, "lower",
               "The even harmonics of a stride's vertical acceleration over the odd; higher is smoother."),
    ),
    "joints": (
        Metric("hip_range_deg", "Hip range", "deg", 0, "lower", "The hip's sagittal range in a stride.",
               Norm(limits.SMALL_HIP_RANGE_DEG, 58, _FUKUCHI)),
        Metric("knee_range_deg", "Knee range", "deg", 0, "lower", "The knee's range of motion in a stride.",
               Norm(limits.STIFF_KNEE_DEG, 82, _FUKUCHI)),
        Metric("ankle_range_deg", "Ankle range", "deg", 0, "lower", "The ankle's sagittal range in a stride.",
               Norm(13, 42, _FUKUCHI)),
        Metric("hip_extension_deg", "Peak hip extension", "deg", 0, "lower",
               "How far the hip extends beyond its angle in standing."),
        Metric("knee_swing_flexion_deg", "Peak knee flexion", "deg", 0, "lower",
               "The knee's greatest flexion in swing, from its angle in standing.", Norm(48, 78, _FUKUCHI)),
        Metric("ankle_swing_deg", "Ankle in swing", "deg", 0, "lower",
               "The ankle's dorsiflexion in the second half of the swing, from its angle in standing.",
               Norm(-10, 14, _FUKUCHI)),
        Metric("foot_drop_deg", "Foot drop", "deg", 0, "higher",
               "How much less the ankle is dorsiflexed in the second half of the swing than in mid-stance.",
               Norm(-8, limits.DROPPED_FOOT_DEG, _FUKUCHI)),
        Metric("hip_asymmetry_deg", "Hip asymmetry", "deg", 0, "higher", "The difference between the hips' ranges.",
               Norm(0, limits.ASYMMETRIC_HIP_DEG, _OWN)),
        Metric("knee_asymmetry_deg", "Knee asymmetry", "deg", 0, "higher", "The difference between the knees' ranges.",
               Norm(0, limits.ASYMMETRIC_KNEE_DEG, _OWN)),
        Metric("ankle_asymmetry_deg", "Ankle asymmetry", "deg", 0, "higher",
               "The difference between the ankles' ranges."),
    ),
    "turning": (
        Metric("turn_rate_deg_s", "Turning rate", "deg/s", 0, "lower", "An about-turn's angle over its duration.",
               Norm(limits.SLOW_TURN_DEG_S, 200, _TUNCA)),
        Metric("turn_duration_s", "Turn duration", "s", 1, "higher", "The time taken for an about-turn."),
        Metric("turn_steps", "Steps in a turn", "", 1, "higher", "The steps of both feet in an about-turn.",
               counts="steps"),
        Metric("turn_count", "About-turns", "", 0, None, "Sharp turns of about 180 degrees. A bend is none.",
               counts="turns"),
    ),
    "drift": (
        Metric("speed_drift_pct", "Speed drift", "%", 1, "lower",
               "The change in speed from the start of the walk to its end."),
        Metric("stride_length_drift_pct", "Length drift", "%", 1, "lower",
               "The change in stride length from the start of the walk to its end."),
        Metric("run_length_drift_pct", "Drift in a run", "%", 1, "lower",
               "The change in stride length over ten strides of a foot, between one stop or turn and the next."),
    ),
}  # fmt: skip

_NAMES = {"slow_up_and_go": "Slow Up and Go"}


def code_in_words(code: str) -> str:
    """Of a finding, a placement or the like."""
    return _NAMES.get(code) or code.replace("_", " ").capitalize()


CATALOGUE: dict[str, Metric] = {
    metric.key: replace(metric, group=group) for group, metrics in _METRICS.items() for metric in metrics
}
