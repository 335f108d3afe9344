import uuid

from django.db import models

from gaitweb.clinic.models import Patient, PatientData, User


class Export(PatientData):
    """One zip file, from the request on. Only its author sees it."""

    class Status(models.TextChoices):
        PENDING = "pending"
        READY = "ready"
        ENDED = "ended"

    class Ending(models.TextChoices):
        EXPIRED = "expired", "It has expired."
        DELETED = "deleted", "You deleted it."
        FAILED = "failed", "The server could not make it. If that happens again, tell whoever runs the server."
        OVER_LIMIT = (
            "over_limit",
            "It needed more time or memory than the server allows. "
            "Export fewer patients or days at once, or ask whoever runs the server to raise the limits.",
        )
        LOST = "lost", "Its file is missing from the server."
        CONSENT = "consent", "One of its patients no longer consents to research."
        MOVED = "moved", "One of its patients has moved to another site."
        WALK_MOVED = "walk_moved", "A walk turned out to be another patient's."
        ERASED = "erased", "Data in it has been erased."
        RIGHTS = "rights", "You no longer have the role that it takes."

    patient_path = "members__patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    author = models.ForeignKey(User, models.CASCADE, related_name="exports")
    kind = models.CharField(max_length=20)
    options = models.JSONField(default=dict, blank=True, help_text="For its kind to read.")
    summary = models.TextField(blank=True, help_text="What was asked for, in words. It outlives an erasure: no names.")
    identified = models.BooleanField()
    patient_count = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    ending = models.CharField(max_length=10, choices=Ending, blank=True)
    size_bytes = models.PositiveBigIntegerField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"export {self.pk}"


class Member(PatientData):
    """A patient in an export that has not ended. After that, the audit trail says who was in it."""

    patient_path = "patient_id"

    id = models.BigAutoField(primary_key=True)
    export = models.ForeignKey(Export, models.CASCADE, related_name="members", db_index=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="export_memberships")
    site_id = models.UUIDField(help_text="The patient's, when the export was asked for.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["export", "patient"], name="once_an_export")]

    def __str__(self) -> str:
        return f"patient {self.patient_id} in export {self.export_id}"
