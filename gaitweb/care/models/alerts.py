"""Why a patient needs attention, and what staff have said to it. `gaitweb.care.alerts` keeps these rows."""

import uuid

from django.db import models

from gaitweb.care.models.course import Entry
from gaitweb.clinic.models import Patient, PatientData, User
from gaitweb.results.models import Session


class Alert(PatientData):
    """One reason for attention. It is open from `due_at` on, so time alone can open it.

    The row stays when its reason ends, since a walk that arrives late may show that it never did.
    """

    class Reason(models.TextChoices):
        FALL = "fall", "Reported fall"
        MESSAGE = "message", "Unread message"
        DECLINE = "decline"
        LIMIT = "limit", "Limit passed"
        FINDING = "finding", "New finding"
        FAILED_UPLOAD = "failed_upload", "Failed upload"
        NO_WALK = "no_walk", "No recent walk"
        MISSED_WALKS = "missed_walks", "Missed walks"
        IMPROVEMENT = "improvement"  # told, but never open

    class State(models.TextChoices):
        NEW = "new"
        SNOOZED = "snoozed"
        KNOWN = "known"
        NOTED = "noted"
        ENDED = "ended"

    # The patient's own words. They show even if the patient is archived, and cannot be snoozed.
    REPORTED = (Reason.FALL, Reason.MESSAGE)

    patient_path = "patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="alerts", db_index=False)
    reason = models.CharField(max_length=20, choices=Reason)
    key = models.CharField(max_length=200, help_text="Tells a patient's alerts of one reason apart.")
    state = models.CharField(max_length=10, choices=State)
    due_at = models.DateTimeField(null=True, blank=True, help_text="Empty unless it is new or snoozed.")
    checked_at = models.DateTimeField()
    announced = models.BooleanField(db_default=False, help_text="`alert_raised` has been sent since it last opened.")

    title = models.TextField()
    detail = models.TextField()
    history = models.TextField(blank=True, help_text="Since when, and how often.")
    severity = models.CharField(max_length=10, blank=True, help_text="Of a finding.")
    urgency = models.PositiveSmallIntegerField(help_text="The higher, the sooner it is listed.")
    worsened = models.BooleanField(default=False, help_text="It was seen before, and has gone further since.")
    session = models.ForeignKey(Session, models.SET_NULL, null=True, blank=True, related_name="+")

    since = models.DateTimeField(help_text="The time of its first evidence.")
    as_of = models.DateTimeField(help_text="The time of its latest evidence.")
    levels = models.JSONField(help_text="How far each of its aspects has gone. Higher is worse.")
    answer = models.ForeignKey(
        "Acknowledgement", models.SET_NULL, null=True, blank=True, related_name="+", help_text="What keeps it quiet."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["patient", "reason", "key"], name="one_alert_a_matter")]
        indexes = [
            models.Index(fields=["due_at"], condition=models.Q(due_at__isnull=False), name="alert_by_due"),
            # Every page counts these.
            models.Index(
                fields=["patient", "due_at"],
                condition=models.Q(reason="message", due_at__isnull=False),
                name="alert_of_unread",
            ),
        ]

    def __str__(self) -> str:
        return f"alert {self.pk}"


class Acknowledgement(Entry):
    """The author has seen an alert with these `levels` and `as_of`. With an `until`, it is a snooze."""

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="acknowledgements")
    levels = models.JSONField()
    as_of = models.DateTimeField()
    until = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["created_at"]


class Digest(models.Model):
    """The last day whose digest is settled for a user, whether or not there was anything to send."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="digest")
    day = models.DateField()

    def __str__(self) -> str:
        return f"digest of {self.day}"
