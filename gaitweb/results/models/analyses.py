"""What was measured in a walk, and what a clinician has left out of that."""

import uuid
from typing import Any

from django.contrib.postgres.indexes import GinIndex
from django.db import models

from analysis.clinical.catalogue import CATALOGUE, Metric
from gaitweb.clinic.models import PatientData, User
from gaitweb.results.models.sessions import Session


class Analysis(models.Model):
    """One report, never changed once written. Strides, measures, findings and angles are rows; `parts` has the rest."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    session = models.ForeignKey(Session, models.CASCADE, related_name="analyses", db_index=False)
    version = models.PositiveIntegerField(help_text="1 for a session's first analysis.")
    algorithm_version = models.CharField(max_length=20)
    created_at = models.DateTimeField(auto_now_add=True)
    inputs = models.JSONField(help_text="The files, placements and body measures that it was made from.")
    setup = models.CharField(max_length=50)
    protocol = models.CharField(max_length=20, choices=Session.Protocol)
    duration_s = models.FloatField()
    calibrated = models.BooleanField(null=True, blank=True, help_text="Empty unless its lengths are the lower back's.")
    summary = models.JSONField(help_text="Each metric's value for both sides together.")
    warnings = models.JSONField()
    parts = models.JSONField(help_text="The rest of the report, by its keys. It can be large: defer it in lists.")

    class Meta:
        verbose_name_plural = "analyses"
        constraints = [models.UniqueConstraint(fields=["session", "version"], name="one_analysis_a_version")]
        indexes = [GinIndex(models.F("inputs__files"), name="analysis_by_file")]

    def __str__(self) -> str:
        return f"analysis {self.version} of session {self.session_id}"

    @property
    def profiles(self) -> list[dict[str, Any]]:
        return list(self.parts["profiles"])

    @property
    def angle_curves(self) -> list[dict[str, Any]]:
        return list(self.parts.get("angle_curves", ()))


class AngleBlock(models.Model):
    """A stretch of an analysis's joint angles over time. `gaitweb.results.angles` writes and reads them."""

    pk = models.CompositePrimaryKey("analysis_id", "start_s")
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="angle_blocks", db_index=False)
    start_s = models.FloatField()
    end_s = models.FloatField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"angles from {self.start_s} s of analysis {self.analysis_id}"


class Stride(models.Model):
    """A column for each field of `analysis.report.Stride`."""

    pk = models.CompositePrimaryKey("analysis_id", "position")
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="strides", db_index=False)
    position = models.PositiveIntegerField(help_text="Its place in the report, from 0.")
    foot = models.CharField(max_length=5, null=True)  # noqa: DJ001 (null, as in the report)
    start_s = models.FloatField()
    end_s = models.FloatField()
    foot_off_s = models.FloatField(null=True)
    length_m = models.FloatField(null=True)
    speed_m_s = models.FloatField(null=True)
    cycle_time_s = models.FloatField()
    stance_time_s = models.FloatField(null=True)
    swing_time_s = models.FloatField(null=True)
    stance_ratio = models.FloatField(null=True)
    max_clearance_m = models.FloatField(null=True)
    min_clearance_m = models.FloatField(null=True)
    contact_angle_deg = models.FloatField(null=True)
    foot_off_angle_deg = models.FloatField(null=True)
    turn_deg = models.FloatField(null=True)
    rise_m = models.FloatField(null=True)
    x_m = models.FloatField(null=True)
    y_m = models.FloatField(null=True)
    step_time_s = models.FloatField(null=True)
    double_support_s = models.FloatField(null=True)
    phase_deg = models.FloatField(null=True)
    kind = models.CharField(max_length=20)
    excluded = models.TextField(null=True)  # noqa: DJ001 (null, as in the report)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"stride {self.position} of analysis {self.analysis_id}"


class Measure(models.Model):
    """One metric of the catalogue, for one side or both: a column for each field of `analysis.report.Measure`."""

    pk = models.CompositePrimaryKey("analysis_id", "key", "side")
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="measures", db_index=False)
    key = models.CharField(max_length=50)
    side = models.CharField(max_length=5)
    value = models.FloatField(null=True)
    count = models.PositiveIntegerField(null=True)
    sd = models.FloatField(null=True)
    cv = models.FloatField(null=True)
    ci_low = models.FloatField(null=True)
    ci_high = models.FloatField(null=True)
    reason = models.TextField(null=True)  # noqa: DJ001 (null, as in the report)

    def __str__(self) -> str:
        return f"{self.key} ({self.side}) of analysis {self.analysis_id}"

    @property
    def metric(self) -> Metric:
        return CATALOGUE[self.key]


class Finding(PatientData):
    """A column for each field of `analysis.report.Finding`. Those that stand now have `analysis__current_of` set."""

    patient_path = "analysis__session__patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="findings")
    position = models.PositiveSmallIntegerField(help_text="Its place in the report, from 0.")
    code = models.CharField(max_length=50)
    severity = models.CharField(max_length=10)
    message = models.TextField()
    metric = models.CharField(max_length=50)
    value = models.FloatField()
    limit = models.FloatField()
    source = models.TextField()
    side = models.CharField(max_length=5)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"finding {self.pk}"


class Exclusion(PatientData):
    """Stretches of a walk that a clinician left out of its means. Every later analysis does so, until it is undone."""

    patient_path = "session__patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    session = models.ForeignKey(Session, models.CASCADE, related_name="exclusions")
    seen = models.ForeignKey(
        Analysis, models.CASCADE, related_name="+", help_text="The analysis whose times and feet the stretches name."
    )
    stretches = models.JSONField(help_text="Each with the fields of `analysis.Stretch`.")
    reason = models.CharField(max_length=500)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return f"exclusion {self.pk}"
