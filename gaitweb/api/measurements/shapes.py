"""A session's shapes. Those of a report's parts follow its dataclasses, field for field."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from analysis import report
from gaitweb.api.auth import caller
from gaitweb.api.measurements.part_shapes import (
    AngleCurveSerializer,
    BeatSerializer,
    CueSerializer,
    FreezeSerializer,
    PendulumSerializer,
    ProfileSerializer,
)
from gaitweb.api.output import Output, StoredDictField, TextOrNullField
from gaitweb.clinic.models import Device
from gaitweb.clinic.queries import among
from gaitweb.results.models import Analysis, Finding, Measure, RawFile, Session, Stride


def _names(part: type) -> list[str]:
    return [field.name for field in fields(part)]


def load_rows(sessions: Sequence[Session]) -> None:
    """Gives each its `file_rows` and `finding_rows`. Prefetching would build a queryset for each session."""

    def grouped(rows: QuerySet[Any], parent: str, ids: list[Any], shape: Any) -> dict[Any, list[Any]]:
        groups, chosen = defaultdict(list), rows.filter(among(parent, ids))
        for row in chosen.values_list(parent, *shape.Meta.fields, named=True) if any(ids) else ():
            groups[row[0]].append(row)
        return groups

    files = grouped(RawFile.objects.all(), "session", [each.pk for each in sessions], RawFileSerializer)
    findings = grouped(Finding.objects.all(), "analysis", [each.analysis_id for each in sessions], FindingSerializer)
    for session in sessions:
        vars(session).update(file_rows=files[session.pk], finding_rows=findings[session.analysis_id])


class StrideSerializer(Output):
    """From an initial contact of a foot to its next. `excluded` says why it is left out of the summary."""

    class Meta:
        model = Stride
        fields = _names(report.Stride)


class MeasureSerializer(Output):
    """One metric of the catalogue, for one side or both. Without a value, `reason` says why."""

    class Meta:
        model = Measure
        fields = _names(report.Measure)


class FindingSerializer(Output):
    """A pattern for a clinician to look at: `value` of `metric` is beyond `limit`."""

    class Meta:
        model = Finding
        fields = _names(report.Finding)


class PatientFindingSerializer(Output):
    """A finding, with the walk that it was found in."""

    patient = serializers.UUIDField()
    session = serializers.UUIDField()
    recorded_at = serializers.DateTimeField()

    class Meta:
        model = Finding
        fields = ["id", "patient", "session", "recorded_at", *_names(report.Finding)]


class WarningSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()


class RawFileSerializer(Output):
    placement = TextOrNullField(help_text="The field that it was sent in, unless that was `file`.")

    class Meta:
        model = RawFile
        fields = ("name", "placement", "size_bytes", "sha256")


class AnalysisSerializer(Output):
    class Meta:
        model = Analysis
        fields = ("id", "version", "algorithm_version", "created_at", "setup", "duration_s")


class SessionSerializer(Output):
    """One recording. Until `status` is `done`, `summary` is null and the lists of results are empty."""

    patient = serializers.UUIDField(source="patient_id")
    error = TextOrNullField(help_text="Why it failed, and what to do.")
    error_code = TextOrNullField(help_text="The same, for programs.")
    needs = TextOrNullField(help_text="The upload field that would mend the failure, or `placement`.")
    choices = serializers.ListField(child=serializers.CharField(), help_text="The possible answers, if they are few.")
    reading_options = serializers.DictField(help_text="What was said about how to read its files, by upload field.")
    recorded_at_estimated = serializers.BooleanField(help_text="True if `recorded_at` is a guess, such as upload time.")
    cues = CueSerializer(many=True, help_text="When a metronome sounded. `summary` is of the uncued strides alone.")
    files = RawFileSerializer(many=True, source="file_rows")
    analysis = AnalysisSerializer(allow_null=True)
    summary = StoredDictField(
        source="analysis.summary",
        child=serializers.FloatField(allow_null=True),
        allow_null=True,
        read_only=True,
        help_text="Each metric's value for both sides together, by its key in the catalogue.",
    )
    findings = serializers.SerializerMethodField(help_text="Null for a patient's phone: they are for clinicians.")
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Session
        fields: tuple[str, ...] = (
            "id", "patient", "status", "error", "error_code", "recorded_at", "recorded_at_estimated", "received_at",
            "protocol", "medication_state", "last_dose_at", "walking_aid", "note", "cues", "files", "analysis",
            "summary", "findings", "warnings", "needs", "choices", "reading_options", "files_removed_at",
        )  # fmt: skip

    def to_representation(self, session: Session) -> dict[str, Any]:
        if not hasattr(session, "file_rows"):
            load_rows([session])
        return super().to_representation(session)

    @extend_schema_field(serializers.ListSerializer(child=FindingSerializer(), allow_null=True))
    def get_findings(self, session: Session) -> Any:
        shape = self._finding_shape
        return shape and [shape.to_representation(row) for row in vars(session)["finding_rows"]]

    @cached_property
    def _finding_shape(self) -> FindingSerializer | None:
        return None if caller(self.context["request"]).kind == Device.Kind.PHONE else FindingSerializer()

    @extend_schema_field(WarningSerializer(many=True))
    def get_warnings(self, session: Session) -> Any:
        return session.analysis.warnings if session.analysis else []


class CueingSerializer(serializers.Serializer[Any]):
    """The part of a walk that was made to a metronome. The counts are of steady strides."""

    uncued_strides = serializers.IntegerField()
    cued_strides = serializers.IntegerField()
    settling_strides = serializers.IntegerField(help_text="At a change of cue, and so in neither part.")
    beat = BeatSerializer(allow_null=True)
    metrics = MeasureSerializer(many=True, help_text="A test's outcome, distance and freezing are of the whole walk.")
    differences = MeasureSerializer(many=True, help_text="Cued less uncued, where both have enough strides.")


class SessionDetailSerializer(SessionSerializer):
    """A session, with each metric by side and with its uncertainty, its mean curves and its suspected freezes."""

    metrics = serializers.SerializerMethodField()
    profiles = serializers.SerializerMethodField()
    angle_curves = serializers.SerializerMethodField()
    freezing = serializers.SerializerMethodField(help_text="Null where the sensors do not allow a search for freezes.")
    pendulum = serializers.SerializerMethodField(help_text="Null without the lower back, or without a body measure.")
    cueing = CueingSerializer(source="analysis.parts.cueing", allow_null=True, read_only=True)
    placements = serializers.SerializerMethodField(help_text="The sensors that were used.")
    feet_clock = serializers.CharField(
        source="analysis.parts.feet_clock",
        allow_null=True,
        read_only=True,
        help_text="How the feet's times relate: `shared`, `recovered` from the gait, or `separate`. Null for one foot.",
    )
    clock_offset_s = serializers.FloatField(
        source="analysis.parts.clock_offset_s",
        allow_null=True,
        read_only=True,
        help_text="Where the clock was recovered, what to add to the right foot's times to get the left's.",
    )

    class Meta(SessionSerializer.Meta):
        fields = (
            *SessionSerializer.Meta.fields,
            "metrics",
            "profiles",
            "angle_curves",
            "freezing",
            "pendulum",
            "cueing",
            "placements",
            "feet_clock",
            "clock_offset_s",
        )

    @extend_schema_field(MeasureSerializer(many=True))
    def get_metrics(self, session: Session) -> Any:
        measures = session.analysis.measures.order_by("key", "side") if session.analysis else []
        return MeasureSerializer(measures, many=True).data

    @extend_schema_field(ProfileSerializer(many=True))
    def get_profiles(self, session: Session) -> Any:
        return session.analysis.profiles if session.analysis else []

    @extend_schema_field(AngleCurveSerializer(many=True))
    def get_angle_curves(self, session: Session) -> Any:
        return session.analysis.angle_curves if session.analysis else []

    @extend_schema_field(serializers.ListSerializer(child=FreezeSerializer(), allow_null=True))
    def get_freezing(self, session: Session) -> Any:
        return session.analysis and session.analysis.parts.get("freezing")

    @extend_schema_field(PendulumSerializer(allow_null=True))
    def get_pendulum(self, session: Session) -> Any:
        return session.analysis and session.analysis.parts.get("pendulum")

    def get_placements(self, session: Session) -> list[str]:
        return session.analysis.parts["placements"] if session.analysis else []
