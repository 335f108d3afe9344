from http import HTTPStatus
from typing import IO, Any, cast

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.urls import reverse
from django.utils.datastructures import MultiValueDict
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.auth import Uploads, caller
from gaitweb.api.measurements.sessions import SessionList
from uploads.intake import IncomingFile, accept_upload
from uploads.multipart import close_files, read_form
from uploads.serializers import (
    FILE_FIELDS,
    ReceiptSerializer,
    UploadFields,
    UploadSerializer,
    details_of,
    patient_of,
    without_blanks,
)


class SessionListAndUpload(SessionList):
    def get_permissions(self) -> Any:
        return [Uploads()] if self.request.method == "POST" else super().get_permissions()

    @extend_schema(
        operation_id="upload_session",
        request={"multipart/form-data": UploadSerializer},
        responses={
            202: OpenApiResponse(ReceiptSerializer, "Stored, and queued for analysis."),
            200: OpenApiResponse(ReceiptSerializer, "This patient already has these bytes: that session."),
        },
    )
    def post(self, request: Request) -> Response:
        """Upload one walk. Once it is acknowledged, it is on disk and will end as `done` or `failed`.

        It is safe to send again. The same bytes with other placements, reading options or protocol are analysed
        again, in the same session.
        """
        device = caller(request)
        text, sent = read_form(request._request)
        try:
            fields = UploadFields.check(without_blanks(text))
            receipt = accept_upload(device, patient_of(fields, device), _files(text, sent), details_of(fields))
        finally:
            close_files(sent)
        return Response(
            ReceiptSerializer(receipt.session).data,
            HTTPStatus.OK if receipt.repeated else HTTPStatus.ACCEPTED,
            headers={"Location": reverse("api:session", args=[receipt.session.pk])},
        )


def _files(text: QueryDict, sent: "MultiValueDict[str, UploadedFile[bytes]]") -> list[IncomingFile]:
    """Every file that was meant is taken, or the upload is refused: none is dropped in silence."""
    for field in FILE_FIELDS:
        if any(text.getlist(field)):
            raise ValidationError({field: f"This is text, not a file. In curl, write -F {field}=@FILE."})
    for field in sent:
        if field not in FILE_FIELDS:
            raise ValidationError({field: f"Send a file in one of the fields {', '.join(FILE_FIELDS)}."})
    if not sent:
        raise ValidationError({"file": "Add the recording, in fields such as left_foot or lower_back, or in file."})
    return [
        IncomingFile(cast(IO[bytes], file), str(file.name), None if field == "file" else field)
        for field, files in sent.lists()
        for file in files
    ]
