"""The job that turns a session's stored files into an analysis."""

from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

import analysis
from gaitweb.care import calibration
from gaitweb.care.alerts.refresh import refresh_after
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Patient
from gaitweb.clinic.queries import built_once
from gaitweb.clinic.signals import announce_change
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.limits import OverLimitError
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.results.models import FilesRemovedError, Session
from gaitweb.results.reports import save_report, storable
from gaitweb.results.scale import OTHER_SCALE, SCALED_SETUPS
from gaitweb.results.signals import analysis_ended
from uploads.answers import memory, stored
from uploads.measuring import Measured, measure, scale_of

SERVER_FAULT = "server_fault"
SERVER_FAULT_MESSAGE = (
    "The server could not finish analysing this recording, although it tried several times. "
    "Send the same files again to have it try once more. If that fails too, give this session's id to whoever "
    "runs the server."
)
OVER_LIMIT = "over_limit"
OVER_LIMIT_MESSAGE = (
    "Analysing this recording needed more than {limit}. Send it in shorter parts, or give this session's id to "
    "whoever runs the server, who can raise the limit and have it analysed again."
)
OTHER_SCALE_MESSAGE = (
    "The patient's body measure or calibration has changed, and this walk's lengths are on the scale from before. "
    "Its raw files were removed under the site's retention setting, so it cannot be analysed again, and is left out "
    "of trends. Its results stay in its list of analyses. Upload the same files again to bring it back."
)

# Three sensors at 200 Hz write a six-minute walk in half of this, as text. What is packed shows its size as it runs.
LONG_FROM_BYTES = 50_000_000


def request_analysis(session: Session, *, queue: Queue | None = None) -> None:
    """Save `session` as queued, in place of any analysis under way. The caller holds its row lock."""
    if session.files_removed_at:
        raise FilesRemovedError(session.pk)
    session.revision += 1
    session.status, session.error, session.error_code = Session.Status.QUEUED, "", ""
    session.needs, session.choices = "", []
    session.save()
    queue = queue or queue_for(session)
    # A patient's new walk waits neither for another's backlog nor for their own old walks.
    lane = "" if queue == Queue.BULK else f"{session.patient_id} {'new' if session.revision == 1 else 'again'}"
    enqueue(ANALYZE, queue=queue, lane=lane, session_id=str(session.pk), revision=session.revision)


def queue_for(session: Session) -> Queue:
    return Queue.LONG if sum(session.files.values_list("size_bytes", flat=True)) >= LONG_FROM_BYTES else Queue.WALKS


def on_walk_outdated(session: Session, **_: Any) -> None:
    """A walk without its files keeps its numbers, but they count only while the patient's scale is theirs."""
    if not session.files_removed_at:
        request_analysis(session)
        return
    status_before = session.status
    last, now = session.analyses.defer("parts").latest("version"), scale_of(session.patient)
    if _scale_in_use(last.inputs) == _scale_in_use(now):
        session.analysis, session.status, session.error, session.error_code = last, Session.Status.DONE, "", ""
    else:
        session.analysis, session.status = None, Session.Status.FAILED
        session.error, session.error_code = OTHER_SCALE_MESSAGE, OTHER_SCALE
    session.save()
    if session.status != status_before:
        analysis_ended.send(sender=None, session=session)


def _scale_in_use(scale: Mapping[str, Any]) -> tuple[Any, ...]:
    body = next(((name, scale[name]) for name in calibration.BODY_MEASURES if scale.get(name)), None)
    return body, scale.get("step_length_factor")


def read_again(session: Session) -> None:
    """As `request_analysis`, with new answers. Numbers made on the old ones must not stand, even if this fails."""
    session.recalled = session.analysis = None
    request_analysis(session)
    announce_change(session.patient_id)


def wake_waiting(dock: Device, keys: Collection[str]) -> int:
    """Queue the dock's walks that wait for an answer about these sensors, and return how many they are."""
    theirs = Q.create(
        [("contents__sensors__contains", [{name: key}]) for key in keys for name in ("key", "stated", "placement")],
        Q.OR,
    )
    waiting = Q(theirs, ~Q(needs=""), status=Session.Status.FAILED)
    # A job under way has looked into the dock's memory already.
    under_way = Q(theirs, status=Session.Status.PROCESSING, recalled__isnull=True)
    walks = access.rows(access.SYSTEM, Session).filter(senders=dock, files_removed_at=None)
    walks = walks.select_for_update(of=["self"], skip_locked=True)
    for walk in walks.filter(under_way):
        request_analysis(walk)
    for walk in (woken := list(walks.filter(waiting))):
        read_again(walk)
    return len(woken)


