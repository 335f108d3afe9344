"""What the broker's messages start."""

from gaitweb.jobs import doorbell, worker
from gaitweb.jobs.celery import app
from gaitweb.jobs.leases import due_jobs
from gaitweb.jobs.models import Queue


@app.task(name="gaitweb.jobs.work")
def work(queue: str) -> None:
    if worker.run_next(queue) and due_jobs(queue).exists():
        doorbell.ring(queue)


@app.task(name="gaitweb.jobs.sweep")
def sweep() -> None:
    """Start what the broker lost or never got, what a dead worker held, and what is due for another attempt."""
    for queue in Queue:
        if due_jobs(queue).exists():
            doorbell.ring(queue)
