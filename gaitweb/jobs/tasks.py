"""What the scheduler starts. Running either twice does no harm."""

from datetime import timedelta

from django.db.models.functions import Now

from gaitweb.jobs import doorbell
from gaitweb.jobs.celery import app
from gaitweb.jobs.leases import due_jobs
from gaitweb.jobs.models import Job, Queue

# A failed one is kept for the operator to find and retry.
KEPT_DAYS = {Job.Status.DONE: 7, Job.Status.FAILED: 90, Job.Status.RETRIED: 90}
PRUNED_AT_ONCE = 10_000
# So that years of old jobs do not keep the other heavy rounds waiting.
PRUNINGS_A_ROUND = 50


@app.task(name="gaitweb.jobs.sweep")
def sweep() -> None:
    """Start what the broker lost or never got, what a dead worker held, and what is due for another attempt."""
    for queue in Queue.values:
        if waiting := due_jobs(queue)[: doorbell.MAX_RINGS_WAITING].count():
            doorbell.ring(queue, times=waiting)


@app.task(name="gaitweb.jobs.prune")
def prune() -> None:
    for status, days in KEPT_DAYS.items():
        old = Job.objects.filter(status=status, finished_at__lt=Now() - timedelta(days=days)).order_by("finished_at")
        for _ in range(PRUNINGS_A_ROUND):
            if Job.objects.filter(pk__in=old.values("pk")[:PRUNED_AT_ONCE]).delete()[0] < PRUNED_AT_ONCE:
                break
