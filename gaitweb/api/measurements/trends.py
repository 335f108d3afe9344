"""A patient's metrics over time."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api import parameters
from gaitweb.api.auth import caller
from gaitweb.api.measurements.sessions import WalkListing
from gaitweb.api.views import listing
from gaitweb.clinic import access
from gaitweb.results.models import Session
from gaitweb.results.trends import Point, trends


class PointSerializer(serializers.Serializer[Any]):
    session = serializers.UUIDField(source="session.id")
    recorded_at = serializers.DateTimeField(source="session.recorded_at")
    recorded_at_estimated = serializers.BooleanField(source="session.recorded_at_estimated")
    medication_state = serializers.ChoiceField(Session.MedicationState.choices, source="session.medication_state")
    walking_aid = serializers.CharField(source="session.walking_aid")
    value = serializers.FloatField(source="measure.value")
    ci_low = serializers.FloatField(source="measure.ci_low", allow_null=True)
    ci_high = serializers.FloatField(source="measure.ci_high", allow_null=True)
    count = serializers.IntegerField(source="measure.sample_size", allow_null=True)
    calibrated = serializers.BooleanField(
        allow_null=True, help_text="Null unless the value rests on lengths from the lower back."
    )

    def to_representation(self, point: Point) -> dict[str, Any]:
        """A walk has a point on each of some fifty lines, so what is said of it is worked out once."""
        walk, (value, low, high, count), calibrated = point
        if id(walk) not in self._walks:
            self._walks[id(walk)] = super().to_representation(point)
        return dict(self._walks[id(walk)], value=value, ci_low=low, ci_high=high, count=count, calibrated=calibrated)

    @cached_property
    def _walks(self) -> dict[int, dict[str, Any]]:
        return {}


class TrendSerializer(serializers.Serializer[Any]):
    """One metric and side, for one set-up and one protocol, oldest walk first."""

    metric = serializers.CharField(source="metric.key")
    unit = serializers.CharField(source="metric.unit")
    side = serializers.CharField()
    setup = serializers.CharField()
    protocol = serializers.ChoiceField(Session.Protocol.choices)
    points = PointSerializer(many=True)


@listing("list_trends")
class TrendList(WalkListing):
    """A patient's metrics over time: one line for each metric, side, set-up and protocol.

    A page covers `page_size` walks, the oldest first, and the next page continues its lines.
    """

    serializer_class = TrendSerializer
    accepts = parameters.TrendParameters
    order = ("recorded_at", "id")

    def get_queryset(self) -> QuerySet[Session]:
        access.require_patient(caller(self.request), self.kwargs["id"])
        own = self.sessions().filter(patient_id=self.kwargs["id"], analysis__isnull=False)
        return own.filter(analysis__setup=self.query["setup"]) if "setup" in self.query else own

    def results(self, rows: Any) -> Any:
        return trends(rows, self.query.get("metric", CATALOGUE), self.query["side"])
