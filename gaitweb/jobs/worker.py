"""Doing the work, and what becomes of a job whose attempt did not finish it."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import Token
from functools import partial
from typing import Any

import psycopg
from django.db import InterfaceError, OperationalError, connection

from gaitweb.jobs import context, doorbell
from gaitweb.jobs.leases import Lease, LeaseLostError
from gaitweb.jobs.limits import OverLimitError
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.outages import OutageError
from gaitweb.jobs.queue import KINDS
from gaitweb.jobs.signals import Outcome, attempt_ended

logger = logging.getLogger(__name__)

# Without a cap, a file that kills its worker would do so for ever.
MAX_ATTEMPTS = 4
# A lease lapses when a whole worker or its machine goes, which is seldom the job's doing. So these are counted apart.
MAX_LAPSES = 8
# If it is, the job had better go on where patients' walks do not die with it.
LAPSES_IN_WALKS = 3

# The pause after an attempt that failed or met an outage, doubled each time.
FIRST_RETRY_S = 2
LONGEST_RETRY_S = 60

# Postgres' codes for a lost connection, a shutdown, a full disk, no connection left, and a standby after a failover.
DATABASE_OUTAGES = ("08", "57P", "53100", "53300", "25006")

Watch = Callable[[Job], AbstractContextManager[object]]


class ProcessDiedError(Exception):
    """The job's process crashed, or the system killed it."""


class StoppedError(Exception):
    """The worker was told to stop, and the job did not end in time."""


def run_next(queue: str | None = None, watch: Watch = nullcontext) -> Outcome | None:
    """Run the queue's next job inside `watch`, if one is due."""
    lease = Lease.claim(queue)
    if lease is None:
        return None
    job, started = lease.job, time.monotonic()
    with _part_of(job):
        try:
            with watch(job):
                _attempt(lease)
        except LeaseLostError:
            logger.warning("Another worker has taken over %s. This one's result is dropped.", job)
        except Exception as error:
            _settle(lease, error)
        return _announce(lease, time.monotonic() - started)


def settle_for_the_dead(job_id: int, token: str, cause: Exception, seconds: float) -> None:
    """Deal with the job that an ended process held, so that nobody need wait for its lease to lapse."""
    held: list[Job] = []
    _patiently(lambda: held.extend(Job.objects.filter(pk=job_id, lease=token)))
    for lease in map(Lease, held):
        with _part_of(lease.job):
            _settle(lease, cause)
            _announce(lease, seconds)


def is_outage(error: BaseException | None) -> bool:
    """Whether waiting can mend it."""
    if error is None:
        return False
    if isinstance(error, psycopg.Error) and error.sqlstate:
        return error.sqlstate.startswith(DATABASE_OUTAGES)
    if isinstance(error, OperationalError) and error.__cause__:
        return is_outage(error.__cause__)
    lost = (OutageError, InterfaceError, OperationalError, psycopg.OperationalError)
    return isinstance(error, lost) or is_outage(error.__cause__ or error.__context__)


def _attempt(lease: Lease) -> None:
    job, started = lease.job, time.monotonic()
    if _is_used_up(job):
        made = job.attempts - 1  # This claim is none.
        with lease.finishing(Job.Status.FAILED, last_error=job.last_error or ProcessDiedError.__name__, attempts=made):
            if kind := KINDS.get(job.kind):  # Another release may have queued it.
                kind.give_up(**job.arguments)
        logger.error("Gave up on %s after %d attempts.", job, made)
    elif job.queue == Queue.WALKS and job.lapses >= LAPSES_IN_WALKS:
        _move(lease, ProcessDiedError())
    else:
        with lease.renewing():
            KINDS[job.kind].run(lease, **job.arguments)
        took_s = time.monotonic() - started
        fields = {"duration_ms": round(1000 * took_s), "outcome": lease.outcome}
        logger.info("Finished %s in %.2f s.", job, took_s, extra=fields)


def _is_used_up(job: Job) -> bool:
    return job.attempts - job.lapses > MAX_ATTEMPTS or job.lapses >= MAX_LAPSES


def _settle(lease: Lease, error: Exception) -> None:
    job = lease.job
    if isinstance(error, OverLimitError):
        step = partial(_move if error.limit(Queue.LONG) > error.limit(job.queue) else _fail_over_limit, lease, error)
    elif isinstance(error, StoppedError):
        step = partial(lease.excuse, Outcome.INTERRUPTED)
    elif is_outage(error):
        logger.warning("An outage has put off %s (%s).", job, error)
        fields = {"outages": job.outages + 1, "last_error": type(error).__name__}
        step = partial(lease.excuse, Outcome.OUTAGE, _pause_s(job.outages), **fields)
    elif _is_used_up(job):
        # Counted, these would go on until the count overflowed, and no claim of the queue got past this job.
        logger.error("Could not give up on %s.", job, exc_info=error)
        step = partial(lease.excuse, Outcome.ERROR, LONGEST_RETRY_S)
    else:
        logger.error("Attempt %d of %s failed.", job.attempts, job, exc_info=error)
        used, died = job.attempts - job.lapses, isinstance(error, ProcessDiedError)
        pause_s = 0 if used == MAX_ATTEMPTS or (died and used == 1) else _pause_s(used - 1)
        step = partial(lease.release, error, pause_s, Outcome.CRASHED if died else Outcome.ERROR)
    try:
        _patiently(step)
    except Exception:
        logger.exception("Could not hand back %s. It is taken up when its lease lapses.", job)


def _pause_s(earlier: int) -> float:
    return min(FIRST_RETRY_S << min(earlier, 10), LONGEST_RETRY_S)


def _patiently(step: Callable[[], object]) -> None:
    """Without the database a worker has nothing better to do than wait for it."""
    while True:
        try:
            step()
            return
        except Exception as error:
            if not is_outage(error) or connection.in_atomic_block:
                raise
        connection.close()
        time.sleep(1)


def _move(lease: Lease, cause: Exception) -> None:
    lease.excuse(Outcome.MOVED, queue=Queue.LONG, last_error=type(cause).__name__)
    logger.info("Moved %s from %s to long (%s).", lease.job, lease.job.queue, cause)
    doorbell.ring(Queue.LONG)


def _fail_over_limit(lease: Lease, error: OverLimitError) -> None:
    kind = KINDS[lease.job.kind]
    tell = partial(kind.over_limit, error) if kind.over_limit else kind.give_up
    with lease.finishing(Job.Status.FAILED, last_error=type(error).__name__):
        tell(**lease.job.arguments)
    logger.error("Gave up on %s. It needed more than %s.", lease.job, str(error))


def _announce(lease: Lease, seconds: float) -> Outcome:
    attempt_ended.send_robust(sender=None, job=lease.job, outcome=lease.outcome, seconds=seconds)
    return lease.outcome


@contextmanager
def _part_of(job: Job) -> Iterator[None]:
    tokens: list[Token[Any]] = [
        context.request_id.set(job.request_id),
        context.job_id.set(job.pk),
        context.kind.set(job.kind),
        context.queue.set(job.queue),
    ]
    try:
        yield
    finally:
        for token in tokens:
            token.var.reset(token)
