"""Changing a patient's events, baseline and limits."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.change import MAX_BASELINE_DAYS, MIN_BASELINE_DAYS
from frontend.patient.forms import BaselineForm, EventForm, LimitForm
from frontend.views.staff import StaffRequest, posted, staff_action, staff_form
from frontend.wording import day_in_words
from gaitweb.care import course
from gaitweb.care.models import Baseline, Event, Limit
from gaitweb.clinic import access
from gaitweb.clinic.access import Right
from gaitweb.clinic.models import Patient

_REMOVED = {Event: "The event was deleted.", Baseline: "The reset was undone.", Limit: "The limit was removed."}


@staff_form
def add_event(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, Right.CHANGE)
    return _event(request, Event(patient=patient, day=timezone.localdate(timezone=patient.zone)), "Add an event")


@staff_form
def edit_event(request: StaffRequest, entry_id: UUID) -> HttpResponse:
    event = access.get(request.user, Event, entry_id, Right.CHANGE)
    return _event(request, event, "Edit the event", removal=("Delete this event", "delete_event", event.pk))


def _event(request: StaffRequest, event: Event, title: str, **more: Any) -> HttpResponse:
    form = EventForm(posted(request), instance=event)
    if form.is_valid():
        course.save_event(request.user, event)
        return _done(request, event.patient, "The event was saved.")
    lead = "It is marked on the trends, and named in the headline when a change follows it."
    return _page(request, event.patient, form, title=title, lead=lead, submit="Save the event", **more)


@staff_form
def baseline(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, Right.CHANGE)
    form = BaselineForm(posted(request), instance=Baseline(patient=patient))
    if form.is_valid():
        first_day = form.cleaned_data["first_day"]
        course.reset_baseline(request.user, patient, first_day, form.cleaned_data["reason"])
        return _done(request, patient, f"The baseline now starts on {day_in_words(first_day)}.")
    lead = (
        f"From this day on, the first {MIN_BASELINE_DAYS} to {MAX_BASELINE_DAYS} days with a walk of each kind become "
        "the new baseline. No decline is flagged until it is set. Earlier walks stay in the trends."
    )
    return _page(request, patient, form, title="Reset the baseline", lead=lead, submit="Reset the baseline")


@staff_form
def add_limit(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient = access.get(request.user, Patient, patient_id, Right.CHANGE)
    taken = {limit.key for limit in patient.limits.all()}
    form = LimitForm(posted(request), keys=[key for key in CATALOGUE if key not in taken], initial={"key": "speed_m_s"})
    return _limit(request, patient, form, "Set a limit")


@staff_form
def edit_limit(request: StaffRequest, entry_id: UUID) -> HttpResponse:
    limit = access.get(request.user, Limit, entry_id, Right.CHANGE)
    form = LimitForm(posted(request), keys=[limit.key], initial={"low": limit.low, "high": limit.high})
    return _limit(
        request, limit.patient, form, "Edit the limit", removal=("Remove this limit", "remove_limit", limit.pk)
    )


def _limit(request: StaffRequest, patient: Patient, form: LimitForm, title: str, **more: Any) -> HttpResponse:
    if form.is_valid():
        course.set_limit(request.user, patient, **form.cleaned_data)
        return _done(request, patient, "The limit was saved.")
    lead = (
        "A latest walk beyond it puts the patient on the worklist. "
        "It holds for every kind of walk, but not for the strides of a Timed Up and Go."
    )
    return _page(request, patient, form, title=title, lead=lead, submit="Save the limit", **more)


@staff_action
def remove(request: StaffRequest, entry_id: UUID, model: type[Event | Baseline | Limit]) -> HttpResponse:
    entry = access.get(request.user, model, entry_id, Right.CHANGE)
    course.remove(request.user, entry)
    return _done(request, entry.patient, _REMOVED[model])


def _page(request: StaffRequest, patient: Patient, form: BaseForm, **context: Any) -> HttpResponse:
    context |= {"section": "patients", "patient": patient, "form": form, "back": reverse("patient", args=[patient.pk])}
    return render(request, "frontend/patient/entry.html", context)


def _done(request: StaffRequest, patient: Patient, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("patient", patient.pk)
