"""A member of staff's own exports, of every kind."""

from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.exports.form import CohortForm
from frontend.views.staff import StaffRequest, staff_action, staff_form, staff_page
from gaitweb.api.downloads import as_download
from gaitweb.api.exports import fetching, making
from gaitweb.api.exports.cohort import COHORT
from gaitweb.api.exports.cohort.criteria import request_cohort
from gaitweb.api.exports.kinds import KINDS
from gaitweb.api.exports.models import Export
from gaitweb.clinic import access


@staff_page
def export_list(request: StaffRequest) -> HttpResponse:
    exports, site = list(fetching.exports_of(request.user)), access.sites(request.user).order_by("name").first()
    context = {
        "section": "sites",
        "exports": [(export, KINDS[export.kind].title) for export in exports],
        "pending": sum(export.status == Export.Status.PENDING for export in exports),
        "kept_days": making.KEPT_DAYS,
        "may_export": access.sites(request.user, COHORT.right(identified=False)).exists(),
        "zone": site.zone if site else None,
    }
    return render(request, "frontend/exports/list.html", context)


@staff_form
def cohort(request: StaffRequest) -> HttpResponse:
    """First the choices, then who would be in the export, and only from there the export itself."""
    if not access.sites(request.user, COHORT.right(identified=False)).exists():
        raise PermissionDenied("Only a clinician or an admin can export a cohort.")
    given = request.POST if request.method == "POST" else request.GET or None
    form, page = CohortForm(request.user, given), "frontend/exports/cohort.html"
    if given is None or not form.is_valid() or "change" in given:
        return render(request, page, {"section": "sites", "form": form})
    census = form.census()
    refusals = [census.obstacle] if census.obstacle else []
    if request.method == "POST":
        try:
            request_cohort(request.user, census, identified=form.cleaned_data["identified"], summary=form.summary())
        except ValidationError as refusal:
            refusals = refusal.messages
        else:
            return redirect("exports")
    query = urlencode([(name, value) for name in form.fields for value in given.getlist(name) if value != "False"])
    return render(
        request, page, {"section": "sites", "form": form, "census": census, "refusals": refusals, "query": query}
    )


@staff_page
def download(request: StaffRequest, export_id: UUID) -> Any:
    try:
        export, file = fetching.open_export(request.user, export_id)
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
        return redirect("exports")
    name = f"gaitweb-{export.kind}-{'identified' if export.identified else 'pseudonymised'}.zip"
    return as_download(file, name, "application/zip")


@staff_action
def delete(request: StaffRequest, export_id: UUID) -> HttpResponse:
    fetching.delete_export(request.user, export_id)
    messages.success(request, "The export is deleted from the server.")
    return redirect("exports")
