"""Turns a record number into a patient's id, for a dock, whose token cannot list patients."""

from typing import Any
from uuid import UUID

from django.db.models import Q
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import identity
from gaitweb.api.auth import Uploads, caller
from gaitweb.api.views import Route
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient


class LookupSerializer(serializers.Serializer[Any]):
    patient = serializers.CharField(
        required=False,
        max_length=64,
        trim_whitespace=False,
        help_text="An exact record number, or an id. Without it: the patient whose own token this is.",
    )


class PatientIdSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(allow_null=True, help_text="Null unless exactly one patient is meant.")


class PatientLookup(Route):
    permission_classes = [Uploads]

    @extend_schema(operation_id="look_up_patient", request=LookupSerializer, responses=PatientIdSerializer)
    def post(self, request: Request) -> Response:
        """The id of a patient for whom this token may upload. It is a POST to keep record numbers out of URLs."""
        device, question = caller(request), LookupSerializer(data=request.data)
        question.is_valid(raise_exception=True)
        name = question.validated_data.get("patient")
        try:
            meant = Q(pk=device.patient_id if name is None else UUID(name))
        except ValueError:
            identity.refuse_searches(device, ["record_number"])
            meant = Q(pk=None)
        if name is not None and not identity.is_blind(device):
            meant |= Q(record_number=name)
        found = list(access.rows(device, Patient, access.Right.UPLOAD).filter(meant))
        return Response(PatientIdSerializer({"id": found[0].pk if len(found) == 1 else None}).data)
