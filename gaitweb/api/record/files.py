"""A walk's files, as they were uploaded."""

import logging
import re
from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from gaitweb.api.auth import ReadsRaw, caller
from gaitweb.api.downloads import BYTES, as_download
from gaitweb.api.measurements.shapes import RawFileSerializer
from gaitweb.api.parameters import PageParameters
from gaitweb.api.problems import Problem
from gaitweb.api.views import Listing, Route, listing
from gaitweb.clinic import access
from gaitweb.clinic.access import Right
from gaitweb.results import store
from gaitweb.results.models import RawFile, Session

logger = logging.getLogger(__name__)

# Any other ending may be part of a name.
_ENDING = re.compile(r"\.(csv|tsv|txt|json|zip|gz|xlsx?|mat|h5|bin|cwa|dat)\Z", re.IGNORECASE)


@listing("list_files")
class FileList(Listing):
    """A session's files. This needs the scope raw:read alone."""

    permission_classes = [ReadsRaw]
    serializer_class = RawFileSerializer
    accepts = PageParameters
    order = ("id",)

    def get_queryset(self) -> QuerySet[RawFile]:
        return access.get(caller(self.request), Session, self.kwargs["id"], Right.READ_RAW).files.all()


class FileDownload(Route):
    """The bytes of the session's file that has this SHA-256. This needs the scope raw:read."""

    permission_classes = [ReadsRaw]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The renderer is only for errors, so a client need not accept JSON."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(operation_id="download_file", responses={(HTTPStatus.OK.value, BYTES): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID, sha256: str) -> FileResponse:
        who = caller(request)
        session = access.get(who, Session, id, Right.READ_RAW)
        file = next((file for file in session.files.all() if file.sha256 == sha256), None)
        if file is None:
            raise Http404("This session has no file with this SHA-256. Take one from its `files`.")
        if session.files_removed_at:
            detail = "The site's retention period has removed this walk's files. Its results are still there."
            raise Problem(HTTPStatus.GONE, "files_removed", detail)
        try:
            content = store.open_checked(file.sha256)
        except (store.DamagedFileError, FileNotFoundError):
            logger.exception("A file of session %s is damaged or missing.", session.pk)
            detail = "The stored copy is damaged or missing. Upload it again, or ask the operator to restore it."
            raise Problem(HTTPStatus.CONFLICT, "damaged_file", detail) from None
        access.record(who, "download", session)
        name = file.safe_name if access.device_may(who, Right.IDENTIFY) else _anonymous_name(file)
        response = as_download(content, name)
        response["ETag"] = f'"{file.sha256}"'
        if request.method == "HEAD":
            response.streaming_content = ()
        return response


def _anonymous_name(file: RawFile) -> str:
    ending = _ENDING.search(file.name)
    return (file.placement or file.sha256[:12]) + (ending[0].lower() if ending else "")
