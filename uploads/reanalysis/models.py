from django.db import models
from django.utils import timezone

from gaitweb.results.models import Session


class State(models.TextChoices):
    """Of a walk in a reanalysis. The labels follow a count."""

    WAITING = "waiting"
    QUEUED = "queued"  # it has a job
    UNCHANGED = "unchanged", "unchanged"
    SLIGHTLY_CHANGED = "slightly_changed", "slightly changed"
    CHANGED = "changed", "changed"
    MENDED = "mended", "mended"
    STILL_FAILED = "still_failed", "still failed"
    REFUSED = "refused", "now refused"
    WITHDRAWN = "withdrawn", "withdrawn"
    FAULT = "fault", "left as they were after a fault of the server"
    SUPERSEDED = "superseded", "corrected or sent again meanwhile"
    NO_FILES = "no_files", "skipped, as retention has removed their files"


PENDING = (State.WAITING, State.QUEUED)


class Run(models.Model):
    """The one reanalysis that is under way, or was the last. Whoever changes it or an entry holds this row's lock."""

    id = models.PositiveSmallIntegerField(primary_key=True, help_text="Always 1.")
    options_sha256 = models.CharField(max_length=64, help_text="Tells the same command again from another.")
    algorithm_version = models.CharField(max_length=20)
    withdraw_refused = models.BooleanField(default=False)
    started_at = models.DateTimeField(default=timezone.now)
    stopped = models.BooleanField(default=False)
    reported = models.BooleanField(default=True, help_text="Its end has been shown, so the same command starts anew.")

    def __str__(self) -> str:
        return f"reanalysis of {self.started_at:%Y-%m-%d}"


class Entry(models.Model):
    """One walk of the run. They are done in the order of their ids, which keeps a patient's walks together."""

    id = models.BigAutoField(primary_key=True)
    # No constraint: checking it would lock every walk while a run is listed, and an erasure then would fail the run.
    session = models.ForeignKey(Session, models.CASCADE, related_name="+", db_constraint=False)
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    code = models.CharField(max_length=50, blank=True, help_text="Of the refusal or the fault.")

    class Meta:
        verbose_name_plural = "entries"
        indexes = [models.Index(fields=["state", "id"], name="entry_by_state")]

    def __str__(self) -> str:
        return f"entry {self.pk}"
