"""The report on one analysis of one walk."""

from collections.abc import Mapping, Sequence
from copy import copy

from django.utils.text import capfirst

from frontend import overview, wording
from frontend.metrics import Measured, measured_in
from frontend.patient.history import History
from frontend.pdf import change, common, exclusions, setup_sections, tables
from frontend.pdf.blocks import Block, Cell, Column, Document, Facts, Note, Notice, Paragraph, Rows, Section
from frontend.pdf.common import byline, one_line
from frontend.pdf.cueing import comparison
from frontend.pdf.walk_figures import profile_figures, stride_figures
from frontend.walk.baseline import baseline_walks
from frontend.walk.cueing import cue_section
from frontend.walk.figures import figures
from frontend.walk.findings import other_warnings, with_evidence
from frontend.walk.kinds import Kinds, kinds_section
from frontend.walk.lengths import lengths_of
from frontend.walk.measures import Measures, has_means, measures_section
from frontend.walk.quality import Quality, quality_section, worst
from frontend.walk.quantities import known_strides
from frontend.wording import counted, when
from gaitweb.care import reviews
from gaitweb.care.changes import changes_of, kind_of
from gaitweb.care.evidence import is_cued, is_measured, is_only_cued, is_usable
from gaitweb.care.notes import notes_on_walk
from gaitweb.clinic.models import User
from gaitweb.results.models import Analysis, Session

MAX_UPLOAD_NOTE_LINES = 40

_FINDING_COLUMNS = (Column("Severity", 11), Column("Finding", 47), Column("Evidence", 20), Column("Verdict", 24))
_QUALITY_COLUMNS = (
    Column("Sensor", 13),
    Column("Quality", 48),
    Column("Rate, Hz", 9, "right"),
    Column("Gaps", 7, "right"),
    Column("Time lost, s", 11, "right"),
    Column("Spoilt steps, %", 14, "right"),
)


def walk_report(who: User, session: Session, analysis: Analysis) -> Document:
    patient, zone = session.patient, session.patient.zone
    # What reads a walk's current analysis has to read the one that is printed.
    walk = copy(session)
    walk.analysis = analysis
    every = measured_in(analysis)
    strides, stride_metrics = known_strides(analysis, every)
    kinds = kinds_section(strides)
    cueing = cue_section(analysis, every)
    tabled = cueing.measured if cueing and is_only_cued(walk) else every
    measures = measures_section(tabled.values(), (), freezes_apart=analysis.parts.get("freezing") is not None)
    quality = quality_section(analysis.parts.get("sensors", ()))
    # Trends and baselines do not use an earlier analysis.
    current = session.analysis_id == analysis.pk
    findings = _findings(walk, analysis, every, kinds) + comparison(cueing)
    outcome = _outcome(analysis, cueing.measured if cueing else every, cued=bool(cueing))
    blocks = [
        _facts(walk, analysis, kinds, worst(quality)),
        *_standing(session, analysis),
        *_lengths(analysis),
        *(outcome + findings if analysis.protocol == Session.Protocol.TUG else findings + outcome),
        *setup_sections.timeline(analysis, every),
        *(_changes(who, walk) if current else []),
        *exclusions.of_walk(session, analysis),
        *_notes(walk),
        *(_measures(walk, measures) if strides or has_means(analysis) else []),
        *profile_figures(analysis, baseline_walks(who, session) if current else []),
        *setup_sections.joint_angles(analysis, every),
        *stride_figures(analysis, strides, stride_metrics),
        *_left_out(kinds),
        *_quality(quality),
        *common.method_section([analysis], zone, [row.metric for row in measures.rows]),
    ]
    reference = f"Walk {session.pk}, analysis {analysis.version}, algorithm version {analysis.algorithm_version}."
    return common.document(who, patient, f"Walk of {wording.day(walk.recorded_at, zone)}", reference, blocks)


