"""Patterns in a walk's metrics for a clinician to look at. They support a judgement and are never a diagnosis.

A pattern is named only if its metric rests on enough strides, and its whole confidence interval is beyond the limit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from analysis.clinical import limits
from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.norms import short_stride_m, speed_norm
from analysis.clinical.person import Person
from analysis.recording import SIDES
from analysis.report import SEVERITIES, Finding, Measures, Report, Severity, Sides

TUNCA = "Limit set from Tunca et al. 2017, tables 3 and 4"
HEALTHY = "Limit set beyond the healthy walks of four public data sets"
RAVI = "Limit set above that of Ravi et al. 2020, for short walks and foot sensors"
BARRY = "Limit set from the meta-analysis of Barry et al. 2014"
PERERA = "Limit set from the substantial change in speed of Perera et al. 2006"

# Of a foot, or of both where the finding is about both.
MIN_STRIDES = 5
MIN_STRIDES_OF_BOTH = 8
# More than a healthy walker takes over 10 m and back, where the two passes may simply differ.
MIN_STRIDES_FOR_FATIGUE = 40
# A walk has too few turns for their own spread to be trusted, so it is taken to be at least this.
MIN_TURN_CV = 0.1
ONE_SIDED_95 = 1.645


@dataclass(frozen=True)
class Evidence:
    measures: Measures
    person: Person
    cycle_cv_limit_pct: float = limits.VARIABLE_CYCLE_PCT
    length_error: float = 0.0  # the share by which a model's lengths and speeds may fall short

    def value(self, key: str, side: Sides = "both") -> float | None:
        return self.measures[key, side].value

    def under(self, key: str, limit: float, side: Sides = "both", strides: int | None = None) -> float | None:
        """The value, if it is surely under the limit."""
        measure = self.measures[key, side]
        top = measure.value if measure.ci_high is None else measure.ci_high
        return measure.value if top is not None and top < limit and _enough(measure.count, side, strides) else None

    def short_of(self, key: str, limit: float) -> float | None:
        """A length or speed, if it is under the limit even with its model's error."""
        return self.under(key, limit * (1 - self.length_error))

    def over(self, key: str, limit: float, strides: int | None = None) -> float | None:
        measure = self.measures[key, "both"]
        low = measure.value if measure.ci_low is None else measure.ci_low
        return measure.value if low is not None and low > limit and _enough(measure.count, "both", strides) else None

    def feet(self, key: str) -> list[float]:
        """The left's value and the right's, as far as they are known."""
        return [value for side in SIDES if (value := self.value(key, side)) is not None]


def _enough(count: int | None, side: Sides, needed: int | None) -> bool:
    return count is None or count >= (needed or (MIN_STRIDES_OF_BOTH if side == "both" else MIN_STRIDES))


Rule = Callable[[Evidence], Finding | None]


def find_patterns(measures: Measures, person: Person, report: Report) -> list[Finding]:
    evidence = Evidence(measures, person)
    if report.setup == "lower_back":
        evidence = replace(evidence, cycle_cv_limit_pct=limits.VARIABLE_TRUNK_CYCLE_PCT)
    if report.setup != "feet" and report.pendulum:
        error = limits.CALIBRATED_LENGTH_ERROR if report.pendulum.calibrated else limits.UNCALIBRATED_LENGTH_ERROR
        evidence = replace(evidence, length_error=error)
    # Everyday walking is slower and more varied than a test's, in healthy people too.
    of_a_test = () if report.protocol == "daily_life" else (_high_variability, _fatigue, _slow_speed)
    return apply_rules((*RULES_FOR_MEANS, _flat_footfall, *of_a_test), evidence)


def up_and_go_findings(measures: Measures) -> list[Finding]:
    """The test's 3 m are too short for the other patterns, so its time is all that is judged."""
    key, limit_s = "tug_time_s", limits.SLOW_UP_AND_GO_S
    if (key, "both") not in measures or (time_s := measures[key, "both"].value) is None or time_s <= limit_s:
        return []
    message = f"Timed Up and Go is slow: {against(key, time_s, limit_s)}."
    return [Finding("slow_up_and_go", graded(time_s, 20, 30), message, key, time_s, limit_s, BARRY)]


