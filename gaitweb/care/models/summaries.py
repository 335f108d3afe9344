"""Each patient's record in brief. `gaitweb.care.summaries` makes these rows, and can make them again at any time."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from gaitweb.clinic.models import Patient, PatientData


class Derived(PatientData):
    patient_path = "patient_id"

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} of patient {self.serializable_value('patient')}"


class Summary(Derived):
    """What a list finds and sorts a patient by, and what their row shows."""

    patient = models.OneToOneField(Patient, models.CASCADE, primary_key=True, related_name="summary")
    family_name = models.TextField(help_text="Folded, like the next two.")
    given_name = models.TextField()
    words = models.TextField(help_text="What a search looks in.")
    walked_at = models.DateTimeField(null=True, blank=True, help_text="Of the latest walk that is done.")
    latest = models.JSONField(help_text="The walks that speak for now, newest first, each a `latest.Glimpse`.")
    failed_id = models.UUIDField(null=True, blank=True, help_text="An upload that has failed since.")
    plan = models.JSONField(null=True, blank=True, help_text="Whether it is `paused`, and walks `done` of `planned`.")

    class Meta:
        verbose_name_plural = "summaries"


class Activity(Derived):
    """Times are in order, so that a binary search counts those of any period, and the clock outdates nothing."""

    patient = models.OneToOneField(Patient, models.CASCADE, primary_key=True, related_name="activity")
    began_at = models.DateTimeField(help_text="Enrolment, or the first analysed walk if that is earlier.")
    backlog = models.PositiveIntegerField(help_text="Walks that await review.")
    waiting_id = models.UUIDField(null=True, blank=True, help_text="The newest of them.")
    uploaded = ArrayField(models.DateTimeField())
    failed = ArrayField(models.DateTimeField())
    walked = ArrayField(models.DateTimeField())

    class Meta:
        verbose_name_plural = "activities"


class Series(Derived):
    """One metric in one kind of walk, oldest first."""

    pk = models.CompositePrimaryKey("metric", "patient_id", "setup", "protocol", "medication_state")
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="series")
    metric = models.TextField()
    setup = models.TextField()
    protocol = models.TextField()
    medication_state = models.TextField()
    times = ArrayField(models.DateTimeField())
    numbers = ArrayField(models.FloatField())
    last_at = models.GeneratedField(
        expression=models.Func("times", template="%(expressions)s[cardinality(%(expressions)s)]"),
        output_field=models.DateTimeField(),
        db_persist=True,
    )

    class Meta:
        verbose_name_plural = "series"
        # A metric's rows lie on as many pages as there are patients. This counts kinds without them.
        indexes = [
            models.Index(
                fields=["metric", "setup", "protocol", "patient"],
                include=["medication_state", "last_at"],
                name="series_by_kind",
            )
        ]


class StaleMark(Derived):
    """The patient's summaries must be made again. Marks are only ever added by a change, so it waits for no lock."""

    id = models.BigAutoField(primary_key=True)
    # The constraint's check would lock the patient.
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="stale_marks", db_constraint=False)
    due_at = models.DateTimeField(
        null=True, blank=True, db_index=True, help_text="When the clock outdates the plan's figure. Empty for a change."
    )