def _facts(walk: Session, analysis: Analysis, kinds: Kinds, signal: Quality | None) -> Facts:
    time = "Recorded (an estimate)" if walk.recorded_at_estimated else "Recorded"
    facts = {
        time: when(walk.recorded_at, walk.patient.zone),
        "Protocol": analysis.get_protocol_display(),
        "Medication": walk.get_medication_state_display(),
        "Dose": wording.since_dose(walk),
        "Cue": "Cued walk" if is_only_cued(walk) else "Partly cued" * is_cued(walk),
        "Walking aid": one_line(walk.walking_aid),
        "Sensors": wording.sensors(analysis.parts["placements"]),
        "Duration": wording.duration(analysis.duration_s),
        "Signal": signal and ("A sensor left out" if signal.word == "Left out" else signal.word),
        "Uncued strides used" if is_cued(walk) else "Strides used": f"{kinds.steady:,} of {kinds.total:,}"
        if kinds.total
        else "",
        "Suspected freezes": "None" if kinds.total and analysis.parts.get("freezing") == [] else "",
    }
    return Facts([(label, value) for label, value in facts.items() if value])


def _lengths(analysis: Analysis) -> list[Block]:
    lengths = lengths_of(analysis)
    return [Notice(lengths.title, lengths.text)] if lengths else []


def _standing(session: Session, analysis: Analysis) -> list[Block]:
    """Whether these are the walk's latest numbers, and who has signed them."""
    zone, blocks = session.patient.zone, list[Block]()
    if session.analysis_id != analysis.pk:
        text = f"This is analysis {analysis.version}, kept as it was seen. Trends and alerts no longer use its numbers."
        blocks.append(Notice("Superseded.", text, "attention"))
    elif session.status != Session.Status.DONE:
        state = "has failed" if session.status == Session.Status.FAILED else "is under way"
        blocks.append(Notice("May be out of date.", f"A new analysis of this walk {state}.", "attention"))
    every = reviews.sign_offs(session)
    if signed := [each for each in every if each.analysis == analysis]:
        later = "".join(
            f" After that: {each.get_kind_display().lower()} by {byline(each.author, each.created_at, zone)}."
            for each in reviews.corrections_after(session, signed)
        )
        return [
            *blocks,
            Notice("Signed off", f"by {common.signatures(signed, zone)}.{later}", "plain" if later else "done"),
        ]
    others = (
        f" Analysis {each.analysis.version} was signed off by {common.signatures([each], zone)}." for each in every
    )
    return [*blocks, Notice("Not signed off.", "No clinician has signed these numbers." + "".join(others))]


def _findings(walk: Session, analysis: Analysis, every: Mapping[str, Measured], kinds: Kinds) -> list[Block]:
    verdicts, rows = reviews.standing_verdicts([analysis]), []
    for finding, evidence, _ in with_evidence(overview.findings(walk), every, {}, ()):
        judged = Cell(after="None given")
        if verdict := verdicts.get(finding.pk):
            said = filter(
                None, [byline(verdict.author, verdict.created_at, walk.patient.zone), one_line(verdict.comment)]
            )
            judged = Cell("Confirmed" if verdict.confirmed else "Dismissed", "\n".join(said), strong=True)
        what = Cell(wording.code_in_words(finding.code), f"{finding.message} ({finding.source})", strong=True)
        shown = Cell(evidence.value, f"{evidence.label}\nLimit {evidence.limit}", strong=True) if evidence else Cell()
        # Red asks for attention, which a dismissed finding no longer needs.
        dismissed = verdict and not verdict.confirmed
        severity = Cell(after=finding.severity.capitalize()) if dismissed else Cell(severity=finding.severity)
        rows.append([severity, what, shown, judged])
    blocks: list[Block] = [Section("Findings", "To support a clinician's judgement, not a diagnosis.")]
    blocks.append(Rows(_FINDING_COLUMNS, rows) if rows else Paragraph(_why_no_findings(walk, analysis, kinds)))
    if warnings := [each["message"] for each in other_warnings(analysis)]:
        blocks += [Section("Warnings about this recording"), *(Paragraph(one_line(each)) for each in warnings)]
    return blocks


def _why_no_findings(walk: Session, analysis: Analysis, kinds: Kinds) -> str:
    if analysis.setup == "legs":
        return "These sensors give no strides, so the gait could not be judged."
    if not has_means(analysis) and not analysis.summary.get("tug_time_s") and not is_only_cued(walk):
        return f"No {'steady ' if kinds.total else ''}walking was found, so nothing could be judged."
    if unjudged := overview.unjudged(walk):
        return f"{unjudged}. This walk neither shows a pattern nor rules one out."
    return "None of the patterns that Gaitweb looks for was found."


