"""These rows hold bare ids and nothing else, since they have to outlive the rows that they name."""

import uuid

from django.db import models


class Type(models.TextChoices):
    PATIENT = "patient"
    SESSION = "session"
    ALERT = "alert"


class Pending(models.Model):
    """A write that has no number yet. Only triggers add these, so no code can forget to, and no writer waits."""

    id = models.BigAutoField(primary_key=True)
    type = models.CharField(max_length=10, help_text="A `Type`, `record` for all of a patient's, or `site`.")
    object_id = models.UUIDField()
    patient_id = models.UUIDField(null=True, help_text="With `site_id`, where the writer saw it.")
    site_id = models.UUIDField(null=True)

    def __str__(self) -> str:
        return f"write to {self.type} {self.object_id}"


class Entry(models.Model):
    """The latest news of one thing under one patient at one site. Later news gives the same row a higher number."""

    pk = models.CompositePrimaryKey("object_id", "type", "patient_id", "site_id")
    object_id = models.UUIDField()
    type = models.CharField(max_length=10, choices=Type)
    patient_id = models.UUIDField(db_index=True)
    site_id = models.UUIDField()
    number = models.BigIntegerField()
    deleted = models.BooleanField(help_text="It is no longer there.")
    due_at = models.DateTimeField(null=True, help_text="When it will change with no write: an alert that opens.")

    class Meta:
        indexes = [
            models.Index(fields=["site_id", "number"], name="entry_by_site"),
            models.Index(fields=["site_id", "type", "number"], name="entry_by_type"),
            models.Index(fields=["due_at"], condition=models.Q(due_at__isnull=False), name="entry_by_due"),
        ]

    def __str__(self) -> str:
        return f"entry {self.number}"


class Round(models.Model):
    """One numbering. A database that is put back to a backup gives out numbers again, but never these ids."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    last_number = models.BigIntegerField(unique=True)

    def __str__(self) -> str:
        return f"round up to {self.last_number}"
