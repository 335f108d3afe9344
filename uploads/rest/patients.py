"""Enrolling and changing patients over REST. A change can have their walks analysed again."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError as Refusal
from django.db import transaction
from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import etags, identity
from gaitweb.api.auth import WritesPatients, caller
from gaitweb.api.parameters import OneOfField
from gaitweb.api.patients import PatientDetail, PatientList, PatientSerializer
from gaitweb.api.problems import Problem
from gaitweb.api.views import Route
from gaitweb.clinic import access, enrolment
from gaitweb.clinic.models import Patient
from uploads import corrections


class MetresField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        # Python takes true for 1, which is a possible height. NaN passes every comparison with a limit.
        if isinstance(data, bool) or not isinstance(data, int | float) or not abs(data) < 1e9:
            raise serializers.ValidationError("Give a number, in metres.")
        return float(data)


class NewPatientSerializer(serializers.ModelSerializer[Patient]):
    """An empty text clears a text; null clears a date, a length or `sex`."""

    sex = OneOfField(Patient.Sex.choices, required=False, allow_null=True)

    class Meta:
        model = Patient
        fields: tuple[str, ...] = (
            "record_number", "given_name", "family_name", "birth_date", "sex", "height_m", "leg_length_m",
            "sensor_height_m", "diagnosis", "walking_aid", "medication", "email", "time_zone",
        )  # fmt: skip

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        if kind is not serializers.FloatField:
            return kind, options
        return MetresField, options | {"validators": model_field.validators, "min_value": None, "max_value": None}

    def to_internal_value(self, data: Any) -> Any:
        # Otherwise `height_cm` would be acknowledged and dropped.
        if isinstance(data, Mapping) and not data.keys() <= self.fields.keys():
            raise serializers.ValidationError({"non_field_errors": [f"Send only: {', '.join(self.fields)}."]})
        return super().to_internal_value(data)

    def validate_sex(self, sex: str | None) -> str:
        return sex or ""


class PatientChangeSerializer(NewPatientSerializer):
    """Only the fields that are sent change. An empty text clears a text; null clears a date, a length or `sex`."""

    archived = serializers.BooleanField(required=False, help_text="Left out of the clinic's lists. Their walks stay.")

    class Meta(NewPatientSerializer.Meta):
        fields = (*NewPatientSerializer.Meta.fields, "archived")


class Writing(Route):
    def get_permissions(self) -> Any:
        return [WritesPatients()] if self.request.method in ("POST", "PATCH") else super().get_permissions()

    def tag(self, patient: Patient) -> str:
        return etags.etag_of(identity.as_seen_by(caller(self.request), PatientSerializer(patient).data))

    def answer(self, patient_id: UUID, status: HTTPStatus) -> Response:
        patient = access.get(caller(self.request), Patient, patient_id, access.Right.CHANGE)
        address = {"Location": reverse("uploads:patient", args=[patient_id])} if status == HTTPStatus.CREATED else {}
        return Response(PatientSerializer(patient).data, status, headers={"ETag": self.tag(patient), **address})


class PatientListAndEnrol(Writing, PatientList):
    __doc__ = PatientList.__doc__

    @extend_schema(operation_id="create_patient", request=NewPatientSerializer, responses={201: PatientSerializer})
    def post(self, request: Request) -> Response:
        """Enrol a patient at the client's site. A record number that is taken there is a 409, so a repeat is safe."""
        client, given = caller(request), NewPatientSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with _refusals_as_problems():
            patient = enrolment.enrol_patient(client, client.site, **given.validated_data)
            return self.answer(patient.pk, HTTPStatus.CREATED)


class PatientDetailAndChange(Writing, PatientDetail):
    __doc__ = PatientDetail.__doc__
    http_method_names = ["get", "head", "patch"]

    @extend_schema(
        operation_id="update_patient",
        parameters=[
            OpenApiParameter(
                "If-Match", str, OpenApiParameter.HEADER, description="An `ETag`: 412 if the patient has changed since."
            )
        ],
        request=PatientChangeSerializer,
        responses=PatientSerializer,
    )
    def patch(self, request: Request, id: UUID) -> Response:
        """Change, archive or restore a patient. With a new length, sex or birth date their walks are analysed again."""
        client, given = caller(request), PatientChangeSerializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        details = dict(given.validated_data)
        archived = details.pop("archived", None)
        with _refusals_as_problems():
            expected = request.headers.get("If-Match")
            if expected is not None and not etags.names(expected, self.tag(corrections.held_patient(client, id))):
                detail = "The patient has changed since the tag in `If-Match` was given out. Fetch them again."
                raise Problem(HTTPStatus.PRECONDITION_FAILED, "changed", detail)
            corrections.correct_patient(client, id, **details)
            if archived is not None:
                enrolment.set_archived(client, id, archived)
            return self.answer(id, HTTPStatus.OK)


@contextmanager
def _refusals_as_problems() -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except Refusal as refusal:
        for error in refusal.error_dict.get("record_number", []):
            if error.code == "taken":
                raise Problem(HTTPStatus.CONFLICT, "record_number_taken", f"record_number: {error.message}") from None
        raise serializers.ValidationError(refusal.message_dict) from None
