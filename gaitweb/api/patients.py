"""Reading patients. `uploads` adds the methods that write."""

from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import parameters
from gaitweb.api.auth import ReadsPatients, caller
from gaitweb.api.output import Output, TextOrNullField
from gaitweb.api.views import Listing, Route, listing
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient


class PatientSerializer(Output):
    site = serializers.UUIDField(source="site_id")
    sex = TextOrNullField(help_text="`female`, `male` or `other`.")
    email = TextOrNullField(help_text="For reminders, which hold no health data.")
    time_zone = serializers.CharField(source="zone.key")

    class Meta:
        model = Patient
        fields = (
            "id", "site", "record_number", "given_name", "family_name", "birth_date", "sex", "height_m",
            "leg_length_m", "sensor_height_m", "diagnosis", "walking_aid", "medication", "email", "time_zone",
            "archived_at", "simulated",
        )  # fmt: skip


@listing("list_patients")
class PatientList(Listing):
    """The site's patients, in the order of their enrolment."""

    permission_classes = [ReadsPatients]
    serializer_class = PatientSerializer
    accepts = parameters.PatientParameters
    order = ("created_at", "id")

    def get_queryset(self) -> QuerySet[Patient]:
        return access.rows(caller(self.request), Patient).filter(**self.given("record_number")).select_related("site")


class PatientDetail(Route):
    """One patient."""

    permission_classes = [ReadsPatients]
    serializer_class = PatientSerializer

    @extend_schema(operation_id="get_patient")
    def get(self, request: Request, id: UUID) -> Response:
        return Response(self.get_serializer(access.get(caller(request), Patient, id)).data)
