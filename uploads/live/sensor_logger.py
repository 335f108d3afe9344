"""Sensor Logger's HTTP push. A recording is a stream and a message is a chunk; nothing but motion is kept."""

from http import HTTPStatus
from typing import Any
from uuid import uuid5

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.response import Response

from analysis import ReadOptions, RecordingError
from analysis.formats.apps.sensor_logger_push import read_message
from analysis.formats.options import CHOICES
from analysis.recording import PLACEMENTS
from gaitweb.api.auth import BearerToken, caller
from gaitweb.api.parameters import OneOfField, Parameters
from gaitweb.api.parsers import read_object
from gaitweb.api.problems import Problem
from gaitweb.clinic import access, tokens
from gaitweb.clinic.models import Device
from gaitweb.results.models import Session
from uploads.live import limits, streams
from uploads.live.views import LiveRoute
from uploads.serializers import patient_of


class KeyOrToken(BearerToken):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Device]:
        if "key" not in request.query_params:
            return super().authenticate(request)
        device = tokens.find_pushing_device(request.query_params["key"])
        if device is None:
            raise AuthenticationFailed("This address is mistyped or was unpaired. Ask the clinic for a new one.")
        return AnonymousUser(), device


class KeyOrTokenScheme(OpenApiAuthenticationExtension):
    target_class = KeyOrToken
    name = "push_key"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "apiKey", "in": "query", "name": "key", "description": "A bearer token works too."}


class PushParameters(Parameters):
    key = serializers.CharField(required=False, help_text="In place of a token.")
    patient = serializers.UUIDField(required=False, help_text="Needed with a dock's token.")
    placement = OneOfField(PLACEMENTS, default="lower_back")
    protocol = OneOfField(Session.Protocol.choices, default=Session.Protocol.FREE)
    acc_sign = OneOfField(
        CHOICES["acc_sign"], required=False, help_text="`ios` for an iPhone whose units are not standardised."
    )


class PushSerializer(serializers.Serializer[Any]):
    messageId = serializers.IntegerField(min_value=0, max_value=limits.MAX_CHUNKS - 1)
    sessionId = serializers.CharField(max_length=200)
    payload = serializers.ListField(help_text="Entries with `name`, `time` and `values`.")


class PushedSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(allow_null=True, help_text="The stream. Null for a message without acceleration.")


class SensorLoggerPush(LiveRoute):
    authentication_classes = [KeyOrToken]

    @extend_schema(
        operation_id="push_sensor_logger",
        parameters=[PushParameters],
        request=PushSerializer,
        responses=PushedSerializer,
    )
    def post(self, request: Request) -> Response:
        """Take one message of the Sensor Logger app. When they stop coming, its recording becomes a session."""
        device, given = caller(request), PushParameters.check(request.query_params)
        patient_id = patient_of(given, device)
        access.require_patient(device, patient_id)
        message = read_object(request._request, limits.MAX_CHUNK_BYTES)
        if not isinstance(message.get("payload"), list):
            raise serializers.ValidationError({"payload": "Give a list of entries, as Sensor Logger's HTTP push does."})
        try:
            signal = read_message(message, ReadOptions(acc_sign=given.get("acc_sign")))
        except RecordingError as error:
            detail = (
                "Add acc_sign=ios to the address for an iPhone whose units are not standardised, or acc_sign=usual."
            )
            raise Problem(HTTPStatus.BAD_REQUEST, error.code, detail if error.needs else str(error)) from None
        if signal is None or not len((signal := signal.finite()).time_s):
            return Response({"id": None})
        labels = PushSerializer(data=message | {"payload": []})
        labels.is_valid(raise_exception=True)
        stream, _ = streams.open_stream(
            device, patient_id, id=uuid5(patient_id, labels.validated_data["sessionId"]), protocol=given["protocol"]
        )
        streams.add_chunk(
            device,
            stream.pk,
            seq=labels.validated_data["messageId"],
            placement=given["placement"],
            time_s=signal.time_s,
            acc_m_s2=signal.acc_m_s2,
            gyr_deg_s=signal.gyr_deg_s,
        )
        return Response({"id": stream.pk})
