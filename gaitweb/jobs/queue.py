"""Asking for work."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models.functions import Now

from gaitweb.jobs import context, doorbell
from gaitweb.jobs.models import Job, Queue

AGAIN_AFTER = timedelta(hours=1)


@dataclass(frozen=True)
class Kind:
    """A kind of job. Each function is given the job's arguments by name.

    `run` gets the lease first, and writes its result inside `lease.finishing()`.
    `give_up` tells whoever waits that the attempts are used up, in the transaction that fails the job.
    `over_limit` does so in its place for a job that took too much time or memory, and gets the `OverLimitError` first.
    `retry` asks for a failed job's work again, and says whether that is still wanted. Without it, a job like the failed
    one is queued. A kind is not `retryable` if giving up leaves nothing to work on.
    The arguments of a `secret` kind are forgotten when its job ends, so it cannot be retried either.
    """

    name: str
    run: Callable[..., None]
    give_up: Callable[..., None]
    queue: Queue = Queue.WALKS
    over_limit: Callable[..., None] | None = None
    retry: Callable[..., bool] | None = None
    retryable: bool = True
    secret: bool = False


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    """Call this from the `ready` of the app that owns the work."""
    KINDS[kind.name] = kind


def enqueue(kind: Kind, *, queue: Queue | None = None, lane: str = "", **arguments: Any) -> Job:
    """Add a job in the caller's transaction. It will run, whether or not the broker is up now.

    Each kind, and each `lane` within it, takes turns with the others in its queue: a backlog holds up only its own.
    """
    queue = queue or kind.queue
    checksum = zlib.crc32(f"{queue} {kind.name} {lane}".encode())
    job = _create(kind, arguments, queue=queue, lane=checksum, turn=_next_turn(checksum))
    transaction.on_commit(partial(doorbell.ring, queue))  # Outside a transaction, this rings at once.
    return job


def follow_up(job: Job, kind: Kind, **arguments: Any) -> None:
    """In the transaction that finishes `job`: add one at the end of its lane, unless such a one waits there already.

    So a backlog is followed up once, and not after each of its jobs. The worker needs no waking, as it is at work.
    """
    same = Job.objects.filter(lane=job.lane, finished_at=None, kind=kind.name, arguments=arguments)
    # The lock keeps it from being started before this transaction's work can be seen.
    if not same.filter(status=Job.Status.QUEUED).select_for_update(skip_locked=True).exists():
        _create(kind, arguments, queue=job.queue, lane=job.lane, turn=_next_turn(job.lane))


def enqueue_again(kind: Kind, **arguments: Any) -> None:
    """For the `give_up` of work that has to be done in the end, such as deleting from a disk that is now read-only."""
    _create(kind, arguments, queue=kind.queue, due_at=Now() + AGAIN_AFTER)


def can_retry(job: Job) -> bool:
    kind = KINDS.get(job.kind)
    return job.status == Job.Status.FAILED and kind is not None and kind.retryable and not kind.secret


@transaction.atomic
def retry(job: Job) -> bool:
    """Ask for a failed job's work again, as a new job. False if it cannot be, has been, or is no longer wanted."""
    failed = Job.objects.filter(pk=job.pk, status=Job.Status.FAILED)
    if not (can_retry(job) and failed.update(status=Job.Status.RETRIED)):
        return False
    kind = KINDS[job.kind]
    if kind.retry:
        return kind.retry(**job.arguments)
    enqueue(kind, queue=Queue(job.queue), **job.arguments)
    return True


def _next_turn(lane: int) -> int:
    last = Job.objects.filter(lane=lane, finished_at=None).order_by("-turn").values_list("turn", flat=True).first()
    return 0 if last is None else last + 1


def _create(kind: Kind, arguments: dict[str, Any], **fields: Any) -> Job:
    return Job.objects.create(kind=kind.name, arguments=arguments, request_id=context.request_id.get()[:64], **fields)
