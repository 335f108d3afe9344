"""The tables' columns. Only what is listed here is written, and the data dictionary is this list."""

from dataclasses import dataclass
from typing import Literal, get_args

from analysis.clinical.catalogue import CATALOGUE
from analysis.cues import CUED, SETTLING
from analysis.exclusion import FREEZING, ON_REQUEST
from analysis.report import Setup, Severity, StrideKind
from gaitweb.api.exports.cohort.disguise import OLDEST_YEARS
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

Type = Literal["text", "number", "integer", "boolean", "date", "datetime"]

# The reasons for leaving a stride out that a pseudonymised export names. Any other is UNSTEADY.
NAMED_REASONS = (ON_REQUEST, FREEZING, CUED, SETTLING)
UNSTEADY = "not a steady, well measured stride"


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    description: str
    unit: str = ""  # UCUM
    identifying: bool = False


def _one_of(values: list[str] | tuple[str, ...]) -> str:
    return f"One of: {', '.join(values)}."


def _identifying(name: str, description: str, type: Type = "text") -> Column:
    return Column(name, type, description, identifying=True)


def _metric(key: str, name: str = "") -> Column:
    metric = CATALOGUE[key]
    return Column(name or key, "number", f"{metric.label}. {metric.description}", metric.ucum)


_PATIENT = Column("patient", "text", "The patient's code, as in patients.")
_WALK = Column("walk", "text", "The walk's code, as in walks.")
_SIDE = Column("side", "text", "One of: both, left, right.")
_METRIC = Column("metric", "text", "The metric. The column of this name in walks describes it and gives its unit.")

_PATIENTS = (
    Column("patient", "text", "The patient's code."),
    Column("site", "text", "The code of the patient's site."),
    Column(
        "age_years",
        "integer",
        f"Age at their latest walk in this export. Unless it is identified, {OLDEST_YEARS} means that or older.",
        "a",
    ),
    Column("sex", "text", _one_of(Patient.Sex.values)),
    Column("height_m", "number", "Body height.", "m"),
    Column("leg_length_m", "number", "From the hip joint to the floor.", "m"),
    Column("sensor_height_m", "number", "The height above the floor of a sensor at the lower back.", "m"),
    Column("simulated", "boolean", "True for a simulated patient, who is not a real person."),
    _identifying("record_number", "The site's record number."),
    _identifying("given_name", "Given name."),
    _identifying("family_name", "Family name."),
    _identifying("birth_date", "Date of birth.", "date"),
    _identifying("diagnosis", "As staff wrote it."),
    _identifying("medication", "As staff wrote it."),
    _identifying("site_name", "The name of the patient's site."),
    _identifying("time_zone", "The zone of the patient's clock."),
)

_WALKS = (
    _PATIENT,
    Column("walk", "text", "The walk's code."),
    Column("recorded_at", "datetime", "Its start on the patient's clock. The day is shifted unless it is identified."),
    _identifying("recorded_at_utc", "The same in UTC. Its differences are true across daylight saving.", "datetime"),
    Column("time_estimated", "boolean", "True where recorded_at was estimated from the time of the upload."),
    Column("protocol", "text", f"The task. {_one_of(Session.Protocol.values)}"),
    Column("medication_state", "text", _one_of(Session.MedicationState.values)),
    Column("since_dose_min", "number", "From the last dose of medication to the walk.", "min"),
    Column("with_aid", "boolean", "True where a walking aid is named for the walk."),
    Column("setup", "text", f"The sensors that the strides come from. {_one_of(get_args(Setup))}"),
    Column("placements", "text", "Where sensors were worn, parted by spaces."),
    Column("duration_s", "number", "The length of the recording.", "s"),
    Column("usable", "boolean", "False where the signal is poor, the sensor misplaced or the walking too little."),
    Column("calibrated", "boolean", "For lengths from the lower back: whether they are calibrated for this patient."),
    Column("feet_clock", "text", "Whether the feet's times are on one clock. One of: shared, recovered, separate."),
    Column("clock_offset_s", "number", "For a recovered clock: add it to the right foot's times for the left's.", "s"),
    Column("cues", "text", "When a metronome sounded, as FROM-TO:TEMPO in seconds and steps a minute."),
    Column("warnings", "text", "The codes of the analysis's warnings, parted by spaces."),
    Column("algorithm_version", "text", "Of the analysis that measured it."),
    Column("analyze_command", "text", "Measures the walk again from its signals. Empty where this export has none."),
    _identifying("walking_aid", "As it was written."),
    _identifying("note", "What came with the walk."),
    *map(_metric, CATALOGUE),
)