def keep(session: Session, measured: Measured, **changes: Any) -> None:
    """Make it the walk's result, and save `changes` to the session. The caller holds its row lock.

    Alerts are left to the caller.
    """
    if measured.file_time and session.recorded_at_source != Session.TimeSource.SENDER:
        changes |= {"recorded_at": measured.file_time, "recorded_at_source": Session.TimeSource.FILE}
    dock, learnt = memory.learn_from_sender(session, measured.sensors)
    save_report(session, measured.report, measured.inputs, recalled=asdict(measured.recalled), **changes)
    analysis_ended.send(sender=None, session=session)
    if dock and learnt:
        wake_waiting(dock, learnt)
    access.record(access.SYSTEM, "analyze", session)
    if measured.inputs["step_length_factor"]:
        calibration.on_walk_changed(session.patient_id, session.pk)


def failure(error: analysis.RecordingError) -> dict[str, Any]:
    """The fields of a session that was refused."""
    return {
        "status": Session.Status.FAILED,
        "error_code": error.code,
        "error": storable(str(error)),
        "needs": error.needs or "",
        "choices": [storable(each) for each in error.choices[: stored.MAX_CHOICES]],
    }


def _analyze(lease: Lease, session_id: str, revision: int) -> None:
    wanted = _still_wanted(session_id, revision)
    wanted.filter(status=Session.Status.QUEUED).update(status=Session.Status.PROCESSING)
    session = wanted.select_related("patient__site").first()
    if session is None:
        with lease.finishing():
            return
    try:
        measured = measure(session, lambda contents: wanted.update(contents=contents))
    except FileNotFoundError:
        if wanted.exists():
            raise
        with lease.finishing():  # erased meanwhile, or given other files
            return
    except analysis.RecordingError as error:
        with lease.finishing():
            _fail(session_id, revision, error)
        return
    with lease.finishing():
        session = next(iter(_locked(session.pk)), None)
        if session is None or session.revision != revision:
            return
        if measured.report.setup in SCALED_SETUPS and _scale_has_changed(session, measured.inputs):
            request_analysis(session)
            return
        keep(session, measured)
        refresh_after(lease.job, session.patient_id)


@built_once
def _locked(session_id: UUID) -> QuerySet[Session]:
    return access.rows(access.SYSTEM, Session).filter(pk=session_id).select_for_update()


def _scale_has_changed(session: Session, options: Mapping[str, Any]) -> bool:
    """A change of scale queues every walk that it can see again, but not one that arrives at the same moment."""
    patient = access.rows(access.SYSTEM, Patient).select_for_update(no_key=True).get(pk=session.patient_id)
    return any(options[name] != value for name, value in scale_of(patient).items())


def _still_wanted(session_id: str, revision: int) -> QuerySet[Session]:
    """The session, unless it is gone or has been queued again since this job was."""
    return access.rows(access.SYSTEM, Session).filter(pk=session_id, revision=revision)


def _fail(session_id: str, revision: int, error: analysis.RecordingError) -> None:
    wanted = _still_wanted(session_id, revision)
    if wanted.update(**failure(error)):
        session = wanted.get()
        analysis_ended.send(sender=None, session=session)
        announce_change(session.patient_id)


def _give_up(session_id: str, revision: int) -> None:
    _fail(session_id, revision, analysis.RecordingError(SERVER_FAULT_MESSAGE, SERVER_FAULT))


def _over_limit(error: OverLimitError, session_id: str, revision: int) -> None:
    _fail(session_id, revision, analysis.RecordingError(OVER_LIMIT_MESSAGE.format(limit=error), OVER_LIMIT))


def _retry(session_id: str, revision: int) -> bool:
    failed = _still_wanted(session_id, revision).filter(status=Session.Status.FAILED, files_removed_at=None)
    if session := failed.select_for_update().first():
        request_analysis(session)
    return session is not None


ANALYZE = Kind("analyze", run=_analyze, give_up=_give_up, over_limit=_over_limit, retry=_retry)
