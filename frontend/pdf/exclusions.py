"""What clinicians have left out of the numbers, and why."""

from collections.abc import Sequence
from datetime import tzinfo

from frontend import wording
from frontend.pdf.blocks import Block, Cell, Column, Rows, Section
from frontend.pdf.common import one_line
from frontend.walk.exclusions import Listed, exclusions_section
from frontend.wording import when
from gaitweb.results.models import Analysis, Exclusion, Session

MAX_STRETCHES = 12
MAX_EXCLUSIONS = 100

_COLUMNS = (Column("What", 28), Column("Reason", 48), Column("By", 24))


def of_walk(session: Session, analysis: Analysis) -> list[Block]:
    earlier = session.analysis_id != analysis.pk
    listed = exclusions_section(session, analysis, earlier=earlier)
    rows = [_row(Cell(_stretches(each)), each, earlier, session.patient.zone) for each in listed]
    return _section(rows, "Left out of the means, curves, findings, turning and freezing measures, and trends.")


def of_walks(sessions: Sequence[Session], zone: tzinfo) -> list[Block]:
    touched = set(Exclusion.objects.filter(session__in=[each.pk for each in sessions]).values_list("session"))
    rows = [
        _row(Cell(when(walk.recorded_at, zone), _stretches(each)), each, False, zone)
        for walk in sessions
        if walk.analysis and (walk.pk,) in touched
        for each in exclusions_section(walk, walk.analysis, earlier=False)
    ]
    return _section(rows, "Parts of walks that a clinician left out.")


def _section(rows: list[list[Cell]], lead: str) -> list[Block]:
    if len(rows) > MAX_EXCLUSIONS:
        lead += f" The first {MAX_EXCLUSIONS} of {len(rows):,}; Gaitweb has the rest."
    return [Section("Exclusions", lead), Rows(_COLUMNS, rows[:MAX_EXCLUSIONS])] if rows else []


def _row(what: Cell, listed: Listed, earlier: bool, zone: tzinfo) -> list[Cell]:
    exclusion, state = listed.exclusion, "" if listed.applied else "Not yet in these numbers"
    if exclusion.undone_at:
        state = "Undone since" if earlier else "Undone but still in these numbers"
    by = Cell(one_line(exclusion.author), when(exclusion.created_at, zone))
    return [what, Cell(one_line(exclusion.reason), judgement=state), by]


def _stretches(listed: Listed) -> str:
    named = [
        f"{(each.foot or 'both').capitalize()} {wording.fixed(each.start_s, 1)}\N{EN DASH}"
        f"{wording.fixed(each.end_s, 1)} s".replace(" ", "\N{NO-BREAK SPACE}")
        for each in listed.stretches[:MAX_STRETCHES]
    ]
    rest = len(listed.stretches) - len(named)
    return ", ".join(named) + (f" and {rest} more" if rest else "")
