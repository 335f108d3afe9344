"""A clinician uploads a walk. The page's script sends the same form, and asks for its answer in JSON."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from frontend.clerical.answer_forms import PLACES
from frontend.clerical.fields import patients_to
from frontend.clerical.walk_forms import UploadForm
from frontend.views.staff import StaffRequest, posted, sites_to, staff_form
from gaitweb.api.problems import Problem
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from uploads.intake import Receipt, accept_upload
from uploads.multipart import close_files, read_form


# The middleware would read the body first, into the system's temporary folder. `_receive` checks the token instead.
@csrf_exempt
@staff_form
def page(request: StaffRequest) -> HttpResponse:
    chosen = request.GET.get("patient")
    patient = access.get(request.user, Patient, chosen, access.Right.UPLOAD) if chosen else None
    sites_to(request, access.Right.UPLOAD)
    if request.method != "POST":
        return _show(request, _form(request, patient, None, None))
    try:
        request.POST, files = read_form(request)  # type: ignore[assignment]
    except Problem as problem:
        return _refuse(request, _form(request, patient, None, None), [_in_plain_words(problem)])
    try:
        return _receive(request, _form(request, patient, posted(request), files))
    finally:
        close_files(files)


@csrf_protect
def _receive(request: StaffRequest, form: UploadForm) -> HttpResponse:
    if not form.is_valid():
        in_fields = [f"{field.label}: {error}" for field in form for error in field.errors]
        return _refuse(request, form, [*map(str, form.non_field_errors()), *in_fields])
    receipt = accept_upload(request.user, form.cleaned_data["patient"].pk, form.incoming, form.details())
    messages.success(request, _outcome(receipt))
    address = reverse("walk", args=[receipt.session.pk])
    return JsonResponse({"location": address}) if _from_script(request) else redirect(address)


def _form(request: StaffRequest, patient: Patient | None, data: Any, files: Any) -> UploadForm:
    patients = patients_to(request.user, access.Right.UPLOAD)
    patients = patients.filter(pk=patient.pk) if patient else patients.filter(archived_at=None)
    return UploadForm(data, files, patients, patient)


def _show(request: StaffRequest, form: UploadForm, errors: list[str] | None = None) -> HttpResponse:
    context = {
        "section": "upload",
        "form": form,
        "errors": errors,
        "patient": form.patient,
        "back": reverse("patient", args=[form.patient.pk]) if form.patient else reverse("patients"),
        "placements": PLACES,
        "max_bytes": settings.UPLOAD_MAX_BYTES,
    }
    return render(request, "frontend/clerical/upload.html", context)


def _refuse(request: StaffRequest, form: UploadForm, errors: list[str]) -> HttpResponse:
    return JsonResponse({"errors": errors}) if _from_script(request) else _show(request, form, errors)


def _from_script(request: StaffRequest) -> bool:
    return request.headers.get("Accept") == "application/json"


def _in_plain_words(problem: Problem) -> str:
    if problem.status_code == 413:
        return "This is more than one upload can hold. Zip the files, or split the recording."
    return "The upload did not arrive whole, and nothing of it was kept. Send it again."


def _outcome(receipt: Receipt) -> str:
    if receipt.created:
        return "The walk is uploaded and safely stored."
    if receipt.repeated:
        return "These files were uploaded before. This is their walk, with its details unchanged."
    return "These files were uploaded before. Their walk is being analysed again, with the sensors where you put them."
