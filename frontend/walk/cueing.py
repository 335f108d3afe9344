"""A walk's cued stretches against its uncued ones, in words first."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from analysis.clinical.cue_effect import COMPARED, MIN_STRIDES_A_SIDE
from analysis.clinical.cueing import ON_BEAT_PCT
from analysis.clinical.difference import Difference
from analysis.clinical.summary import MIN_STRIDES_FOR_VARIABILITY
from analysis.cues import SETTLING_S, Cue
from analysis.report import Beat
from frontend import wording
from frontend.compare.differences import Row
from frontend.metrics import Measured
from frontend.walk.figures import Figures, figures
from frontend.wording import counted
from gaitweb.results.models import Analysis, Measure

MAX_CUES_NAMED = 6
# A mean cadence this close to the tempo is called the same.
SAME_TEMPO_PCT = 1.0
# Of the cued strides, the shares that are on the beat in a walker who keeps to it, and who does so in part.
KEPT_PCT, PARTLY_KEPT_PCT = 80, 50

METHOD = (
    f"Strides that span a start, stop or change of the metronome, or begin within {SETTLING_S:.0f} s after one, are in "
    "neither part. Gait also changes within a walk without any cue, so trust only a difference that recurs on other "
    "days. Findings, trends, baselines and site figures use only the uncued strides."
)


@dataclass(frozen=True)
class Compared:
    """`row` runs from uncued to cued. The counts are of strides."""

    row: Row
    uncued: int | None
    cued: int | None

    @property
    def words(self) -> str:
        if self.row.difference:
            return self.row.words
        least = MIN_STRIDES_FOR_VARIABILITY if self.row.metric.group == "variability" else MIN_STRIDES_A_SIDE
        return f"Too few strides: it takes {least} of each"


@dataclass(frozen=True)
class CueSection:
    heard: str
    answer: str
    beat: str
    counts: str
    rows: list[Compared]
    measured: dict[str, Measured]  # with the cue
    method: str = METHOD

    @property
    def outcome(self) -> Figures | None:
        return figures(self.measured.values(), "outcome")


def cues_of(analysis: Analysis) -> list[Cue]:
    return [Cue(**each) for each in cueing["cues"]] if (cueing := analysis.parts.get("cueing")) else []


def cue_section(analysis: Analysis, own: Mapping[str, Measured]) -> CueSection | None:
    """`own` is what was measured without the cue."""
    if not (cueing := analysis.parts.get("cueing")):
        return None
    cued = {key: replace(each, sides={}) for key, each in own.items()}
    for measure in cueing["metrics"]:
        if measure["key"] in cued:
            cued[measure["key"]].sides[measure["side"]] = Measure(**measure)
    effects = {each["key"]: each for each in cueing["differences"]}
    rows = [_compared(own[key], cued[key], effects.get(key)) for key in COMPARED if own[key].values or cued[key].values]
    without, with_cue, neither = (cueing[f"{name}_strides"] for name in ("uncued", "cued", "settling"))
    return CueSection(
        heard=_heard(cues_of(analysis)),
        answer=_answer([each.row for each in rows], without, with_cue),
        beat=_beat(Beat(**cueing["beat"])) if cueing["beat"] else "",
        counts=f"Steady strides: {without:,} uncued, {with_cue:,} cued, and {neither:,} in neither part."
        + _distance(cued["distance_m"]),
        rows=rows,
        measured=cued,
    )


def _compared(own: Measured, cued: Measured, effect: Mapping[str, float] | None) -> Compared:
    a, b = own.values.get("both"), cued.values.get("both")
    difference = None
    if effect and a is not None and b is not None:
        difference = Difference(own.metric, a, b, effect["ci_high"] - effect["value"], over_days=False)
    counts = (each.sides["both"].count if each.values.get("both") else None for each in (own, cued))
    return Compared(Row(own.metric, a, b, difference, True, own.uncalibrated), *counts)


def _heard(cues: list[Cue]) -> str:
    if len(cues) > MAX_CUES_NAMED:
        in_all = wording.duration(sum(cue.end_s - cue.start_s for cue in cues))
        return f"A metronome sounded {len(cues):,} times, {in_all} in all."
    named = (f"at {cue.steps_min:.0f} steps/min from {cue.start_s:.0f} to {cue.end_s:.0f} s" for cue in cues)
    return f"A metronome sounded {wording.listed(list(named))}."


def _distance(measured: Measured) -> str:
    if not measured.values:
        return ""
    covered = wording.quantity(measured.metric, measured.values["both"]) + ", uncalibrated" * measured.uncalibrated
    return f" The whole walk covered {covered}."


def _answer(rows: list[Row], uncued: int, cued: int) -> str:
    judged = [(row, row.difference) for row in rows if row.difference]
    if not judged:
        if not uncued and cued:
            return "All the steady walking was cued, so there is nothing to compare it with."
        return (
            f"Too few steady strides to compare: {counted(uncued, 'stride')} without the cue and {cued:,} with it. "
            f"It takes {MIN_STRIDES_A_SIDE} of each."
        )
    clear = [
        f"{row.name} was {_amount(row, abs(found.value))} {row.direction}"
        + (" (short of meaningful)" if found.verdict == "small" else "")
        for row, found in judged
        if found.verdict in ("meaningful", "small", "distinct")
    ]
    return (
        f"With the cue, {wording.listed(clear)}."
        if clear
        else "No difference with the cue stands out from the uncertainty."
    )


def _amount(row: Row, size: float) -> str:
    return (
        f"{wording.number(row.metric, size)} points" if row.metric.unit == "%" else wording.quantity(row.metric, size)
    )


def _beat(beat: Beat) -> str:
    kept = (
        "kept to" if beat.on_beat_pct >= KEPT_PCT else "partly kept to" if beat.on_beat_pct >= PARTLY_KEPT_PCT else ""
    )
    off = f"{abs(beat.ahead_pct):.0f} % {'quicker' if beat.ahead_pct > 0 else 'slower'} than"
    return (
        f"The patient {kept or 'did not keep to'} the beat: {beat.on_beat_pct:.0f} % of the cued strides were within "
        f"{ON_BEAT_PCT:.0f} % of its tempo, and the mean cadence was "
        f"{f'within {SAME_TEMPO_PCT:.0f} % of' if abs(beat.ahead_pct) < SAME_TEMPO_PCT else off} it."
    )
