from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models.functions import Now


class AuditEvent(models.Model):
    """Who reached which patients' data, or changed who may. It holds bare ids, so as to outlive the rows it names.

    A row concerns one site: that of its patients at the time. The database refuses to change or delete it.
    """

    class Category(models.TextChoices):
        READ = "read", "Read"
        CHANGE = "change", "Changed"
        EXPORT = "export", "Exported or downloaded"
        SETTING = "setting", "Signed in, or changed settings"
        TRAIL = "trail", "Looked at this trail"

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_default=Now())
    actor_kind = models.CharField(max_length=10)
    actor_id = models.UUIDField(null=True, blank=True)
    action = models.CharField(max_length=20)
    subject = models.CharField(max_length=50, help_text="The kind of row, such as `session`.")
    subject_id = models.UUIDField(null=True, blank=True, help_text="The row, where it was a single one.")
    patients = ArrayField(models.UUIDField())
    site_id = models.UUIDField(null=True, blank=True, help_text="Empty for what someone does to their own account.")
    detail = models.TextField(blank=True, db_default="", help_text="That change in words. Never patient data.")
    category = models.GeneratedField(
        expression=models.Case(
            models.When(action="read_trail", then=models.Value("trail")),
            models.When(patients=[], then=models.Value("setting")),
            models.When(action__regex="^read(_|$)", then=models.Value("read")),
            models.When(action__regex="^(export|download)", then=models.Value("export")),
            default=models.Value("change"),
        ),
        output_field=models.CharField(max_length=10),
        db_persist=True,
    )

    class Meta:
        indexes = [
            GinIndex(fields=["patients"], name="audit_by_patient"),
            models.Index(fields=["actor_id", "site_id", "at"], name="audit_by_actor"),
            models.Index(fields=["site_id", "at"], name="audit_by_site"),
            models.Index(fields=["site_id", "category", "at"], name="audit_by_category"),
            models.Index(fields=["id"], condition=models.Q(subject="operations"), name="audit_of_operations"),
        ]

    def __str__(self) -> str:
        return f"{self.actor_kind} {self.actor_id}: {self.action} {self.subject}"