def _outcome(analysis: Analysis, every: Mapping[str, Measured], *, cued: bool) -> list[Block]:
    outcome = figures(every.values(), "outcome")
    if not outcome:
        return []
    known = [
        (
            each.metric.label + ", uncalibrated" * each.uncalibrated,
            wording.quantity(each.metric, each.value) + (f" ({each.interval})" if each.interval else ""),
        )
        for each in outcome.known
    ]
    said = " ".join([*([] if known else ["No outcome."]), *map(capfirst, outcome.reasons)])
    reasons = [Paragraph(said)] if said else []
    title = f"Outcome: {analysis.get_protocol_display()}" + ", with a cue" * cued
    lead = "Not comparable with an uncued test, and in no trend." * (cued and bool(known))
    return [Section(title, lead), *([Facts(known)] if known else []), *reasons]


def _changes(who: User, walk: Session) -> list[Block]:
    if not (is_measured(walk) and is_usable(walk)) or is_only_cued(walk):
        return []
    patient, history = walk.patient, History(who, walk.patient, until=walk.recorded_at)
    found = changes_of(patient, [each for each in history.walks if kind_of(each) == kind_of(walk)])
    events = list(patient.events.filter(day__lte=walk.recorded_at.astimezone(patient.zone).date()))
    blocks = [*change.statements(history, found, events), *change.baseline_reset(history)]
    lead = "Of like walks, up to and with this one. One walk is never a change."
    return [Section("Change since baseline", lead), *blocks] if blocks else []


def _measures(walk: Session, measures: Measures) -> list[Block]:
    if not measures.groups:
        return []
    unjudged = overview.unjudged(walk)
    lead = "Of steady strides, with 95% confidence intervals." + (f" {unjudged}." if unjudged else "")
    withheld = [
        Paragraph(f"Not measured: {', '.join(labels)}. {capfirst(reason).rstrip('.') or 'No reason is known'}.", True)
        for reason, labels in measures.withheld.items()
    ]
    title = "Measures" + (", with the cue" if is_only_cued(walk) else ", without the cue" * is_cued(walk))
    return [Section(title, lead), tables.measures_table(measures, not unjudged), *withheld]


def _left_out(kinds: Kinds) -> list[Block]:
    if not kinds.excluded:
        return []
    columns = [Column("Reason", 4), *(Column(label, 1, "right", side or "") for side, label in kinds.columns)]
    rows = [[Cell(capfirst(why)), *(Cell(f"{count:,}") for count in counts)] for why, counts in kinds.reasons]
    lead = f"{kinds.excluded:,} of {counted(kinds.total, 'stride')}."
    return [Section("Strides left out of the means", lead), Rows(columns, rows)]


def _quality(sensors: Sequence[Quality]) -> list[Block]:
    rows = [
        [
            Cell(wording.code_in_words(each.sensor["placement"]), "No gyroscope" if each.lacks_gyroscope else ""),
            Cell(f"{each.word}.", after=each.meaning, strong=True, attention=each.attention),
            Cell(wording.fixed(each.sensor["rate_hz"], 1)),
            Cell(wording.fixed(each.sensor["gaps"], 0)),
            Cell(wording.fixed(each.sensor["lost_s"], 1)),
            Cell(wording.fixed(each.spoilt_pct, 0)),
        ]
        for each in sensors
    ]
    count = len(_QUALITY_COLUMNS) - all(each.spoilt_pct is None for each in sensors)
    return [Section("Signal quality"), Rows(_QUALITY_COLUMNS[:count], [row[:count] for row in rows])] if rows else []


def _notes(walk: Session) -> list[Block]:
    blocks = common.notes_section(notes_on_walk(walk), walk.patient.zone)
    if not walk.note:
        return blocks
    text, _ = common.fitted(walk.note, MAX_UPLOAD_NOTE_LINES)
    return [*(blocks or [Section("Notes")]), Note("Sent with the recording", text)]
