"""Each metric's difference between two sides, judged and put into words."""

from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from analysis.clinical.catalogue import CATALOGUE, Metric
from analysis.clinical.difference import MIN_DAYS_FOR_SD, Difference, Reading, judge_difference
from frontend import overview, wording
from frontend.compare.sides import Side
from frontend.patient.history import History
from frontend.wording import aid_in_words
from gaitweb.care.changes import kind_of
from gaitweb.care.evidence import is_usable, speaks_of
from gaitweb.results.models import Measure, Session
from gaitweb.results.scale import SCALED_METRICS, is_uncalibrated

# The day-to-day scatter of a single walk is taken from this many like walks, the nearest in time.
NEIGHBOURS = 30


@dataclass(frozen=True)
class Row:
    metric: Metric
    a: float | None
    b: float | None
    difference: Difference | None  # None unless both sides have the metric
    is_judged: bool
    uncalibrated: bool = False

    @property
    def name(self) -> str:
        return self.metric.in_a_sentence

    @property
    def size(self) -> str:
        return _signed(self.metric, self.difference.value) if self.difference else wording.UNKNOWN

    @property
    def interval(self) -> str:
        found = self.difference
        if not self.is_judged or found is None or found.margin is None:
            return ""
        return " to ".join(_signed(self.metric, found.value + way * found.margin) for way in (-1, 1))

    @property
    def is_meaningful(self) -> bool:
        return self.is_judged and self.difference is not None and self.difference.verdict == "meaningful"

    @property
    def needs_attention(self) -> bool:
        return self.is_meaningful and self.difference is not None and self.difference.is_worse is True

    @property
    def direction(self) -> str:
        return "higher" if self.difference and self.difference.value > 0 else "lower"

    @property
    def stands_out(self) -> bool:
        """Of the metrics that have no meaningful change, those with a norm are the ones that findings rest on."""
        found = self.difference
        return self.is_judged and found is not None and found.verdict == "distinct" and self.metric.norm is not None

    @property
    def way(self) -> str:
        is_worse = self.difference.is_worse if self.difference else None
        return self.direction if is_worse is None else "worse" if is_worse else "better"

    @property
    def words(self) -> str:
        found = self.difference
        if found is None:
            return f"Not measured in {'A' if self.a is None else 'B'}"
        if not self.is_judged:
            return "Not judged"
        way, decimals = self.direction, self.metric.decimals
        # Or "0.10, short of meaningful" would stand beside "meaningful from 0.1".
        is_close = round(abs(found.value), decimals) >= round(self.metric.smallest_change or 0, decimals)
        return {
            "meaningful": f"Meaningfully {self.way}",
            "small": f"{way.capitalize()}, {'just' if is_close else 'but'} short of meaningful",
            "distinct": f"{way.capitalize()}; importance unknown",
            "alike": "No meaningful difference",
            "uncertain": "Within the uncertainty",
            "unknown": "Uncertainty unknown",
        }[found.verdict]


def differences(history: History, a: Side, b: Side, keys: Iterable[str] = CATALOGUE) -> list[Row]:
    """For the metrics that either side has."""
    keys, comparable, walks = list(keys), why_not_judged(a, b) is None, a.walks + b.walks
    one_scale = not _differ_in_calibration(walks)
    brief = [side for side in (a, b) if len(set(map(history.day, side.walks))) < MIN_DAYS_FOR_SD]
    margins = _margins([walk for side in brief for walk in side.walks], keys)
    groups = [a.walks, b.walks, *(_neighbours(history, side, a, b) if side in brief else [] for side in (a, b))]
    dated = [[(history.day(walk), walk) for walk in own] for own in groups]
    rows = []
    for key in keys:
        # A walk's value that is no evidence is shown only where its side has no better one, and is then not judged.
        shown = {w for side in (a, b) if not any(speaks_of(each, key) for each in side.walks) for w in side.walks}
        of_a, of_b, like_a, like_b = (
            [
                Reading(day, value, margins.get((walk.analysis_id, key)))
                for day, walk in own
                if (value := overview.value(walk, key)) is not None and (walk in shown or speaks_of(walk, key))
            ]
            for own in dated
        )
        if of_a or of_b:
            # Against itself, a side that stands alone still gives its mean.
            found = judge_difference(CATALOGUE[key], of_a or of_b, of_b or of_a, like_a, like_b)
            means = found.a if of_a else None, found.b if of_b else None
            is_judged = comparable and not shown and (one_scale or key not in SCALED_METRICS)
            uncalibrated = any(is_uncalibrated(walk, key) for walk in walks)
            rows.append(Row(found.metric, *means, found if of_a and of_b else None, is_judged, uncalibrated))
    return rows


def why_not_judged(a: Side, b: Side) -> str | None:
    if set(a.walks) & set(b.walks):
        return "A and B have a walk in common. Choose two that do not overlap."
    if a.kind.setup != b.kind.setup or a.kind.protocol != b.kind.protocol:
        return "Different sensors or protocols give different numbers for the same gait."
    if not all(map(is_usable, a.walks + b.walks)):
        return "A walk that is too short, or whose signal is poor, is no evidence of a difference."
    return None


def unlike(a: Side, b: Side) -> list[str]:
    """The ways in which the two are not like with like."""
    names = {
        "sensors": lambda kind: wording.setup(kind.setup).lower(),
        "protocol": lambda kind: Session.Protocol(kind.protocol).label,
        "medication": lambda kind: kind.medication_state,
        "walking aid": lambda kind: aid_in_words(kind.walking_aid),
    }
    ways = [
        f"{what} (A: {name(a.kind)}; B: {name(b.kind)})" for what, name in names.items() if name(a.kind) != name(b.kind)
    ]
    if len({walk.analysis.algorithm_version for walk in a.walks + b.walks if walk.analysis}) > 1:
        ways.append("the version of the analysis")
    if _differ_in_calibration(a.walks + b.walks):
        ways.append("the calibration of lengths")
    return ways


def _differ_in_calibration(walks: list[Session]) -> bool:
    return {True, False} <= {walk.analysis.calibrated for walk in walks if walk.analysis}


def _neighbours(history: History, side: Side, a: Side, b: Side) -> list[Session]:
    """Without the walks being compared, whose difference must not pass for scatter."""
    compared = {*a.walks, *b.walks}
    others = [walk for walk in history.walks if walk not in compared and kind_of(walk) == side.kind and is_usable(walk)]
    return sorted(others, key=lambda walk: abs(walk.recorded_at - side.walks[0].recorded_at))[:NEIGHBOURS]


def _margins(walks: list[Session], keys: list[str]) -> dict[tuple[UUID | None, str], float]:
    measures = Measure.objects.filter(analysis__in=[walk.analysis_id for walk in walks], key__in=keys, side="both")
    return {
        (measure.analysis_id, measure.key): (measure.ci_high - measure.ci_low) / 2
        for measure in measures
        if measure.ci_low is not None and measure.ci_high is not None
    }


def _signed(metric: Metric, value: float) -> str:
    return ("+" if round(value, metric.decimals) > 0 else "") + wording.number(metric, value)