_METRICS = (
    _PATIENT,
    _WALK,
    _METRIC,
    _SIDE,
    Column("value", "number", "In the metric's unit. Cued and excluded strides are not in it."),
    Column("unit", "text", "The metric's unit, in UCUM."),
    Column("count", "integer", "The strides, turns or timed trials behind the value."),
    Column("sd", "number", "The spread among them; for strides, within a foot and without slow drift."),
    Column("cv", "number", "sd as a share of the value.", "1"),
    Column("ci_low", "number", "The lower end of the value's 95 % confidence interval."),
    Column("ci_high", "number", "The upper end of that interval."),
    Column("reliable", "boolean", "False where the walk is too short or too poor for this metric to be trusted."),
    _identifying("reason", "Why there is no value."),
)

_STRIDES = (
    _PATIENT,
    _WALK,
    Column("position", "integer", "The stride's place in its walk, from 0."),
    Column("foot", "text", "One of: left, right. A sensor at the lower back cannot always tell."),
    Column("start_s", "number", "The initial contact that begins it, from the start of the recording.", "s"),
    Column("end_s", "number", "The same foot's next initial contact.", "s"),
    Column("foot_off_s", "number", "When the foot leaves the floor.", "s"),
    _metric("stride_length_m", "length_m"),
    *map(_metric, ("speed_m_s", "cycle_time_s", "stance_time_s", "swing_time_s", "stance_ratio", "step_time_s")),
    *map(_metric, ("max_clearance_m", "min_clearance_m", "contact_angle_deg", "foot_off_angle_deg")),
    Column("double_support_s", "number", "Both of the stride's spells on two feet.", "s"),
    Column("phase_deg", "number", "How far through the stride the other foot lands, of 360.", "deg"),
    Column("turn_deg", "number", "The change of heading, positive to the left.", "deg"),
    Column("rise_m", "number", "How much higher the foot lands than it stood.", "m"),
    Column("x_m", "number", "Where it lands, seen from above. Each foot's path has its own origin.", "m"),
    Column("y_m", "number", "The same, across x_m.", "m"),
    Column("kind", "text", _one_of(get_args(StrideKind))),
    Column("excluded", "text", f"Why it is left out of the means. One of: {'; '.join((*NAMED_REASONS, UNSTEADY))}."),
    _identifying("excluded_in_full", "That reason in the analysis's own words."),
)

_FINDINGS = (
    _PATIENT,
    _WALK,
    Column("code", "text", "The pattern that was found. It supports a clinician, and is no diagnosis."),
    Column("severity", "text", _one_of(get_args(Severity))),
    _SIDE,
    _METRIC,
    Column("value", "number", "The metric's value."),
    Column("limit", "number", "The limit that the value is beyond."),
    Column("verdict", "text", "A clinician's latest, if any. One of: confirmed, dismissed."),
    _identifying("message", "The finding in words."),
    _identifying("source", "Where its limit comes from."),
)

_TABLES = {"patients": _PATIENTS, "walks": _WALKS, "metrics": _METRICS, "strides": _STRIDES, "findings": _FINDINGS}

DICTIONARY = (
    Column("table", "text", "The table that has the column."),
    Column("column", "text", "The column's name."),
    Column("type", "text", _one_of(get_args(Type))),
    Column("unit", "text", "In UCUM."),
    Column("description", "text", "What it holds."),
)

# In the order of the plain format's header.
SIGNAL_DESCRIPTIONS = (
    ("s", "From the first sample of the walk's first sensor."),
    *(("m/s2", f"Acceleration along the sensor's own {axis} axis, gravity included.") for axis in "xyz"),
    *(("deg/s", f"Angular rate about its {axis} axis. Absent without a gyroscope.") for axis in "xyz"),
)


def tables(identified: bool) -> dict[str, list[Column]]:
    return {name: [each for each in listed if identified or not each.identifying] for name, listed in _TABLES.items()}
