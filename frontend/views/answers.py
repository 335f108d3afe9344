"""Answering what a walk's files leave open."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from frontend.clerical.answer_forms import AnswerForm, walk_calibration_form
from frontend.views.corrections import about
from frontend.views.staff import StaffRequest, posted, staff_form
from gaitweb.clinic import access
from gaitweb.results.models import Session
from uploads.answers import giving


@staff_form
def reading(request: StaffRequest, session_id: UUID) -> HttpResponse:
    session = access.get(request.user, Session, session_id, access.Right.CHANGE)
    form = AnswerForm(posted(request), session)
    if form.is_valid():
        remember = form.cleaned_data.get("remember", False)
        return _done(request, session, giving.answer(request.user, session.pk, form.answers(), remember=remember))
    context = about(session) | {"title": "How to read this walk", "submit": "Analyse it again", "form": form}
    return render(request, "frontend/answers/reading.html", context)


@staff_form
def calibration(request: StaffRequest, session_id: UUID) -> HttpResponse:
    session = access.get(request.user, Session, session_id, access.Right.CHANGE)
    sensors = {sensor.name: sensor for sensor in giving.sensors_in(session) if sensor.placement}
    if not sensors:
        messages.error(request, "First say where the sensors were worn.")
        return redirect("walk_reading", session.pk)
    form = walk_calibration_form(posted(request), request.FILES, session)
    if form.is_valid():
        sensor, remember = sensors[form.cleaned_data["sensor"]], form.cleaned_data.get("remember", False)
        others = giving.calibrate_walk(request.user, session.pk, sensor, form.calibration, remember=remember)
        return _done(request, session, others)
    context = about(session) | {"title": "Calibrate a sensor's raw counts", "submit": "Analyse it again", "form": form}
    return render(request, "frontend/answers/walk_calibration.html", context)


def _done(request: StaffRequest, session: Session, others: int) -> HttpResponse:
    also = f", with {others} other{pluralize(others)} from its dock" if others else ""
    messages.success(request, f"Saved. The walk is being analysed again{also}.")
    return redirect("walk", session.pk)
