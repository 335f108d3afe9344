"""The report on a period of one patient."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, tzinfo
from typing import get_args
from uuid import UUID

from django.db.models import QuerySet

from analysis.clinical.catalogue import CATALOGUE, Metric
from analysis.report import Severity
from frontend import overview, wording
from frontend.metrics import KEY_METRICS, measured_in
from frontend.patient.history import History
from frontend.patient.trends import at_a_glance, known_metrics
from frontend.pdf import change, common, exclusions, tables
from frontend.pdf.blocks import Block, Cell, Column, Document, Facts, Notice, Paragraph, Rows, Section
from frontend.pdf.common import one_line
from frontend.pdf.trend_figures import Calendar, trend_figures
from frontend.walk.measures import measures_section
from frontend.wording import counted, day_in_words, days_in_words, when
from gaitweb.care import reviews
from gaitweb.care.alerts.concerns import titled
from gaitweb.care.changes import WalkKind, changes_of, kind_of
from gaitweb.care.events import events_of
from gaitweb.care.evidence import is_reliable, is_usable
from gaitweb.care.models import Event, SignOff, Verdict
from gaitweb.care.notes import notes_on_patient
from gaitweb.care.summaries.latest import standing
from gaitweb.clinic.models import Patient, User
from gaitweb.results.models import Finding, Session

# Over four years of three walks a day.
MAX_WALKS = 5000
# These keep a report to a few dozen pages. It says what they leave out.
MAX_LISTED_WALKS = 150
MAX_KINDS = 8
MAX_EVENTS = 100
# What fits beside a figure's title.
MAX_ASIDE_CHARACTERS = 32

_LISTED = [CATALOGUE[key] for key in KEY_METRICS[:3]]
_WALK_COLUMNS = (
    Column("Recorded", 14),
    Column("Walk", 16),
    *(Column(f"{metric.label}\n{metric.unit}", 12, "right") for metric in _LISTED),
    Column("", 1),
    Column("Findings and warnings", 36),
    Column("Signed off by", 22),
)
_FINDING_COLUMNS = (Column("At its worst", 11), Column("Finding", 49), Column("Seen", 22), Column("Verdicts", 18))
_EVENT_COLUMNS = (Column("No.", 5), Column("Day", 14), Column("Event", 14), Column("Description", 67))


def sessions_in(who: User, patient: Patient, first_day: date, last_day: date) -> QuerySet[Session]:
    return overview.sessions(who).filter(patient=patient, recorded_at__range=_bounds(first_day, last_day, patient.zone))


def period_report(who: User, patient: Patient, first_day: date, last_day: date) -> Document:
    zone, (start, end) = patient.zone, _bounds(first_day, last_day, patient.zone)
    sessions = list(sessions_in(who, patient, first_day, last_day).prefetch_related("analysis__findings"))
    # The walks before the period give the baseline.
    history = History(who, patient, until=end)
    measured = {walk.pk for walk in history.between(history.walks, first_day, last_day)}
    walks = [each for each in sessions if each.pk in measured]
    analyses = [each.analysis for each in sessions if each.analysis]
    verdicts, signed = reviews.standing_verdicts(analyses), _sign_offs(sessions)
    events = [event for event in events_of(patient) if event.day <= last_day]
    own_events = [event for event in events if event.day >= first_day]
    trends, drawn = _trends(history, walks, Calendar(first_day, last_day, zone, own_events[-MAX_EVENTS:]))
    latest, listed = _latest(history, walks)
    blocks = [
        _facts(patient, sessions, walks),
        *_standing(sessions, signed, zone),
        *_changes(history, walks, events, start),
        *_findings(sessions, verdicts, zone),
        *trends,
        *_events(own_events),
        *change.on_against_off(history, first_day),
        *latest,
        *common.notes_section(notes_on_patient(patient, (start, end)), zone, name_walks=True),
        *exclusions.of_walks(sessions, zone),
        *_list(sessions, verdicts, signed, zone),
        *common.method_section(analyses, zone, [*drawn, *listed]),
    ]
    return common.document(
        who, patient, f"Gait, {days_in_words(first_day, last_day)}", f"Patient {patient.pk}.", blocks
    )


def _bounds(first_day: date, last_day: date, zone: tzinfo) -> tuple[datetime, datetime]:
    return datetime.combine(first_day, time.min, zone), datetime.combine(last_day, time.max.replace(fold=1), zone)


def _sign_offs(sessions: Sequence[Session]) -> dict[UUID | None, list[SignOff]]:
    signed = defaultdict[UUID | None, list[SignOff]](list)
    for each in SignOff.objects.filter(analysis__in=[walk.analysis_id for walk in sessions]).select_related("author"):
        signed[each.analysis_id].append(each)
    return dict(signed)


def _facts(patient: Patient, sessions: Sequence[Session], walks: Sequence[Session]) -> Facts:
    statuses = Counter(each.status for each in sessions)
    facts = {
        "Walks measured": len(walks),
        "Days with a walk": len({walk.recorded_at.astimezone(patient.zone).date() for walk in walks}),
        "Too short or poor to judge": sum(not is_reliable(walk) for walk in walks) or None,
        "Failed uploads": statuses[Session.Status.FAILED] or None,
        "Being analysed": statuses[Session.Status.QUEUED] + statuses[Session.Status.PROCESSING] or None,
        "Medication on record today": one_line(patient.medication) or None,
    }
    return Facts([(label, str(value)) for label, value in facts.items() if value is not None])


def _standing(sessions: Sequence[Session], signed: Mapping[UUID | None, list[SignOff]], zone: tzinfo) -> list[Block]:
    analysed = [each for each in sessions if each.analysis]
    last = next((each for each in analysed if each.analysis_id in signed), None)
    if last is None:
        return [Notice("Not signed off.", "No walk of this period is signed off as it stands now.")] if analysed else []
    title = f"{len(signed):,} of {counted(len(analysed), 'walk')} signed off."
    text = (
        f"The latest is that of {when(last.recorded_at, zone)}, by {common.signatures(signed[last.analysis_id], zone)}."
    )
    return [Notice(title, text, "done" if len(signed) == len(analysed) else "plain")]


def _changes(history: History, walks: Sequence[Session], events: Sequence[Event], start: datetime) -> list[Block]:
    if not walks:
        return [Notice("No walk was measured in this period.", "Nothing can be said of the patient's gait in it.")]
    # A kind whose last judged walk is older than the period says nothing about it.
    found = [each for each in changes_of(history.patient, history.walks) if each.walks[-1].recorded_at >= start]
    said = change.statements(history, found, events) or [Paragraph("No walk of this period could be judged.")]
    lead = "At the end of the period, for each kind of walk."
    return [Section("Change since baseline", lead), *said, *change.baseline_reset(history)]


def _findings(sessions: Sequence[Session], verdicts: Mapping[UUID, Verdict], zone: tzinfo) -> list[Block]:
    by_pattern: dict[tuple[str, str], list[tuple[Session, Finding]]] = defaultdict(list)
    for walk in sessions:
        for finding in overview.findings(walk):
            by_pattern[finding.code, walk.medication_state].append((walk, finding))
    if not by_pattern:
        judged = sum(is_usable(walk) for walk in sessions)
        none = Paragraph(f"None, in {counted(judged, 'walk')} that could be judged.")
        return [Section("Findings"), none] if judged else []
    ranks, rows = get_args(Severity), []
    for (code, state), seen in by_pattern.items():
        (last_walk, last), first_walk = seen[0], seen[-1][0]
        given = Counter(_verdict(finding, verdicts) or "without a verdict" for _, finding in seen)
        span = days_in_words(*(walk.recorded_at.astimezone(zone).date() for walk in (first_walk, last_walk)))
        rows.append(
            [
                Cell(severity=max((finding.severity for _, finding in seen), key=ranks.index)),
                Cell(titled(wording.code_in_words(code), state), f"Last: {last.message}", strong=True),
                Cell(f"In {counted(len({walk.pk for walk, _ in seen}), 'walk')}", span),
                Cell("\n".join(f"{count:,} {words}" for words, count in sorted(given.items()))),
            ]
        )
    rows.sort(key=lambda row: -ranks.index(row[0].severity))
    return [Section("Findings", "To support a clinician's judgement, not a diagnosis."), Rows(_FINDING_COLUMNS, rows)]


def _verdict(finding: Finding, verdicts: Mapping[UUID, Verdict]) -> str:
    verdict = verdicts.get(finding.pk)
    return "" if verdict is None else "confirmed" if verdict.confirmed else "dismissed"


def _trends(history: History, walks: Sequence[Session], calendar: Calendar) -> tuple[list[Block], list[Metric]]:
    """With the metrics drawn. On and off medication share their figures, each with a line and a baseline of its own."""
    groups: dict[WalkKind, list[Session]] = defaultdict(list)
    for walk in walks:
        groups[kind_of(walk)._replace(medication_state="")].append(walk)
    # One walk is no trend, and is in the list of walks.
    ranked = sorted((each for each in groups.items() if len(each[1]) > 1), key=lambda each: -len(each[1]))
    limits = {limit.key: limit for limit in history.patient.limits.all()}
    blocks, drawn = list[Block](), list[Metric]()
    for group, own in ranked[:MAX_KINDS]:
        known = known_metrics(own)
        evidence = [*limits, *(finding.metric for walk in own for finding in overview.findings(walk))]
        keys = at_a_glance(known, evidence)
        alike = [walk for walk in history.walks if kind_of(walk)._replace(medication_state="") == group]
        metrics = [known[key] for key in keys]
        figures = trend_figures(own, metrics, changes_of(history.patient, alike, keys), limits, calendar)
        label = history.label(group, with_medication=False)
        # A figure may fall on another page than its heading.
        for plot in figures.plots if len(ranked) > 1 else ():
            plot.aside = one_line(label, MAX_ASIDE_CHARACTERS)
        if figures.plots:
            blocks += [Section("Trends", f"{one_line(label)}: {counted(len(own), 'walk')}."), figures]
            drawn += metrics
    if rest := sum(len(own) for _, own in ranked[MAX_KINDS:]):
        blocks.append(Paragraph(f"Not drawn, for lack of room: {counted(rest, 'walk')} of rarer kinds.", True))
    return blocks, drawn


def _events(events: Sequence[Event]) -> list[Block]:
    rows = [
        [Cell(str(number)), Cell(day_in_words(e.day)), Cell(e.get_kind_display()), Cell(one_line(e.description))]
        for number, e in enumerate(events[-MAX_EVENTS:], 1)
    ]
    lead = f"The latest {len(rows)} of {len(events):,}." if len(rows) < len(events) else ""
    return [Section("Events", lead), Rows(_EVENT_COLUMNS, rows)] if rows else []


def _latest(history: History, walks: Sequence[Session]) -> tuple[list[Block], list[Metric]]:
    """The last walks that could be judged, on and off medication; and the metrics that they show."""
    blocks, shown = list[Block](), list[Metric]()
    for walk in standing(list(filter(is_reliable, walks))):
        assert walk.analysis is not None
        evidence = {finding.metric for finding in overview.findings(walk)}
        measures = measures_section(measured_in(walk.analysis).values(), evidence)
        if measures.leads:
            kind = one_line(history.label(kind_of(walk), with_medication=False))
            lead = f"{when(walk.recorded_at, history.zone)}. {kind}. With 95% confidence intervals."
            title = titled("Last walk judged", walk.medication_state)
            blocks += [Section(title, lead), tables.measures_table(measures, judged=True, leading_only=True)]
            shown += [row.metric for row in measures.rows]
    return blocks, shown


def _list(
    sessions: Sequence[Session],
    verdicts: Mapping[UUID, Verdict],
    signed: Mapping[UUID | None, list[SignOff]],
    zone: tzinfo,
) -> list[Block]:
    rows = []
    for walk in sessions[:MAX_LISTED_WALKS]:
        clock = wording.clock(walk.recorded_at, zone) + (", estimated" if walk.recorded_at_estimated else "")
        state = "" if walk.medication_state == "unknown" else wording.medication(walk.medication_state)
        signers = signed.get(walk.analysis_id)
        rows.append(
            [
                Cell(wording.day(walk.recorded_at, zone), clock),
                Cell(walk.get_protocol_display(), ", ".join(filter(None, [state, one_line(walk.walking_aid)]))),
                *(Cell(wording.number(metric, overview.value(walk, metric.key))) for metric in _LISTED),
                Cell(),
                _remarks(walk, verdicts),
                _signed(walk, signers, zone) if signers else Cell("Nobody" if walk.analysis else ""),
            ]
        )
    lead = "Newest first."
    if len(rows) < len(sessions):
        lead = f"The newest {len(rows)} of {len(sessions):,}. Reports on shorter periods list the others."
    return [Section("Walks", lead), Rows(_WALK_COLUMNS, rows)] if rows else []


def _signed(walk: Session, signers: Sequence[SignOff], zone: tzinfo) -> Cell:
    lines = [when(each.created_at, zone) for each in signers]
    lines += ["Corrected after that"] if reviews.corrections_after(walk, signers) else []
    return Cell(", ".join(one_line(each.author) for each in signers), "\n".join(lines))


def _remarks(walk: Session, verdicts: Mapping[UUID, Verdict]) -> Cell:
    if walk.analysis is None:
        failed = walk.status == Session.Status.FAILED
        return Cell("Failed", one_line(walk.error, 200)) if failed else Cell("Being analysed")
    found = [
        f"{wording.code_in_words(each.code)} ({', '.join(filter(None, [each.severity, _verdict(each, verdicts)]))})"
        for each in overview.findings(walk)
    ]
    codes = dict.fromkeys(wording.code_in_words(each["code"]).lower() for each in walk.analysis.warnings)
    remarks = [f"Warning: {', '.join(codes)}."] if codes else []
    if walk.status != Session.Status.DONE:
        remarks.append(
            "A new analysis has failed." if walk.status == Session.Status.FAILED else "Being analysed again."
        )
    nothing = overview.unjudged(walk) or ("None" if is_reliable(walk) else "No walking found")
    return Cell("\n".join(found) or nothing, " ".join(remarks))
