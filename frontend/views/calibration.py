"""Calibrating a patient's step length: choose walks, see what follows, confirm."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.forms import refusals_on
from frontend.patient.calibration import CalibrationForm, proposal, standing
from frontend.patient.history import History
from frontend.views.staff import StaffRequest, posted, staff_action, staff_form
from gaitweb.care import calibration, rescaling
from gaitweb.care.calibration import Candidate, Distances
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.results.models import Session

# Of the latest walks, and as many again of those with shoe sensors.
WALKS_OFFERED = 8
MAX_WALKS_OFFERED = 400


@staff_form
def page(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    who = request.user
    patient = access.get(who, Patient, patient_id, access.Right.CHANGE)
    latest = patient.calibrations.select_related("author").last()
    earlier = latest.distances_m if latest else {}
    offered, has_more = _offered(who, patient, earlier, MAX_WALKS_OFFERED if "all" in request.GET else WALKS_OFFERED)
    waiting = rescaling.waiting(patient)
    if waiting and latest and not latest.ending and request.POST.get("confirm") == repr(latest.factor):
        return redirect("patient", patient.pk)  # a second click
    form = CalibrationForm(posted(request), offered, earlier)
    proposed = None
    if form.is_valid():
        with refusals_on(form):
            distances_m = form.distances_m()
            if "confirm" in request.POST:
                calibration.calibrate(who, patient.pk, distances_m, _factor(request.POST["confirm"]))
                messages.success(request, "Step length is calibrated.")
                return redirect("patient", patient.pk)
            fitted = calibration.propose(who, patient, distances_m)
            chosen = [each for each in offered if each.session.pk in distances_m]
            proposed = proposal(History(who, patient), fitted, chosen, distances_m)
    context = {
        "section": "patients",
        "patient": patient,
        "zone": patient.zone,
        "scale": standing(patient, latest) | {"waiting": waiting},
        "form": form,
        "has_more": has_more and "all" not in request.GET,
        "proposed": proposed,
    }
    return render(request, "frontend/patient/calibration.html", context)


@staff_action
def remove(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    calibration.remove(request.user, patient_id)
    messages.success(request, "The calibration was removed.")
    return redirect("patient", patient_id)


def _offered(who: User, patient: Patient, earlier: Distances, count: int) -> tuple[list[Candidate], bool]:
    """Newest first, and whether there are more."""
    every = calibration.with_pendulum(who, patient)
    plain = list(every.exclude(protocol__in=(Session.Protocol.TUG, Session.Protocol.DAILY_LIFE))[: count + 1])
    with_shoes = every.filter(analysis__setup="feet")[:count]
    walks = {*plain[:count], *with_shoes, *every.filter(pk__in=earlier)}
    newest_first = sorted(walks, key=lambda walk: (walk.recorded_at, walk.pk), reverse=True)
    return calibration.candidates(newest_first), len(plain) > count


def _factor(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValidationError("Work out the factor before you confirm it.") from None
