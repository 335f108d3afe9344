"""What is so at this moment. Each query reads an index of the unfinished or the failed jobs, and no others."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Count, F, Max, Q
from django.db.models.functions import Now

from gaitweb import health
from gaitweb.embedded.broker import broker_answers
from gaitweb.jobs import presence
from gaitweb.jobs.models import Job, Queue, Round

# Prometheus gives up on a scrape after 10 s, and would then learn nothing of what is down.
ANSWER_WAIT_S = 4

SWEEP = "gaitweb.jobs.sweep"
# A restart takes less.
ROUND_LATE_S = 60


@dataclass(frozen=True)
class Backlog:
    queue: str
    waiting: int = 0  # due, and so also those whose worker has died
    running: int = 0
    scheduled: int = 0  # for later, such as after a failed attempt
    longest_wait: timedelta = timedelta()


def probe() -> tuple[dict[str, bool], set[str]]:
    """Whether each service answers, and the queues that have a worker."""
    deadline = time.monotonic() + ANSWER_WAIT_S
    pool = ThreadPoolExecutor()
    asked = {"broker": pool.submit(broker_answers, settings.REDIS_URL), "store": pool.submit(health.store_answers)}
    pool.shutdown(wait=False)
    up = {"database": health.database_answers()}
    answered, _ = wait(asked.values(), max(0, deadline - time.monotonic()))
    up |= {name: answer in answered and answer.result() for name, answer in asked.items()}
    if up["store"] and up["database"]:
        up["store"] = health.store_is_in_place()
    return up, presence.served_queues() if up["broker"] else set()


def last_round() -> datetime | None:
    """The scheduler starts a round, and a worker does it, so this stands still without either."""
    return Round.objects.filter(name=SWEEP).values_list("ended_at", flat=True).first()


def rounds_go_on() -> bool:
    since = Now() - timedelta(seconds=settings.JOB_SWEEP_S + ROUND_LATE_S)
    return Round.objects.filter(name=SWEEP, ended_at__gt=since).exists()


def backlogs() -> list[Backlog]:
    due, running = Q(due_at__lte=Now()), Q(status=Job.Status.RUNNING)
    by_queue = Job.objects.filter(finished_at=None).values("queue")
    counted = by_queue.annotate(
        waiting=Count("pk", filter=due),
        running=Count("pk", filter=running & ~due),
        scheduled=Count("pk", filter=~running & ~due),
        longest_wait=Max(Now() - F("due_at"), filter=due, default=timedelta()),
    )
    found = {row["queue"]: Backlog(**row) for row in counted}
    return [found.get(queue) or Backlog(queue) for queue in Queue.values]
