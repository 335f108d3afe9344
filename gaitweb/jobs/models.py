from django.db import models
from django.db.models.functions import Now

UNFINISHED = models.Q(finished_at=None)


class Queue(models.TextChoices):
    """Each has worker processes of its own, so that no job waits for one of another queue."""

    WALKS = "walks"  # a patient's ordinary walk, and what a clinician waits for
    LONG = "long"  # large recordings, and whatever outgrows another queue's limits
    BULK = "bulk"  # exports, reanalysis and deleting files
    ERRANDS = "errands"  # mail
    WEBHOOKS = "webhooks"  # waiting on other people's servers


class Job(models.Model):
    """One piece of work. Its arguments are ids, never patient data."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        RETRIED = "retried"  # it failed, and an operator has asked for the work again

    id = models.BigAutoField(primary_key=True)
    kind = models.CharField(max_length=50)
    arguments = models.JSONField(default=dict)
    queue = models.CharField(max_length=10, choices=Queue, default=Queue.WALKS)
    lane = models.BigIntegerField(default=0, help_text="A checksum. The lanes of a queue take turns.")
    turn = models.BigIntegerField(default=0, help_text="One more than that of the last job waiting in its lane.")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    lapses = models.PositiveSmallIntegerField(default=0, help_text="The attempts of which nothing more was heard.")
    outages = models.PositiveIntegerField(default=0, help_text="How often it was put off by an outage.")
    # When a worker may take it: at once, after a pause between attempts, or when a running job's lease ends.
    # Always by the database's clock, the only one that all machines share.
    due_at = models.DateTimeField(db_default=Now())
    lease = models.UUIDField(null=True, blank=True)
    last_error = models.CharField(max_length=200, blank=True, help_text="The exception's type, without its message.")
    request_id = models.CharField(max_length=64, blank=True, help_text="Of the request that led to it.")
    worker = models.CharField(max_length=100, blank=True, help_text="The host and process id of the last attempt.")
    created_at = models.DateTimeField(db_default=Now())
    started_at = models.DateTimeField(null=True, blank=True, help_text="Of the last attempt.")
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            # With `due_at`, a claim passes over the jobs that are not due without reading their rows.
            models.Index(fields=["queue", "turn", "id", "due_at"], condition=UNFINISHED, name="job_next"),
            models.Index(fields=["lane", "turn"], condition=UNFINISHED, name="job_lane"),
            models.Index(fields=["status", "finished_at"], condition=~UNFINISHED, name="job_finished"),
        ]

    def __str__(self) -> str:
        return f"job {self.pk} ({self.kind})"


class Round(models.Model):
    """When each of the scheduler's rounds last ran to its end."""

    name = models.CharField(max_length=100, primary_key=True)
    ended_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.name
