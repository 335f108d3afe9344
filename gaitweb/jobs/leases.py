"""A worker's short, renewed claim on a job. Only the holder of the present lease can finish it."""

import logging
import os
import socket
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import Expression, QuerySet
from django.db.models.functions import Now

from gaitweb.jobs.models import Job
from gaitweb.jobs.queue import KINDS
from gaitweb.jobs.signals import Outcome

logger = logging.getLogger(__name__)

# Two renewals in a row can fail before the lease is lost.
RENEWALS_PER_LEASE = 3

# The first of `due_jobs` that nobody else is claiming. One statement, where a transaction would be four.
_CLAIM = """
UPDATE jobs_job SET
    status = 'running', lease = %(lease)s, worker = %(worker)s, attempts = attempts + 1,
    lapses = lapses + (status = 'running')::int,
    started_at = statement_timestamp(), due_at = statement_timestamp() + make_interval(secs => %(lease_s)s)
WHERE id = (
    SELECT id FROM jobs_job WHERE finished_at IS NULL AND due_at <= statement_timestamp() {which}
    LIMIT 1 FOR UPDATE SKIP LOCKED
)
RETURNING *
"""
_FINISH = """
UPDATE jobs_job SET status = %s, lease = NULL, finished_at = statement_timestamp() WHERE id = %s AND lease = %s
"""


class LeaseLostError(Exception):
    """Another worker has taken the job over."""


def due_jobs(queue: str | None = None) -> QuerySet[Job]:
    """Jobs that wait for a worker, and jobs whose worker has stopped renewing its lease. The next one is first."""
    due = Job.objects.filter(finished_at=None, due_at__lte=Now())
    return due.filter(queue=queue).order_by("turn", "id") if queue else due.order_by("id")


@dataclass
class Lease:
    job: Job
    outcome: Outcome = Outcome.LOST  # until the job is finished or handed back

    @classmethod
    def claim(cls, queue: str | None = None) -> "Lease | None":
        """Take the queue's next job, or the oldest of any.

        The attempt is counted now, because a worker that dies cannot count it later.
        """
        values = {
            "queue": queue,
            "lease": uuid.uuid4(),
            "lease_s": settings.JOB_LEASE_S,
            "worker": f"{socket.gethostname()[:80]}:{os.getpid()}",
        }
        which = "AND queue = %(queue)s ORDER BY turn, id" if queue else "ORDER BY id"
        return next(map(cls, Job.objects.raw(_CLAIM.format(which=which), values)), None)

    @contextmanager
    def renewing(self) -> Iterator[None]:
        """Keep the lease for as long as the block runs and the process lives."""
        stop = threading.Event()
        thread = threading.Thread(target=self._renew_until, args=[stop], daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    @contextmanager
    def finishing(self, status: Job.Status = Job.Status.DONE, **fields: Any) -> Iterator[None]:
        """The one transaction that writes a job's result and ends the job. Its lock keeps other workers off."""
        if self.job.kind in KINDS and KINDS[self.job.kind].secret:
            fields["arguments"] = {}
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute(_FINISH, [status.value, self.job.pk, self.job.lease])
                if not cursor.rowcount:
                    raise LeaseLostError
            if fields:
                Job.objects.filter(pk=self.job.pk).update(**fields)
            yield
            connection.validate_no_broken_transaction()  # or Django would roll it back in silence
        self.outcome = Outcome(status)

    @contextmanager
    def postponing(self, seconds: float) -> Iterator[None]:
        """As `finishing`, for a job that keeps a schedule of its own. It runs again, with no attempt used up."""
        with transaction.atomic():
            if not self._requeue(seconds, attempts=0, lapses=0):
                raise LeaseLostError
            yield
            connection.validate_no_broken_transaction()  # or Django would roll it back in silence
        self.outcome = Outcome.POSTPONED

    def release(self, error: BaseException, retry_in_s: float, outcome: Outcome = Outcome.ERROR) -> None:
        """Hand the job back for another attempt."""
        if self._requeue(retry_in_s, last_error=type(error).__name__):
            self.outcome = outcome

    def excuse(self, outcome: Outcome, retry_in_s: float = 0, **fields: Any) -> None:
        """As `release`, with this attempt not counted."""
        if self._requeue(retry_in_s, attempts=self.job.attempts - 1, **fields):
            self.outcome = outcome

    def _requeue(self, seconds: float, **fields: Any) -> int:
        return self._held().update(status=Job.Status.QUEUED, lease=None, due_at=_from_now(seconds), **fields)

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, lease=self.job.lease)

    def _renew_until(self, stop: threading.Event) -> None:
        while not stop.wait(settings.JOB_LEASE_S / RENEWALS_PER_LEASE):
            try:
                self._held().update(due_at=_from_now(settings.JOB_LEASE_S))
            except Error as error:
                logger.warning("Could not renew the lease of %s (%s).", self.job, error)
            finally:
                connection.close()


def _from_now(seconds: float) -> Expression:
    return Now() + timedelta(seconds=seconds)
