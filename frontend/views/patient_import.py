"""Importing a list of patients. Until it is confirmed, the list travels in the page and the server keeps nothing."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.clerical.fields import site_field
from frontend.views.staff import StaffRequest, posted, sites_to, staff_form
from gaitweb.clinic import access
from gaitweb.clinic.models import Site
from gaitweb.clinic.roster import files, importing, reading
from gaitweb.clinic.roster.questions import RosterError

# The rest of the confirming form is far smaller than this.
OTHER_FIELDS_BYTES = 10_000


class ImportForm(forms.Form):
    file = forms.FileField(
        required=False,
        label="The list",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods", "required": True}),
    )
    carried = forms.CharField(required=False, widget=forms.HiddenInput)


@staff_form
def page(request: StaffRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)
    form.fields["site"] = site_field(sites_to(request, access.Right.CHANGE))
    if form.is_valid():
        try:
            return _preview_or_import(request, form.cleaned_data["site"], *_source(request, form.cleaned_data))
        except RosterError as error:
            form.add_error("file", str(error))
    context = {"section": "patients", "form": form, "max_patients": files.MAX_PATIENTS, "max_mb": files.MAX_FILE_MB}
    return render(request, "frontend/clerical/import.html", context)


def _source(request: StaffRequest, sent: dict[str, Any]) -> tuple[files.Source, str]:
    """The list, and the form in which the preview carries it. Signed, it needs no second check of its size."""
    salt = f"patient-import-{request.user.pk}"
    if sent["file"]:
        source = files.load(sent["file"])
        carried = signing.dumps(source, salt=salt, compress=True)
        if len(carried) + OTHER_FIELDS_BYTES > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RosterError(files.TOO_LARGE)
        return source, carried
    try:
        return signing.loads(sent["carried"], salt=salt), sent["carried"]
    except signing.BadSignature:
        raise RosterError("Choose the file with the list.") from None


def _preview_or_import(request: StaffRequest, site: Site, source: files.Source, carried: str) -> HttpResponse:
    roster = reading.read(source, request.POST.dict())
    if "confirm" in request.POST:
        count = len(importing.enrol_new(request.user, site, roster))
        faulty = sum(bool(row.errors) for row in roster.rows)
        rest = f" Rows left out for errors: {faulty}. Correct them and import the file again." if faulty else ""
        messages.success(request, f"Enrolled {count} patient{'s' * (count != 1)} at {site}.{rest}")
        return redirect(f"{reverse('patients')}?sort=enrolled")
    context: dict[str, Any] = {"section": "patients", "site": site, "carried": carried, "roster": roster}
    if roster.interview.complete:
        context["new"] = importing.compare(request.user, site, roster)
        context["faulty"] = [row for row in roster.rows if row.errors]
        context["known"] = [row for row in roster.rows if row.known]
    return render(request, "frontend/clerical/import_preview.html", context)
