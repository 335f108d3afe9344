"""The job that analyses one walk of a run again, and the steps that move a run on.

A walk keeps its status and its numbers until the transaction that stores the new ones. That transaction also ends the
walk's entry and queues the next, so a run needs no process of its own, and no walk is done twice.
"""

import logging
from dataclasses import replace
from uuid import UUID

from analysis import report
from gaitweb.care import reviews
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from gaitweb.clinic.signals import announce_change
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.results.models import Analysis, Session
from gaitweb.results.reports import save_report
from gaitweb.results.signals import analysis_ended
from uploads.analysis_job import SERVER_FAULT, failure, keep
from uploads.measuring import Measured, options_for
from uploads.reanalysis.models import PENDING, Entry, Run, State
from uploads.reanalysis.trial import Trial, try_again

logger = logging.getLogger(__name__)

# Enough for the workers of several machines. With a job for every walk, the queue's age would look like an outage.
JOBS_AT_ONCE = 32
OLDER_WORKER_WAIT_S = 10

_BEARS_ON_ALERTS = (State.SLIGHTLY_CHANGED, State.CHANGED, State.MENDED, State.WITHDRAWN)


def queue_more(run: Run) -> None:
    """The caller holds the run's lock."""
    room = 0 if run.stopped else max(JOBS_AT_ONCE - Entry.objects.filter(state=State.QUEUED).count(), 0)
    due = list(Entry.objects.filter(state=State.WAITING).order_by("id").values_list("pk", flat=True)[:room])
    Entry.objects.filter(pk__in=due).update(state=State.QUEUED)
    for entry_id in due:
        # Not the walk's id: an erasure deletes the jobs that name it, and the run would be left with one less.
        enqueue(REANALYZE, entry_id=entry_id)


def _run(lease: Lease, entry_id: int) -> None:
    run, entry = Run.objects.get(), Entry.objects.filter(pk=entry_id, state=State.QUEUED).first()
    if entry is None or run.stopped:
        with lease.finishing():
            _end(entry_id, State.WAITING)
        return
    if int(report.ALGORITHM_VERSION) < int(run.algorithm_version):
        logger.warning("The reanalysis needs version %s of the algorithm. Upgrade this worker.", run.algorithm_version)
        with lease.postponing(OLDER_WORKER_WAIT_S):
            return
    trial = try_again(entry.session_id)
    with lease.finishing():
        session = access.rows(access.SYSTEM, Session).select_for_update().filter(pk=entry.session_id).first()
        if trial is None or session is None:
            _end(entry_id, State.SUPERSEDED)
            return
        state = _store(trial, session, withdraw_refused=run.withdraw_refused)
        _end(entry_id, state, trial.code if state != State.SUPERSEDED else "", session.patient_id)


def _store(trial: Trial, session: Session, *, withdraw_refused: bool) -> State:
    """`session` is the walk as it is now, and is locked."""
    if any(getattr(session, name) != getattr(trial.session, name) for name in ("revision", "status", "analysis_id")):
        return State.SUPERSEDED
    if trial.measured:
        # A walk with a result stays where it is in its trends.
        measured = trial.measured if trial.state == State.MENDED else replace(trial.measured, file_time=None)
        if _is_outdated(session, trial.session, trial.measured):
            return State.WAITING
        if trial.state == State.UNCHANGED:
            _repeat(session, trial.session.analysis, measured)
        else:
            keep(session, measured, contents=trial.contents, needs="", choices=[])
    elif trial.refusal and trial.state == State.STILL_FAILED:
        _change(session, contents=trial.contents, **failure(trial.refusal))
    elif trial.refusal and withdraw_refused:
        _change(session, analysis=None, contents=trial.contents, **failure(trial.refusal))
        access.record(access.SYSTEM, "analyze", session)
        analysis_ended.send(sender=None, session=session)
        return State.WITHDRAWN
    return trial.state


def _is_outdated(session: Session, before: Session, measured: Measured) -> bool:
    """Not every correction queues a walk again: none does so to a failed one. The patient stays as they are now."""
    patients = access.rows(access.SYSTEM, Patient).select_related("site")
    session.patient = patients.select_for_update(no_key=True, of=["self"]).get(pk=session.patient_id)
    options = options_for(session, measured.file_time)
    return session.recorded_at != before.recorded_at or any(measured.inputs[name] != options[name] for name in options)


def _repeat(session: Session, current: Analysis | None, measured: Measured) -> None:
    """A newer version gives the very same report, which is no news to anyone."""
    assert current
    if int(current.algorithm_version) < int(measured.report.algorithm_version):
        reviews.carry_over(current, save_report(session, measured.report, measured.inputs))
        access.record(access.SYSTEM, "analyze", session)


def _change(session: Session, **fields: object) -> None:
    for name, value in fields.items():
        setattr(session, name, value)
    session.save(update_fields=fields)


def _end(entry_id: int, state: State, code: str = "", patient_id: UUID | None = None) -> None:
    run = Run.objects.select_for_update().get()
    Entry.objects.filter(pk=entry_id, state=State.QUEUED).update(state=state, code=code)
    queue_more(run)
    if patient_id:
        # Once, after their last walk: half a history by one algorithm and half by another can look like a decline.
        states = set(Entry.objects.filter(session__patient=patient_id).values_list("state", flat=True).distinct())
        if states.isdisjoint(PENDING) and not states.isdisjoint(_BEARS_ON_ALERTS):
            announce_change(patient_id)


def _give_up(entry_id: int) -> None:
    patient_id = Entry.objects.filter(pk=entry_id).values_list("session__patient", flat=True).first()
    _end(entry_id, State.FAULT, SERVER_FAULT, patient_id)


# The way to try a walk again is another run.
REANALYZE: Kind = Kind("reanalyze", run=_run, give_up=_give_up, queue=Queue.BULK, retryable=False)
