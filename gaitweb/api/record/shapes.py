"""Each field that someone typed, or that names someone, is null for a token that may not identify."""

from typing import Any

from rest_framework import serializers

from gaitweb.api.identity import FreeTextField
from gaitweb.api.measurements.shapes import AnalysisSerializer, WarningSerializer
from gaitweb.api.output import Output, StoredDictField
from gaitweb.care import models as care
from gaitweb.care.alerts.lists import STANDINGS
from gaitweb.results.models import Exclusion, Session


def _one_of(choices: Any, **kwargs: Any) -> serializers.CharField:
    """Not an enumeration, to which no choice could be added without breaking a client."""
    return serializers.CharField(help_text=f"One of: {', '.join(f'`{choice}`' for choice in choices)}.", **kwargs)


class Authored(Output):
    author = FreeTextField()


class AlertSerializer(Output):
    """A reason for a patient to need attention. Those that are `open` make up the worklist."""

    patient = serializers.UUIDField(source="patient_id")
    session = serializers.UUIDField(source="session_id", allow_null=True)
    reason = _one_of(care.Alert.Reason.values)
    state = _one_of(STANDINGS, source="standing")
    due_at = serializers.DateTimeField(allow_null=True, help_text="When it opened, or will.")
    title = FreeTextField()
    detail = FreeTextField()
    history = FreeTextField()

    class Meta:
        model = care.Alert
        fields = (
            "id", "patient", "session", "reason", "state", "due_at", "urgency", "worsened", "since", "as_of", "title",
            "detail", "history",
        )  # fmt: skip


class PeriodSerializer(serializers.Serializer[Any]):
    mean = serializers.FloatField(help_text="Of the days' means.")
    days = serializers.IntegerField(help_text="Those with a walk.")
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class BaselineChangeSerializer(serializers.Serializer[Any]):
    """One metric in one kind of walk: the latest days against the baseline."""

    metric = serializers.CharField(source="metric.key")
    unit = serializers.CharField(source="metric.unit")
    setup = serializers.CharField(source="kind.setup")
    protocol = serializers.ChoiceField(Session.Protocol.choices, source="kind.protocol")
    medication_state = serializers.ChoiceField(Session.MedicationState.choices, source="kind.medication_state")
    walking_aid = FreeTextField(source="kind.walking_aid")
    status = _one_of(["no_baseline", "steady", "declined", "improved", "changed"], source="change.status")
    baseline = PeriodSerializer(source="change.baseline", allow_null=True)
    recent = PeriodSerializer(source="change.recent", allow_null=True)
    difference = serializers.FloatField(source="change.difference", allow_null=True, help_text="Recent less baseline.")
    threshold = serializers.FloatField(source="change.threshold", allow_null=True, help_text="The least that counts.")
    since = serializers.DateField(source="change.since", allow_null=True, help_text="The first day that showed it.")
    baseline_sessions = serializers.ListField(
        source="baseline_walks",
        child=serializers.PrimaryKeyRelatedField(read_only=True, pk_field=serializers.UUIDField()),
    )
    recent_sessions = serializers.ListField(
        source="recent_walks",
        child=serializers.PrimaryKeyRelatedField(read_only=True, pk_field=serializers.UUIDField()),
    )


class EventSerializer(Authored):
    """Something that may explain a change in gait."""

    kind = _one_of(care.Event.Kind.values)
    description = FreeTextField()

    class Meta:
        model = care.Event
        fields = ("id", "kind", "day", "description", "author", "created_at")


class ReportedIncidentSerializer(Output):
    """A fall or a freeze, in the patient's own account."""

    kind = _one_of(care.Incident.Kind.values)
    note = FreeTextField()

    class Meta:
        model = care.Incident
        fields = ("id", "kind", "at", "at_estimated", "injured", "note", "received_at")


class BaselineResetSerializer(Authored):
    reason = FreeTextField()

    class Meta:
        model = care.Baseline
        fields = ("id", "first_day", "reason", "author", "created_at")


class LimitSerializer(Authored):
    metric = serializers.CharField(source="key")

    class Meta:
        model = care.Limit
        fields = ("id", "metric", "low", "high", "author", "created_at")


class CalibrationSerializer(Authored):
    ended_at = serializers.DateTimeField(allow_null=True, help_text="Null for the one in force.")

    class Meta:
        model = care.Calibration
        fields = ("id", "factor", "worst_error_pct", "ended_at", "author", "created_at")


class PlanVersionSerializer(Authored):
    medication_state = _one_of(care.Plan.MedicationState.values)
    instructions = FreeTextField()

    class Meta:
        model = care.Plan
        fields = (
            "id", "starts_at", "ends_at", "paused", "protocol", "minutes", "weekdays", "times", "medication_state",
            "cued", "cue_pct", "instructions", "author", "created_at",
        )  # fmt: skip


class ThreadMessageSerializer(Authored):
    from_patient = serializers.BooleanField()

    class Meta:
        model = care.Message
        fields = ("id", "from_patient", "author", "text", "sent_at", "read_at")


class NoteSerializer(Authored):
    class Meta:
        model = care.Note
        fields = ("id", "text", "author", "created_at")


class VersionSerializer(AnalysisSerializer):
    """One of a session's analyses."""

    current = serializers.BooleanField(help_text="Only the current one counts in trends, findings and alerts.")
    summary = StoredDictField(child=serializers.FloatField(allow_null=True))

    class Meta(AnalysisSerializer.Meta):
        fields = (*AnalysisSerializer.Meta.fields, "current", "summary")  # type: ignore[assignment]


class VerdictSerializer(Authored):
    """A finding confirmed or dismissed. The newest on a finding counts."""

    finding = serializers.UUIDField(source="finding_id")
    code = serializers.CharField(source="finding.code")
    side = serializers.CharField(source="finding.side")
    version = serializers.IntegerField(help_text="Of the analysis.")
    comment = FreeTextField()

    class Meta:
        model = care.Verdict
        fields = ("id", "finding", "code", "side", "version", "confirmed", "comment", "author", "created_at")


class SignOffSerializer(Authored):
    version = serializers.IntegerField(help_text="Of the analysis that was reviewed.")

    class Meta:
        model = care.SignOff
        fields = ("id", "version", "author", "created_at")


class StretchSerializer(serializers.Serializer[Any]):
    start_s = serializers.FloatField()
    end_s = serializers.FloatField()
    foot = serializers.CharField(allow_null=True, help_text="Null for both.")


class ExclusionSerializer(Authored):
    """Stretches that a clinician left out of the means."""

    version = serializers.IntegerField(help_text="Of the analysis whose times and feet the stretches name.")
    stretches = StretchSerializer(many=True)
    reason = FreeTextField()

    class Meta:
        model = Exclusion
        fields = ("id", "version", "stretches", "reason", "undone_at", "author", "created_at")


class SensorSerializer(serializers.Serializer[Any]):
    """How well one sensor recorded. One whose samples were refused has only its warnings."""

    placement = serializers.CharField()
    warnings = WarningSerializer(many=True)
    rate_hz = serializers.FloatField(allow_null=True)
    samples = serializers.IntegerField(allow_null=True)
    gaps = serializers.IntegerField(allow_null=True, help_text="Those too long to bridge.")
    lost_s = serializers.FloatField(allow_null=True, help_text="Their sum.")
    steps = serializers.IntegerField(allow_null=True)
    spoilt_steps = serializers.IntegerField(allow_null=True, help_text="Those that drifted too far to be measured.")
    has_gyroscope = serializers.BooleanField(allow_null=True)
