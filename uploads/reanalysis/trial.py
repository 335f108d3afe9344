"""Analysing one walk again without storing anything. The preview and the real run both begin with this."""

from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

import analysis
from gaitweb.clinic import access
from gaitweb.results import reports, store
from gaitweb.results.models import Analysis, Session
from uploads.measuring import Measured, measure
from uploads.reanalysis.differences import Differences, differences
from uploads.reanalysis.models import State


@dataclass(frozen=True)
class Trial:
    session: Session  # as it was beforehand
    state: State
    code: str = ""
    measured: Measured | None = None
    refusal: analysis.RecordingError | None = None
    contents: dict[str, Any] = field(default_factory=dict)
    differences: Differences = field(default_factory=Differences)


def try_again(session_id: UUID) -> Trial | None:
    """None if the walk is gone."""
    walks = access.rows(access.SYSTEM, Session).filter(pk=session_id)
    session = walks.select_related("patient__site", "analysis").first()
    if session is None:
        return None
    if session.status not in (Session.Status.DONE, Session.Status.FAILED):
        return Trial(session, State.SUPERSEDED)
    if session.files_removed_at:
        return Trial(session, State.NO_FILES)
    current = session.analysis if session.status == Session.Status.DONE else None
    contents = dict(session.contents)
    try:
        measured = measure(session, contents.update)
    except FileNotFoundError:
        if walks.filter(files_removed_at=None).exists():
            return Trial(session, State.FAULT, "file_missing")
        return Trial(session, State.NO_FILES)
    except store.DamagedFileError:
        return Trial(session, State.FAULT, "file_damaged")
    except analysis.RecordingError as refusal:
        state = State.REFUSED if current else State.STILL_FAILED
        return Trial(session, state, refusal.code, refusal=refusal, contents=contents)
    if current is None:
        return Trial(session, State.MENDED, measured=measured, contents=contents)
    if _has_same_inputs(current, measured) and reports.holds(current, measured.report):
        return Trial(session, State.UNCHANGED, measured=measured)
    found = differences(current, measured.report)
    state = State.CHANGED if found.are_real else State.SLIGHTLY_CHANGED
    return Trial(session, state, measured=measured, contents=contents, differences=found)


def _has_same_inputs(current: Analysis, measured: Measured) -> bool:
    """A newer version may list more inputs than an older one did."""
    return all(current.inputs.get(name, value) == value for name, value in measured.inputs.items())
