from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.api.auth import Uploads, caller
from gaitweb.api.problems import Problem
from uploads.tus import headers, lifetime, schema
from uploads.tus.models import Upload
from uploads.tus.receiving import conflict, receive
from uploads.tus.waiting import finish_in_time


class TusView(APIView):
    permission_classes = [Uploads]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        sent = request.method
        # For clients that cannot send PATCH or DELETE.
        request.method = request.headers.get("X-HTTP-Method-Override", "").upper() or sent
        try:
            response = super().dispatch(request, *args, **kwargs)
        finally:
            request.method = sent
        response["Tus-Resumable"] = response["Tus-Version"] = headers.VERSION
        response["Cache-Control"] = "no-store"
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method != "OPTIONS":
            super().initial(request, *args, **kwargs)
            headers.require_version(request)

    def options(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Response:
        """What this server supports. It needs no token."""
        supported = {
            "Tus-Extension": ",".join(headers.EXTENSIONS),
            "Tus-Max-Size": str(settings.UPLOAD_MAX_BYTES),
            "Tus-Checksum-Algorithm": ",".join(headers.DIGEST_BYTES),
        }
        return Response(status=HTTPStatus.NO_CONTENT, headers=supported)


class UploadList(TusView):
    @schema.CREATE
    def post(self, request: Request) -> Response:
        """Begin a resumable upload of one walk, as one file or one zip, by the tus 1.0 protocol.

        `OPTIONS` here names the extensions, the checksum algorithms and the largest size. `HEAD` on the upload's
        address gives `Upload-Offset`, from which to go on, and `Gaitweb-Session` once it is finished.
        """
        metadata = request.headers.get("Upload-Metadata", "")
        upload = finish_in_time(lifetime.begin(caller(request), headers.upload_length(request), metadata))
        return _answer(HTTPStatus.CREATED, upload, {"Location": reverse("uploads:upload", args=[upload.pk])})


class UploadDetail(TusView):
    def head(self, request: Request, id: UUID) -> Response:
        upload = finish_in_time(lifetime.find_settled(caller(request), id))
        metadata = {"Upload-Metadata": upload.metadata} if upload.metadata else {}
        return _answer(HTTPStatus.OK, upload, {"Upload-Length": str(upload.length_bytes), **metadata})

    @schema.APPEND
    def patch(self, request: Request, id: UUID) -> Response:
        """Add bytes at the upload's offset. The last of them make it a session."""
        if request._request.content_type != headers.CONTENT_TYPE:
            detail = f"Send the bytes with `Content-Type: {headers.CONTENT_TYPE}`."
            raise Problem(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "unsupported_media_type", detail)
        offset_bytes, checksum = headers.byte_count(request, "Upload-Offset"), headers.checksum(request)
        received = receive(caller(request), id, offset_bytes, request._request, checksum)
        upload = finish_in_time(received)
        if upload.offset_bytes < received.offset_bytes:
            raise conflict(upload, "The server's store has damaged some of the earlier bytes.")
        return _answer(HTTPStatus.NO_CONTENT, upload, {})

    @schema.TERMINATE
    def delete(self, request: Request, id: UUID) -> Response:
        """Give an upload up. A session that it has already become stays."""
        lifetime.terminate(caller(request), id)
        return Response(status=HTTPStatus.NO_CONTENT)


def _answer(status: HTTPStatus, upload: Upload, more: dict[str, str]) -> Response:
    return Response(status=status, headers=headers.state_of(upload) | more)
