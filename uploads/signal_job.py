"""The job that fills the signal cache. It runs when someone opens a walk's signal, which most walks never need."""

from datetime import timedelta
from typing import Any

from django.db.models.functions import Now

from analysis import RecordingError
from analysis.recording import Floats, Placement
from gaitweb.clinic import access
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.queue import Kind, enqueue
from gaitweb.results import signal_cache, store
from gaitweb.results.models import Analysis, Session
from uploads.analysis_job import queue_for
from uploads.measuring import read_stored

# A job that has just failed would fail again, and a page that polls would keep the workers at it.
RETRY_AFTER = timedelta(minutes=1)


def request_signal(analysis: Analysis) -> bool:
    """Have the cache filled, unless that is under way. False if it has just failed."""
    arguments: dict[str, Any] = {"session_id": str(analysis.session_id), "version": analysis.version}
    jobs = Job.objects.filter(kind=PREPARE_SIGNAL.name, arguments=arguments, queue__in=(Queue.WALKS, Queue.LONG))
    if jobs.filter(finished_at=None).exists():
        return True
    if jobs.filter(status=Job.Status.FAILED, finished_at__gt=Now() - RETRY_AFTER).exists():
        return False
    enqueue(PREPARE_SIGNAL, queue=queue_for(analysis.session), **arguments)
    return True


def _prepare(lease: Lease, session_id: str, version: int) -> None:
    with_files = access.rows(access.SYSTEM, Session).filter(pk=session_id, files_removed_at=None)
    session = with_files.first()
    analysis = session.analyses.defer("parts").filter(version=version).first() if session else None
    status, sensors = Job.Status.DONE, None
    try:
        if analysis and signal_cache.load(signal_cache.key_of(analysis)) is None:
            sensors = _read(analysis)
    except (RecordingError, store.DamagedFileError, FileNotFoundError):
        status = Job.Status.FAILED
    with lease.finishing(status):
        # Under the walk's lock, so that nothing is written after the walk or its files have gone.
        if analysis and sensors is not None and with_files.select_for_update(no_key=True).first():
            signal_cache.save(signal_cache.key_of(analysis), sensors)


def _read(analysis: Analysis) -> dict[Placement, tuple[Floats, ...]]:
    # Here and not above: the web process imports this module, and should not carry numba.
    from analysis.conditioning.sensors import prepare_sensors

    inputs = analysis.inputs
    recording = read_stored(
        inputs["files"], inputs.get("reading_options", {}), feet_swapped=inputs.get("feet_swapped", False)
    )
    usable = prepare_sensors(recording).usable
    return {place: each.samples[:3] if each.has_gyroscope else each.samples[:2] for place, each in usable.items()}


PREPARE_SIGNAL = Kind("prepare_signal", run=_prepare, give_up=lambda **_: None)
