"""The catalogue of metrics."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api.auth import AnyToken
from gaitweb.api.pages import CursorPages
from gaitweb.api.views import Route


class NormSerializer(serializers.Serializer[Any]):
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    source = serializers.CharField()  # type: ignore[assignment]


class MetricSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    description = serializers.CharField()
    group = serializers.CharField(help_text="Such as `pace` or `rhythm`. The list is in the order of display.")
    unit = serializers.CharField(help_text="Empty for a count or a ratio.")
    decimals = serializers.IntegerField(help_text="How many are worth showing.")
    worse = serializers.CharField(allow_null=True, help_text="`lower` or `higher`, if either is.")
    norm = NormSerializer(allow_null=True, help_text="The range that unaffected adults fall in, whatever their age.")
    smallest_change = serializers.FloatField(allow_null=True, help_text="The least difference that means something.")


class MetricList(Route):
    """The catalogue of metrics, which always fits on one page."""

    permission_classes = [AnyToken]
    pagination_class = CursorPages

    @extend_schema(operation_id="list_metrics", responses=MetricSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.get_paginated_response(MetricSerializer(CATALOGUE.values(), many=True).data)
