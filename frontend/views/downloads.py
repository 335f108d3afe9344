"""Taking a walk's data away."""

import logging
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, StreamingHttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from frontend.clerical.strides_csv import strides_csv
from frontend.views.staff import StaffRequest, staff_page
from gaitweb.api.downloads import as_download
from gaitweb.clinic import access
from gaitweb.results import store
from gaitweb.results.models import FilesRemovedError, Session

logger = logging.getLogger(__name__)


@staff_page
def raw_file(request: StaffRequest, session_id: UUID, file_id: int) -> Any:
    session = access.get(request.user, Session, session_id)
    file = session.files.filter(pk=file_id).first()
    if file is None:
        raise Http404
    if session.files_removed_at:
        raise FilesRemovedError(session.pk)
    try:
        content = store.open_checked(file.sha256)
    except (store.DamagedFileError, FileNotFoundError):
        logger.exception("A file of session %s is damaged or missing.", session.pk)
        remedy = "Upload the walk's files again, or ask whoever runs the server to restore it."
        messages.error(request, f"The stored copy of {file.name} is damaged or missing. {remedy}")
        return redirect("walk", session.pk)
    access.record(request.user, "download", session)
    return as_download(content, file.safe_name)


@staff_page
def strides(request: StaffRequest, session_id: UUID) -> Any:
    session = access.get(request.user, Session, session_id)
    if session.analysis is None:
        raise Http404
    access.record(request.user, "download", session)
    name = f"strides-{session.recorded_at.astimezone(session.patient.zone):%Y-%m-%d}-{session.pk.hex[:8]}.csv"
    return StreamingHttpResponse(
        strides_csv(session.analysis),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )
