"""Enrolling a patient, and changing, archiving and moving one."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.clerical.patient_forms import MovePatientForm, PatientForm
from frontend.forms import refusals_on
from frontend.patient.calibration import standing
from frontend.views.staff import StaffRequest, posted, sites_to, staff_action, staff_form
from gaitweb.care.calibration import in_force
from gaitweb.clinic import access, enrolment
from gaitweb.clinic.models import Patient
from uploads.corrections import correct_patient


@staff_form
def enrol(request: StaffRequest) -> HttpResponse:
    form = PatientForm(posted(request), sites_to(request, access.Right.CHANGE))
    if form.is_valid():
        with refusals_on(form):
            patient = enrolment.enrol_patient(request.user, **form.cleaned_data)
            messages.success(request, f"{patient.name} is enrolled.")
            return redirect("patient", patient.pk)
    context = {"section": "patients", "title": "Enrol a patient", "submit": "Enrol", "back": reverse("patients")}
    return render(request, "frontend/clerical/patient_form.html", context | {"form": form})


@staff_form
def edit(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, access.Right.CHANGE)
    sites = access.sites(request.user, access.Right.CHANGE)
    form = PatientForm(posted(request), sites.filter(pk=patient.site_id), patient)
    if form.is_valid():
        with refusals_on(form):
            count = correct_patient(request.user, patient.pk, **form.cleaned_data)
            walks = "1 walk is" if count == 1 else f"{count} walks are"
            again = f" {walks} being analysed again with the new details; findings may change." if count else ""
            messages.success(request, f"Saved.{again}")
            return redirect("patient", patient.pk)
    context = _about(patient) | {"title": "Edit details", "submit": "Save", "form": form}
    context["calibrated_with"] = standing(patient, None)["measure"] if in_force(patient) else None
    return render(request, "frontend/clerical/patient_form.html", context | {"may_move": sites.count() > 1})


@staff_action
def archive(request: StaffRequest, patient_id: UUID, archived: bool) -> HttpResponse:
    enrolment.set_archived(request.user, patient_id, archived)
    done = "Archived. Their walks stay, and new uploads are still kept." if archived else "Restored to the lists."
    messages.success(request, done)
    return redirect("patient", patient_id)


@staff_form
def move(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, access.Right.CHANGE)
    others = access.sites(request.user, access.Right.CHANGE).exclude(pk=patient.site_id)
    if request.method != "POST" and not others.exists():
        messages.info(request, "Moving a patient takes someone who is a clinician or an admin at both sites.")
        return redirect("edit_patient", patient.pk)
    form = MovePatientForm(posted(request), others, patient)
    if form.is_valid():
        with refusals_on(form):
            moved = enrolment.move_patient(request.user, patient.pk, **form.cleaned_data)
            unassigned = f" {patient.assignee} is not a clinician there, so nobody is assigned."
            messages.success(request, f"Moved to {moved.site}.{unassigned * (moved.assignee != patient.assignee)}")
            return redirect("patient", patient.pk)
    context = _about(patient) | {"title": "Move to another site", "submit": "Move the patient", "form": form}
    return render(request, "frontend/clerical/move_patient.html", context)


def _about(patient: Patient) -> dict[str, object]:
    return {"section": "patients", "patient": patient, "back": reverse("patient", args=[patient.pk])}
