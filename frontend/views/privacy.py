"""For a site's admins: exporting a patient's whole record, erasing it, and how long the site keeps its data."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.clerical.erasure_form import ErasureForm
from frontend.sites.retention_form import RetentionForm
from frontend.views.staff import StaffRequest, posted, refusals_as_messages, staff_action, staff_form
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from gaitweb.privacy import erasure, record, retention
from gaitweb.privacy.yielding import BusyError


@staff_action
def export_record(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    with refusals_as_messages(request):
        record.request_record(request.user, patient_id)
        messages.success(request, "The record is being gathered. Download it here when it is ready.")
    return redirect("exports")


@staff_form
def erase(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, access.Right.MANAGE)
    form = ErasureForm(posted(request), patient)
    if form.is_valid():
        try:
            erasure.erase_patient(request.user, patient.pk)
        except BusyError:
            form.add_error(None, "Something is being saved to this record, and nothing was erased. Try again shortly.")
        else:
            messages.success(request, "The record is erased. Its files are being deleted now.")
            return redirect("patients")
    context = {
        "section": "patients",
        "title": "Erase this patient",
        "submit": "Erase for good",
        "back": reverse("patient", args=[patient.pk]),
        "patient": patient,
        "form": form,
        "walks": patient.sessions.count(),
    }
    return render(request, "frontend/privacy/erase.html", context)


@staff_form
def set_retention(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    shown = retention.of_site(site)
    initial = {name: getattr(shown, name, None) for name in RetentionForm.base_fields}
    form = RetentionForm(posted(request), initial=initial)
    if form.is_valid():
        # Switching it off destroys nothing, and needs no second look.
        if not any(form.cleaned_data.values()) or request.POST.get("seen") == form.fingerprint:
            retention.save(request.user, site, **form.cleaned_data)
            messages.success(request, "Saved retention." if any(form.cleaned_data.values()) else "Retention is off.")
            return redirect("site", site.pk)
        shown = retention.proposed(site, **form.cleaned_data)
    context = {"section": "sites", "site": site, "form": form, "grace_days": retention.GRACE.days}
    if shown and not form.errors:
        records, files = retention.outlook(shown)
        context |= {"setting": shown, "words": retention.in_words(shown), "records": records, "files": files}
    return render(request, "frontend/privacy/retention.html", context)