def apply_rules(rules: tuple[Rule, ...], evidence: Evidence) -> list[Finding]:
    return [finding for rule in rules if (finding := rule(evidence))]


def _short_strides(evidence: Evidence) -> Finding | None:
    key, limit_m = "stride_length_m", short_stride_m(evidence.person)
    if (length_m := evidence.short_of(key, limit_m)) is None:
        return None
    whose = "for this height" if evidence.person.height_m else "for an adult of unknown height"
    message = f"Strides are short: {against(key, length_m, limit_m)} {whose}."
    return Finding("short_strides", graded(1 - length_m / limit_m, 0.15, 0.4), message, key, length_m, limit_m, TUNCA)


def _magnetic_feet(evidence: Evidence) -> Finding | None:
    key, limit, limit_m = "stance_ratio", limits.MAGNETIC_STANCE_RATIO, limits.MAGNETIC_CLEARANCE_M
    stance, clearance_m = evidence.over(key, limit), evidence.under("max_clearance_m", limit_m)
    # One long stance beside a usual one is a limp.
    if stance is None or clearance_m is None or min(evidence.feet(key), default=stance) <= limit:
        return None
    message = (
        f"The feet stay long on the ground and lift little: the stance ratio is {against(key, stance, limit)}, "
        f"and the clearance {against('max_clearance_m', clearance_m, limit_m)}."
    )
    return Finding("magnetic_feet", graded(stance, 0.7, 0.76), message, key, stance, limit, TUNCA)


def _asymmetry(evidence: Evidence) -> Finding | None:
    found = apply_rules((_stance_asymmetry, _clearance_asymmetry), evidence)
    return max(found, key=lambda finding: SEVERITIES.index(finding.severity), default=None)


def _stance_asymmetry(evidence: Evidence) -> Finding | None:
    key, limit = "stance_asymmetry", limits.ASYMMETRIC_STANCE_DIFFERENCE
    if (difference := evidence.over(key, limit, MIN_STRIDES)) is None:
        return None
    left, right = map(CATALOGUE["stance_ratio"].format, evidence.feet("stance_ratio"))
    message = (
        f"The stance ratio is {left} on the left and {right} on the right: "
        f"a difference of {against(key, difference, limit)}."
    )
    return Finding("asymmetry", graded(difference, 0.09, 0.14), message, key, difference, limit, TUNCA)


def _clearance_asymmetry(evidence: Evidence) -> Finding | None:
    key, feet_m = "clearance_asymmetry", evidence.feet("max_clearance_m")
    if len(feet_m) < len(SIDES):
        return None
    (low_m, lower), (high_m, higher) = sorted(zip(feet_m, SIDES, strict=True))
    lifts_little = evidence.under("max_clearance_m", limits.MAGNETIC_CLEARANCE_M, lower) is not None
    limit = limits.ASYMMETRIC_CLEARANCE_RATIO if lifts_little else limits.ASYMMETRIC_HIGH_CLEARANCE_RATIO
    ratio = evidence.over(key, limit, MIN_STRIDES)
    if ratio is None or high_m - low_m < limits.MIN_CLEARANCE_DIFFERENCE_M:
        return None
    low, high = map(CATALOGUE["max_clearance_m"].format, (low_m, high_m))
    message = f"The {lower} foot lifts {low} and the {higher} {high}: a ratio of {against(key, ratio, limit)}."
    source = TUNCA if lifts_little else HEALTHY
    return Finding("asymmetry", graded(ratio / limit, 1.25, 1.7), message, key, ratio, limit, source, lower)


def _slow_turning(evidence: Evidence) -> Finding | None:
    key, limit = "turn_rate_deg_s", limits.SLOW_TURN_DEG_S
    turns = evidence.measures[key, "both"]
    if (rate := turns.value) is None:
        return None
    margin = ONE_SIDED_95 * max(turns.sd or 0, MIN_TURN_CV * rate) / math.sqrt(turns.count) if turns.count else 0
    if rate + margin >= limit:
        return None
    message = f"About-turns are slow: {against(key, rate, limit)}."
    return Finding("slow_turning", graded(1 - rate / limit, 0.25, 0.5), message, key, rate, limit, TUNCA)


