"""Correcting a walk: its details, its feet, and whose it is."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend import wording
from frontend.clerical.fields import patients_to
from frontend.clerical.walk_forms import CorrectionForm, MoveWalkForm
from frontend.forms import refusals_on
from frontend.views.staff import StaffRequest, posted, staff_action, staff_form
from gaitweb.clinic import access
from gaitweb.results.models import Session
from uploads import corrections


@staff_form
def details(request: StaffRequest, session_id: UUID) -> HttpResponse:
    session = access.get(request.user, Session, session_id, access.Right.CHANGE)
    form = CorrectionForm(posted(request), session)
    if form.is_valid():
        again = corrections.correct_details(request.user, session.pk, form.details())
        messages.success(request, "Saved. The walk is being analysed again." if again else "Saved.")
        return redirect("walk", session.pk)
    context = about(session) | {"title": "Correct this walk", "submit": "Save", "form": form}
    context["corrections"] = session.corrections.select_related("author")
    context["has_sides"] = session.analysis is None or session.analysis.parts["placements"] != ["lower_back"]
    return render(request, "frontend/clerical/correct_walk.html", context)


@staff_action
def swap_feet(request: StaffRequest, session_id: UUID, swapped: bool) -> HttpResponse:
    corrections.set_feet_swapped(request.user, session_id, swapped)
    state = "swapped" if swapped else "as they were sent"
    messages.success(request, f"Left and right are now {state}. The walk is being analysed again.")
    return redirect("walk", session_id)


@staff_form
def move(request: StaffRequest, session_id: UUID) -> HttpResponse:
    session = access.get(request.user, Session, session_id, access.Right.CHANGE)
    form = MoveWalkForm(posted(request), patients_to(request.user, access.Right.CHANGE).exclude(pk=session.patient_id))
    if form.is_valid():
        with refusals_on(form):
            patient = form.cleaned_data["patient"]
            moved = corrections.move_walk(request.user, session.pk, patient.pk)
            if moved.pk == session.pk:
                messages.success(request, f"Moved to {patient.name}. The walk is being analysed again for them.")
            else:
                messages.success(request, f"{patient.name} had this walk already. The two are now one.")
            return redirect("walk", moved.pk)
    context = about(session) | {"title": "Move this walk to another patient", "submit": "Move the walk", "form": form}
    return render(request, "frontend/clerical/move_walk.html", context)


def about(session: Session) -> dict[str, object]:
    at, zone = session.recorded_at, session.patient.zone
    return {
        "section": "patients",
        "session": session,
        "patient": session.patient,
        "lead": f"The walk of {wording.when(at, zone)}.",
        "back": reverse("walk", args=[session.pk]),
    }
