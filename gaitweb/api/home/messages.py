"""The patient's thread with the clinic."""

from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import parameters
from gaitweb.api.auth import PairedPhone, caller
from gaitweb.api.home.own import own_patient
from gaitweb.api.problems import Problem
from gaitweb.api.views import Listing, Route, listing
from gaitweb.care import messages
from gaitweb.care.models import Message
from gaitweb.care.models.contact import MAX_MESSAGE_CHARACTERS
from gaitweb.care.text import storable
from gaitweb.clinic import access

MAX_IDS = 1000
RETRY_AFTER_S = 600


def too_many(what: str, limit: int) -> Problem:
    detail = f"A patient can send {limit} {what} an hour. Keep this one, and send it again later."
    return Problem(HTTPStatus.TOO_MANY_REQUESTS, "throttled", detail, {"Retry-After": str(RETRY_AFTER_S)})


class TypedField(serializers.CharField):
    """A character that cannot be stored costs only itself, not the whole text."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation(storable(data) if isinstance(data, str) else data)


class NewMessageSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(help_text="Chosen by the phone, so that a repeat sends nothing new.")
    text = TypedField(max_length=MAX_MESSAGE_CHARACTERS)


class MessageSerializer(serializers.Serializer[Message]):
    id = serializers.UUIDField(source="client_id")
    author = serializers.SerializerMethodField(help_text="Null for the patient, and for staff who have given no name.")
    text = serializers.CharField(help_text="Plain text.")
    sent_at = serializers.DateTimeField()
    read = serializers.SerializerMethodField(help_text="By the other side.")

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "from": serializers.SerializerMethodField()}

    @extend_schema_field(serializers.ChoiceField(["clinic", "patient"]))
    def get_from(self, message: Message) -> str:
        return "patient" if message.from_patient else "clinic"

    def get_author(self, message: Message) -> str | None:
        return (message.author and message.author.name) or None

    def get_read(self, message: Message) -> bool:
        return message.read_at is not None


class ReadSerializer(serializers.Serializer[Any]):
    ids = serializers.ListField(child=serializers.UUIDField(), max_length=MAX_IDS)


@listing("list_messages")
class Messages(Listing):
    """The thread, newest first. Fetching it marks nothing as read."""

    permission_classes = [PairedPhone]
    serializer_class = MessageSerializer
    accepts = parameters.PageParameters
    order = ("-sent_at", "-id")

    def get_queryset(self) -> QuerySet[Message]:
        return access.rows(caller(self.request), Message, access.Right.UPLOAD).select_related("author")

    @extend_schema(
        operation_id="send_message",
        request=NewMessageSerializer,
        responses={HTTPStatus.CREATED: MessageSerializer, HTTPStatus.OK: MessageSerializer},
    )
    def post(self, request: Request) -> Response:
        """Write to the clinic. This is not for emergencies. A repeat is answered with 200."""
        given = NewMessageSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        sent = given.validated_data
        try:
            message, is_new = messages.send(caller(request), own_patient(request), sent["id"], sent["text"])
        except messages.TooManyError:
            raise too_many("messages", messages.MESSAGES_AN_HOUR) from None
        except messages.IdTakenError:
            detail = "Another message of this thread has this id. Send this one with a new id."
            raise Problem(HTTPStatus.CONFLICT, "id_taken", detail) from None
        return Response(MessageSerializer(message).data, HTTPStatus.CREATED if is_new else HTTPStatus.OK)


class MessagesRead(Route):
    """The patient has seen these messages of the clinic's. Other ids are passed over."""

    permission_classes = [PairedPhone]
    serializer_class = ReadSerializer

    @extend_schema(operation_id="read_messages", responses={HTTPStatus.NO_CONTENT: None})
    def post(self, request: Request) -> Response:
        given = ReadSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        messages.mark_read(caller(request), own_patient(request), given.validated_data["ids"])
        return Response(status=HTTPStatus.NO_CONTENT)