def _compensating_cadence(evidence: Evidence) -> Finding | None:
    key, limit = "cadence_steps_min", limits.COMPENSATING_CADENCE_STEPS_MIN
    if (cadence := evidence.over(key, limit)) is None or not _short_strides(evidence):
        return None
    message = f"Quick steps make up for the short strides: {against(key, cadence, limit)} for strides this short."
    return Finding("compensating_cadence", graded(cadence, 125, 140), message, key, cadence, limit, TUNCA)


def _flat_footfall(evidence: Evidence) -> Finding | None:
    key, limit = "contact_angle_deg", limits.FLAT_CONTACT_DEG
    flat = {side: angle for side in SIDES if (angle := evidence.under(key, limit, side)) is not None}
    if not flat:
        return None
    side: Sides = "both" if len(flat) == len(SIDES) else next(iter(flat))
    angle = evidence.value(key, side) or 0.0
    who = "Both feet land" if side == "both" else f"The {side} foot lands"
    how = "toes first" if angle < -limit else "flat, with little or no heel strike"
    message = f"{who} {how}: the contact angle is {against(key, angle, limit)}."
    return Finding("flat_footfall", graded(limit - angle, 3, 10), message, key, angle, limit, HEALTHY, side)


def _high_variability(evidence: Evidence) -> Finding | None:
    candidates = [("cycle_time_cv_pct", evidence.cycle_cv_limit_pct, "time")]
    # The pendulum's lengths vary by about 5 % in steady walking.
    if not evidence.length_error and (evidence.measures["stride_length_m", "both"].sd or 0) > limits.VARIABLE_LENGTH_M:
        candidates.append(("stride_length_cv_pct", limits.VARIABLE_LENGTH_PCT, "length"))
    high = [(cv / limit, cv, key, limit, what) for key, limit, what in candidates if (cv := evidence.over(key, limit))]
    if not high:
        return None
    times, cv, key, limit, what = max(high)
    message = f"Strides vary much in {what}: by {against(key, cv, limit)}."
    return Finding("high_variability", graded(times, 1.75, 2.75), message, key, cv, limit, RAVI)


def _fatigue(evidence: Evidence) -> Finding | None:
    limit = limits.FATIGUE_PCT
    for key, what in (("speed_drift_pct", "Speed falls"), ("stride_length_drift_pct", "Strides shrink")):
        if (change := evidence.under(key, limit, strides=MIN_STRIDES_FOR_FATIGUE)) is not None:
            message = f"{what} from the start of the walk to its end: a change of {against(key, change, limit)}."
            return Finding("fatigue", graded(-change, 20, 35), message, key, change, limit, PERERA)
    return None


def _slow_speed(evidence: Evidence) -> Finding | None:
    key, norm = "speed_m_s", speed_norm(evidence.person)
    if norm is None or (speed := evidence.short_of(key, norm.low)) is None:
        return None
    whose = "age and sex" if evidence.person.sex else "age"
    message = f"Walking is slow: {against(key, speed, norm.low)} for this {whose}."
    source = f"Limit set from {norm.source}"
    return Finding("slow_speed", graded(1 - speed / norm.low, 0.2, 0.45), message, key, speed, norm.low, source)


def against(key: str, value: float, limit: float) -> str:
    shown, bound = CATALOGUE[key].format(value), CATALOGUE[key].format(limit)
    return f"{shown}, {'just ' if shown == bound else ''}{'under' if value < limit else 'over'} the limit of {bound}"


def graded(value: float, moderate: float, severe: float) -> Severity:
    return "severe" if value >= severe else "moderate" if value >= moderate else "mild"


RULES_FOR_MEANS: tuple[Rule, ...] = (_short_strides, _magnetic_feet, _asymmetry, _slow_turning, _compensating_cadence)
