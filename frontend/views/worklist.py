"""Who needs attention, across all of the user's sites, and what staff do about it."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from frontend.glances import glances
from frontend.views.staff import StaffRequest, staff_action, staff_page
from frontend.worklist.forms import Assignment, Filters, Seen, Snooze
from frontend.worklist.rows import SHELVES, SNOOZES, colleagues_by_site, rows_of
from gaitweb.care.alerts import answers, lists
from gaitweb.care.models import Alert, Event
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User

PATIENTS_A_PAGE = 25
IMPROVEMENTS_SHOWN = 5

# An older event is unlikely to explain what is new.
EVENTS_WITHIN = timedelta(days=90)

_STAYING: dict[str, str] = {
    Alert.Reason.FALL: "A fall is still open, until it is acknowledged.",
    Alert.Reason.MESSAGE: "A message is still open, until it is answered or marked as read.",
}


@staff_page
def page(request: StaffRequest) -> HttpResponse:
    who = request.user
    sites, colleagues = list(access.sites(who).order_by("name")), colleagues_by_site(who)
    filters = Filters(request.GET, who, sites, chain(*colleagues.values()))
    listed = filters.patients_on(filters.shelf).select_related("site")
    counts, pages = filters.counts(), Paginator(listed, PATIENTS_A_PAGE)
    pages.count = counts[filters.shelf]
    shown = pages.get_page(request.GET.get("page"))
    patients = list(shown)
    improvements: list[Alert] = []
    if filters.shelf == "open" and not filters.cleaned_data.get("reason") and not shown.has_next():
        recent = lists.recent_improvements(who).select_related("patient__site")
        if filters.narrows:
            recent = recent.filter(patient__in=filters.narrow(access.rows(who, Patient)))
        improvements = list(recent[:IMPROVEMENTS_SHOWN])
    everyone = [*patients, *(alert.patient for alert in improvements)]
    events = _latest_events(everyone)
    walks = {each.patient.pk: each for each in glances(everyone)}
    rows = rows_of(who, patients, colleagues)
    context = {
        "section": "worklist",
        "filters": filters,
        "tabs": [(name, label, counts[name]) for name, (label, _) in SHELVES.items()],
        "open_count": counts["open"],
        "page": shown,
        "rows": rows,
        "lines": [(row, row.shelves[filters.shelf], walks[row.patient.pk], events.get(row.patient.pk)) for row in rows],
        "improvements": [(each, walks[each.patient_id], events.get(each.patient_id)) for each in improvements],
        "patient_count": access.rows(who, Patient)
        .filter(Q(archived_at=None) | lists.has_alert(lists.open_alerts()))
        .count(),
        "sites": sites,
    }
    return render(request, "frontend/worklist.html", context)


def _latest_events(patients: Sequence[Patient]) -> dict[UUID, Event]:
    # A day ahead, since it is already tomorrow for some patients.
    tomorrow = timezone.localdate() + timedelta(days=1)
    recent = Event.objects.filter(patient__in=patients, day__range=(tomorrow - EVENTS_WITHIN, tomorrow))
    return {event.patient_id: event for event in recent}


@staff_action
def acknowledge(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    def act(patient: Patient, sent: dict[str, Any]) -> str:
        answers.acknowledge(request.user, patient, sent["seen"])
        return _outcome(request.user, patient, "Acknowledged")

    return _act(request, patient_id, Seen, act)


@staff_action
def snooze(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    def act(patient: Patient, sent: dict[str, Any]) -> str:
        answers.snooze(request.user, patient, sent["seen"], sent["days"])
        return _outcome(request.user, patient, f"Snoozed {SNOOZES[sent['days']].lower()}")

    return _act(request, patient_id, Snooze, act)


@staff_action
def reopen(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    def act(patient: Patient, sent: dict[str, Any]) -> str:
        answers.reopen(request.user, patient, [sighting.alert_id for sighting in sent["seen"]])
        return f"Reopened: {patient.name}."

    return _act(request, patient_id, Seen, act)


@staff_action
def assign(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    def act(patient: Patient, sent: dict[str, Any]) -> str:
        answers.assign(request.user, patient, sent["assignee"])
        return f"{patient.name} is assigned to {patient.assignee or 'nobody'}."

    return _act(request, patient_id, Assignment, act)


def _outcome(who: User, patient: Patient, done: str) -> str:
    [row] = rows_of(who, [patient], colleagues_by_site(who))
    left = {alert.reason for alert in row.shelves["open"].alerts}
    staying = [words for reason, words in _STAYING.items() if reason in left]
    if left - _STAYING.keys():
        newer = f"{done}, as far as the page showed it. {patient.name} has something newer, which stays open."
        return " ".join([newer, *staying])
    return " ".join([f"{done}: {patient.name}.", *staying])


def _act(
    request: StaffRequest, patient_id: UUID, kind: type[forms.Form], act: Callable[[Patient, dict[str, Any]], str]
) -> HttpResponse:
    """Say what was done, back on the page of the button."""
    patient, form = access.get(request.user, Patient, patient_id, access.Right.CHANGE), kind(request.POST)
    if not form.is_valid():
        messages.error(request, "Nothing was changed, because the page was out of date. Try again from this one.")
    else:
        try:
            messages.success(request, act(patient, form.cleaned_data))
        except forms.ValidationError as error:
            messages.error(request, error.messages[0])
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "worklist")
