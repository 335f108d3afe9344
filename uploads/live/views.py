from dataclasses import asdict
from http import HTTPStatus
from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.api import problems
from gaitweb.api.auth import Uploads, caller
from gaitweb.api.parsers import read_object
from uploads.live import limits, serializers, streams
from uploads.serializers import patient_of

CHUNK_FIELDS = tuple(serializers.ChunkSerializer().fields)


class LiveRoute(APIView):
    http_method_names = ["post"]
    permission_classes = [Uploads]


class StreamList(LiveRoute):
    @extend_schema(
        operation_id="open_stream",
        request=serializers.OpeningSerializer,
        responses={
            201: OpenApiResponse(serializers.OpenedSerializer, "Opened."),
            200: OpenApiResponse(serializers.OpenedSerializer, "The stream with this id was opened before."),
        },
    )
    def post(self, request: Request) -> Response:
        """Open a stream for one walk, to send it in chunks while it is walked."""
        device = caller(request)
        fields = serializers.OpeningSerializer.check(read_object(request._request, limits.MAX_FIELDS_BYTES))
        patient_id = patient_of(fields, device)
        fields.pop("patient", None)
        stream, created = streams.open_stream(device, patient_id, **fields)
        return Response({"id": stream.pk}, HTTPStatus.CREATED if created else HTTPStatus.OK)


class StreamChunks(LiveRoute):
    @extend_schema(
        operation_id="add_chunk", request=serializers.ChunkSerializer, responses=serializers.ChunkReplySerializer
    )
    def post(self, request: Request, id: UUID) -> Response:
        """Add one sensor's next samples. Once acknowledged, they are kept and will be in the walk's session.

        Chunks may come late, out of order or faster than real time. A repeat is acknowledged and changes nothing.
        Other samples under a `seq` that is taken are a 409.
        """
        given = read_object(request._request, limits.MAX_CHUNK_BYTES)
        fields: dict[str, Any] = {name: given.get(name) for name in CHUNK_FIELDS}
        return Response(asdict(streams.add_chunk(caller(request), id, **fields)))


class StreamFinish(LiveRoute):
    @extend_schema(
        operation_id="finish_stream",
        request=serializers.FinishSerializer,
        responses={
            200: serializers.FinishedSerializer,
            (409, problems.CONTENT_TYPE): OpenApiResponse(
                serializers.UnfinishedSerializer, "Chunks are missing, or the stream has none."
            ),
        },
    )
    def post(self, request: Request, id: UUID) -> Response:
        """Make the stream a session, and queue its full analysis. A repeat gives the same session."""
        fields = serializers.FinishSerializer.check(read_object(request._request, limits.MAX_FIELDS_BYTES))
        try:
            ending = streams.finish(caller(request), id, **fields)
        except streams.MissingChunksError as error:
            body = problems.problem(error.status_code, str(error.get_codes()), str(error), missing=error.missing)
            return Response(body, error.status_code, content_type=problems.CONTENT_TYPE)
        return Response({"session": ending.session.pk, "strides": [asdict(stride) for stride in ending.strides]})
