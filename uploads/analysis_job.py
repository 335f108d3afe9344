"""The job that turns a session's stored files into an analysis."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

import analysis
from gaitweb.care import calibration
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Patient
from gaitweb.clinic.signals import announce_change
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.limits import OverLimitError
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.results.models import FilesRemovedError, Session
from gaitweb.results.reports import save_report, storable
from gaitweb.results.scale import OTHER_SCALE, SCALED_SETUPS
from gaitweb.results.signals import analysis_ended
from gaitweb.results.stretches import fingerprints, stretches_for, with_origin
from uploads.answers import memory, stored
from uploads.feet import with_feet_swapped
from uploads.recording_time import from_file_clock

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
    measure = next(((name, scale[name]) for name in calibration.BODY_MEASURES if scale.get(name)), None)
    return measure, scale.get("step_length_factor")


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


def read_stored(
    files: stored.Files, answers: stored.Answers, found: stored.Survey | None = None, *, feet_swapped: bool
) -> analysis.Recording:
    recording = stored.read(files, answers, found)
    return with_feet_swapped(recording) if feet_swapped else recording


def _analyze(lease: Lease, session_id: str, revision: int) -> None:
    wanted = _still_wanted(session_id, revision)
    wanted.filter(status=Session.Status.QUEUED).update(status=Session.Status.PROCESSING)
    session = wanted.select_related("patient__site").first()
    if session is None:
        with lease.finishing():
            return
    files = [{"sha256": file.sha256, "name": file.name, "placement": file.placement} for file in session.files.all()]
    exclusions = list(with_origin(session.exclusions.filter(undone_at=None)))
    try:
        found = stored.survey(files, session.reading_options)
        recalled = memory.recall(session, found)
        answers = recalled.under(session.reading_options)
        placed = stored.as_placed(found, answers)
        wanted.update(contents={"sensors": [asdict(sensor) for sensor in placed], "trials": found.trials})
        recording = read_stored(files, answers, found, feet_swapped=session.feet_swapped)
        del found  # it holds the arrays of unused sensors and trials too
        sensors = fingerprints(recording)
        exclude = [stretch for exclusion in exclusions for stretch in stretches_for(exclusion, sensors)]
        file_time = from_file_clock(session, recording.started_at)
        options = _options(session, file_time or session.recorded_at)
        report = analysis.analyze(
            recording, exclude=exclude, cues=[analysis.Cue(**cue) for cue in session.cues], **options
        )
    except FileNotFoundError:
        if wanted.exists():
            raise
        with lease.finishing():  # erased meanwhile, or given other files
            return
    except analysis.RecordingError as error:
        with lease.finishing():
            _fail(session_id, revision, error)
        return
    inputs = {
        "files": files,
        "reading_options": answers,
        "feet_swapped": session.feet_swapped,
        "sensors": sensors,
        "exclude": [asdict(stretch) for stretch in exclude],
        "exclusions": [str(exclusion.pk) for exclusion in exclusions],
        "cues": session.cues,
        **options,
    }
    with lease.finishing():
        if session := wanted.select_for_update().first():
            if report.setup in SCALED_SETUPS and _scale_has_changed(session, options):
                request_analysis(session)
                return
            if file_time:
                wanted.exclude(recorded_at_source=Session.TimeSource.SENDER).update(
                    recorded_at=file_time, recorded_at_source=Session.TimeSource.FILE
                )
            save_report(session, replace(report, warnings=(*report.warnings, *recalled.notices())), inputs)
            wanted.update(recalled=asdict(recalled))
            analysis_ended.send(sender=None, session=session)
            dock, learnt = memory.learn_from_sender(session, placed)
            if dock and learnt:
                wake_waiting(dock, learnt)
            access.record(access.SYSTEM, "analyze", session)
            calibration.on_walk_changed(session.patient_id, session.pk)
            announce_change(session.patient_id)


def _options(session: Session, recorded_at: datetime) -> dict[str, Any]:
    patient = session.patient
    return {
        "protocol": session.protocol,
        **scale_of(patient),
        "age_years": patient.age_on(recorded_at.astimezone(patient.zone).date()),
        "sex": patient.sex if patient.sex in (Patient.Sex.FEMALE, Patient.Sex.MALE) else None,
    }


def scale_of(patient: Patient) -> dict[str, float | None]:
    """What lengths from the lower back rest on, by the names that the analysis takes."""
    in_force = calibration.in_force(patient)
    measures = {name: getattr(patient, name) for name in calibration.BODY_MEASURES}
    return measures | {"step_length_factor": in_force.factor if in_force else None}


def _scale_has_changed(session: Session, options: Mapping[str, Any]) -> bool:
    """A change of scale queues every walk that it can see again, but not one that arrives at the same moment."""
    patient = access.rows(access.SYSTEM, Patient).select_for_update(no_key=True).get(pk=session.patient_id)
    return any(options[name] != value for name, value in scale_of(patient).items())


def _still_wanted(session_id: str, revision: int) -> QuerySet[Session]:
    """The session, unless it is gone or has been queued again since this job was."""
    return access.rows(access.SYSTEM, Session).filter(pk=session_id, revision=revision)


def _fail(session_id: str, revision: int, error: analysis.RecordingError) -> None:
    wanted = _still_wanted(session_id, revision)
    question = {"needs": error.needs or "", "choices": [storable(each) for each in error.choices[: stored.MAX_CHOICES]]}
    if wanted.update(status=Session.Status.FAILED, error_code=error.code, error=storable(str(error)), **question):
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
