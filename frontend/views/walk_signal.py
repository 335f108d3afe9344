"""A window of a walk's raw signal, for the chart on its page."""

from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.http import Http404, JsonResponse

from frontend.views.staff import StaffRequest, staff_page
from frontend.walk.signal import WindowForm, signal_window
from frontend.walk.versions import analysis_numbered
from gaitweb.clinic import access
from gaitweb.results import signal_cache, store
from gaitweb.results.models import FILES_REMOVED, Analysis, Session
from uploads.signal_job import request_signal

_FAILED = "The signal could not be read from this walk's stored files. Tell whoever runs Gaitweb for your site."


@staff_page
def window(request: StaffRequest, session_id: UUID) -> JsonResponse:
    """202 while a worker prepares it. Only an answer with samples is audited, so waiting leaves no trail of reads."""
    session = access.rows(request.user, Session).filter(pk=session_id)
    if not session.exists():
        raise Http404
    form = WindowForm(request.GET)
    if not form.is_valid():
        faults = (f"{name}: {error}" for name, errors in form.errors.items() for error in errors)
        return JsonResponse({"detail": " ".join(faults)}, status=HTTPStatus.BAD_REQUEST)
    analyses = Analysis.objects.filter(session__in=session).select_related("session").defer("parts")
    analysis = analysis_numbered(analyses, request.GET.get("version", ""))
    if analysis.session.files_removed_at:
        return JsonResponse({"detail": FILES_REMOVED}, status=HTTPStatus.GONE)
    answer = _drawn(analysis, form)
    if answer is None:
        if request_signal(analysis):
            return JsonResponse({"detail": "Preparing the signal…"}, status=HTTPStatus.ACCEPTED)
        return JsonResponse({"detail": _FAILED}, status=HTTPStatus.SERVICE_UNAVAILABLE)
    access.record(request.user, "read_signal", analysis.session)
    return JsonResponse(answer, json_dumps_params={"separators": (",", ":")})


def _drawn(analysis: Analysis, form: WindowForm) -> dict[str, Any] | None:
    """None if the cache has to be filled first."""
    key = signal_cache.key_of(analysis)
    sensors = signal_cache.load(key)
    try:
        return None if sensors is None else signal_window(analysis, sensors, **form.cleaned_data)
    except (FileNotFoundError, store.DamagedFileError):
        signal_cache.forget(key)
        return None
