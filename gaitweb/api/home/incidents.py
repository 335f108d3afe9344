"""Reports of falls and freezes."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.auth import PairedPhone, caller
from gaitweb.api.home.messages import TypedField, too_many
from gaitweb.api.home.own import own_patient
from gaitweb.api.parameters import InstantField, OneOfField
from gaitweb.api.views import Route
from gaitweb.care import incidents
from gaitweb.care.messages import TooManyError
from gaitweb.care.models import Incident
from gaitweb.care.models.contact import MAX_MESSAGE_CHARACTERS
from gaitweb.clinic import rates

# So many falls an hour get through even when the token has used up its requests, as on catching up with its walks.
FALLS_PAST_THE_THROTTLE = 60


class IncidentSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(source="client_id", help_text="Chosen by the phone, so that a repeat adds nothing.")
    kind = OneOfField(Incident.Kind.choices)
    at = InstantField(required=False, help_text="If it is missing or implausible, the time of arrival counts.")
    note = TypedField(max_length=MAX_MESSAGE_CHARACTERS, required=False, allow_blank=True)
    injured = serializers.BooleanField(required=False, allow_null=True)
    live_id = serializers.UUIDField(required=False, allow_null=True, help_text="Of the walk after which it is sent.")

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            data = {name: value for name, value in data.items() if value is not None}
        try:
            return super().to_internal_value(data)
        except serializers.ValidationError as error:
            if not _is_fall(data):
                raise
            return super().to_internal_value(_mended(data, set(error.detail) - {"id"}))


def _is_fall(data: Any) -> bool:
    return isinstance(data, dict) and data.get("kind") == Incident.Kind.FALL


def _mended(data: dict[str, Any], faulty: set[Any]) -> dict[str, Any]:
    """Without its faulty details, but with as much of a long note as there is room for."""
    kept = {name: value for name, value in data.items() if name not in faulty}
    if "note" in faulty and isinstance(note := data["note"], str):
        kept["note"] = note.strip()[: MAX_MESSAGE_CHARACTERS - 1] + "…"
    return kept


class Incidents(Route):
    """Report a fall or a freeze. A repeat is answered with 200.

    A fall needs only its `id` and `kind`: a faulty detail is left out, and a long note is cut.
    """

    permission_classes = [PairedPhone]
    serializer_class = IncidentSerializer

    def throttled(self, request: Request, wait: float) -> Any:
        if not (_is_fall(request.data) and rates.allow(f"falls of {caller(request).pk}", FALLS_PAST_THE_THROTTLE)):
            super().throttled(request, wait)

    @extend_schema(
        operation_id="report_incident",
        responses={HTTPStatus.CREATED: IncidentSerializer, HTTPStatus.OK: IncidentSerializer},
    )
    def post(self, request: Request) -> Response:
        given = IncidentSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        try:
            incident, is_new = incidents.report(caller(request), own_patient(request), **given.validated_data)
        except TooManyError:
            raise too_many("freezes", incidents.FREEZES_AN_HOUR) from None
        return Response(IncidentSerializer(incident).data, HTTPStatus.CREATED if is_new else HTTPStatus.OK)
