"""What has changed, in the words of the patient's page."""

from collections.abc import Sequence
from datetime import date

from frontend import wording
from frontend.patient.headline import Statement, headline
from frontend.patient.history import History
from frontend.patient.medication import medication_section
from frontend.pdf.blocks import Block, Cell, Column, Judged, Paragraph, Rows, Section
from frontend.pdf.common import one_line
from frontend.wording import counted, day_in_words
from gaitweb.care.changes import MetricChange
from gaitweb.care.models import Baseline, Event

MAX_STATEMENTS = 12
MAX_EVENT_CHARACTERS = 160

_MEDICATION_COLUMNS = (
    Column("Measure", 24),
    Column("On", 9, "right"),
    Column("Off", 9, "right"),
    Column("Off \N{MINUS SIGN} on, 95% interval", 24, "right"),
    Column("", 3),
    Column("Judgement", 36),
)


def statements(history: History, changes: Sequence[MetricChange], events: Sequence[Event]) -> list[Block]:
    """A kind of walk that has nothing to compare yet is only named, unless it leads."""
    said = headline(history, changes, events)
    told = [*said["leading"], *(each for each in said["rest"] if each.status != "waiting")]
    blocks: list[Block] = [_statement(each) for each in told[:MAX_STATEMENTS]]
    if waiting := [one_line(each.kind) for each in said["rest"] if each.status == "waiting"][:MAX_STATEMENTS]:
        blocks.append(Paragraph(f"Too early to judge: {'; '.join(waiting)}.", True))
    if rest := len(said["leading"]) + len(said["rest"]) - len(told[:MAX_STATEMENTS]) - len(waiting):
        blocks.append(Paragraph(f"Not printed, for lack of room: {counted(rest, 'other kind')} of walk.", True))
    return blocks


def _statement(said: Statement) -> Judged:
    lines = [
        f"{event.get_kind_display()} on {day_in_words(event.day)}, {gap}"
        + (f": {one_line(event.description, MAX_EVENT_CHARACTERS)}" if event.description else ".")
        for event, gap in said.events
    ]
    return Judged(said.word, said.status == "declined", one_line(said.kind), said.sentence, lines, said.certainty)


def baseline_reset(history: History) -> list[Block]:
    reset: Baseline | None = history.patient.baselines.select_related("author").last()
    if reset is None:
        return []
    why = f" Reason: {one_line(reset.reason)}" if reset.reason else ""
    by = f"{one_line(reset.author)} on {wording.day(reset.created_at, history.zone)}"
    start = day_in_words(reset.first_day)
    return [Paragraph(f"The baseline was reset by {by} to start on {start}. Earlier walks are not judged.{why}", True)]


def on_against_off(history: History, first_day: date) -> list[Block]:
    """Unless its latest walk is older than `first_day`."""
    found = medication_section(history)
    if not found or max(history.day(walk) for name in ("on", "off") for walk in found[name]["side"].walks) < first_day:
        return []
    rows = []
    for row in found["rows"]:
        metric, within = row.metric, "" if row.difference and row.difference.over_days else ", within the walks"
        meaningful = metric.smallest_change and f"Meaningful from {metric.smallest_change} {metric.unit}"
        rows.append(
            [
                Cell(metric.label, after=metric.unit),
                *(Cell(wording.number(metric, value)) for value in (row.a, row.b)),
                Cell(row.size, row.interval and row.interval + within, strong=True),
                Cell(),
                Cell(
                    row.words + (" when off" if row.is_meaningful else ""),
                    meaningful or "No meaningful change is published",
                    strong=row.is_meaningful,
                    attention=row.needs_attention,
                ),
            ]
        )
    on, off = found["on"], found["off"]
    lead = f"{one_line(found['kind'])}, {on['days']}: {counted(on['day_count'], 'day')} on, {off['day_count']} off."
    return [Section("On against off medication", lead), Rows(_MEDICATION_COLUMNS, rows)]
