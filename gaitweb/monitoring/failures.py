"""The jobs that were given up, and an operator's retry of them."""

import time
from collections import Counter
from enum import Enum, auto

from django.db import transaction
from django.db.models import QuerySet

from gaitweb.clinic import operators
from gaitweb.clinic.models import User
from gaitweb.jobs import queue
from gaitweb.jobs.models import Job

# Retrying all ends here, well before a proxy gives up on the answer. The rest stay on the list.
LONGEST_RETRYING_S = 15


class Retried(Enum):
    QUEUED = auto()
    NOT_WANTED = auto()  # such as a walk that has been analysed since
    NOT_LISTED = auto()  # it was retried already, or erased with its patient


def failed() -> QuerySet[Job]:
    return Job.objects.filter(status=Job.Status.FAILED, finished_at__isnull=False).order_by("-finished_at", "-id")


def retryable() -> QuerySet[Job]:
    return failed().filter(kind__in=[kind.name for kind in queue.KINDS.values() if kind.retryable and not kind.secret])


@transaction.atomic
def retry(who: User, job_id: int) -> Retried:
    operators.require(who)
    job = retryable().select_for_update().filter(pk=job_id).first()
    if job is None:
        return Retried.NOT_LISTED
    if queue.retry(job):
        operators.record(who, "retry", f"Retried {job}")
        return Retried.QUEUED
    operators.record(who, "clear", f"Cleared {job}, which was no longer wanted")
    return Retried.NOT_WANTED


def retry_all(who: User, up_to_id: int) -> Counter[Retried]:
    """A retry is a new job, so a form that is sent twice cannot reach one that has failed again meanwhile."""
    deadline, outcomes = time.monotonic() + LONGEST_RETRYING_S, Counter[Retried]()
    for job_id in retryable().filter(pk__lte=up_to_id).reverse().values_list("pk", flat=True):
        outcomes[retry(who, job_id)] += 1
        if time.monotonic() > deadline:
            break
    return outcomes
