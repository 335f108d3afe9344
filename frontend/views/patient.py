"""One patient: where they stand, their trends, and their walks."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Prefetch, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render

from analysis.clinical.catalogue import CATALOGUE, Metric
from frontend import overview, wording
from frontend.patient.calibration import calibration_card
from frontend.patient.course import events_section, limits_section
from frontend.patient.headline import headline
from frontend.patient.history import History
from frontend.patient.medication import medication_section
from frontend.patient.trends import key_metrics, trends_section
from frontend.views.staff import StaffRequest, staff_page
from gaitweb.care.changes import changes_of
from gaitweb.care.events import events_of
from gaitweb.care.evidence import is_cued, is_measured, is_only_cued, is_usable
from gaitweb.care.models import Baseline
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session
from gaitweb.results.scale import is_uncalibrated

METRICS_LISTED = 3
WALKS_A_PAGE = 10


@staff_page
def page(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    who = request.user
    patient = access.get(who, Patient, patient_id)
    now = overview.of(who, patient)
    sessions = overview.sessions(who).filter(patient=patient)
    walks = Paginator(sessions, WALKS_A_PAGE).get_page(request.GET.get("page"))
    overview.load_findings(list(walks))
    history, listed = History(who, patient), _columns(list(walks))
    prefetch_related_objects([patient], Prefetch("baselines", Baseline.objects.select_related("author")))
    events, limits = events_of(patient), sorted(patient.limits.all(), key=lambda limit: limit.metric.label)
    context = {
        "section": "patients",
        "patient": patient,
        "zone": patient.zone,
        "now": now,
        "may_change": access.may_change(who, patient),
        "may_compare": len(history.walks) > 1,
        "headline": headline(history, changes_of(patient, history.walks), events),
        "scale": calibration_card(history),
        "trends": trends_section(history, now, events, limits, request.GET),
        "medication": medication_section(history),
        "events": events_section(history, events),
        "resets": list(patient.baselines.all())[::-1],
        "limits": limits_section(limits, [walk.session for walk in now.latest]),
        "page": walks,
        "listed": listed,
        "any_uncalibrated": any(map(is_uncalibrated, walks)),
        "several_setups": history.several_setups,
        "walks": [_listed(session, listed) for session in walks],
    }
    return render(request, "frontend/patient.html", context)


def _outcome(session: Session) -> str | None:
    """A timed test's result: the first of the catalogue's outcomes that it has."""
    for metric in CATALOGUE.values():
        if metric.group == "outcome" and (value := overview.value(session, metric.key)) is not None:
            return "\N{ALMOST EQUAL TO} " * is_uncalibrated(session, metric.key) + wording.quantity(metric, value)
    return None


def _columns(sessions: list[Session]) -> list[Metric]:
    """The first key metrics that any of these walks has, and the freezes if there were any."""
    known = {key for key in CATALOGUE for session in sessions if overview.value(session, key) is not None}
    keys = key_metrics(known)[:METRICS_LISTED]
    if "freeze_count" not in keys and any(overview.value(session, "freeze_count") for session in sessions):
        keys.append("freeze_count")
    return [CATALOGUE[key] for key in keys]


def _listed(session: Session, columns: list[Metric]) -> dict[str, Any]:
    return {
        "session": session,
        "values": [(metric, overview.value(session, metric.key)) for metric in columns],
        "outcome": _outcome(session),
        "measured": is_measured(session),
        "cued": "Cued" if is_only_cued(session) else "Partly cued" * is_cued(session),
        "without_findings": _without_findings(session),
        "findings": overview.findings(session),
    }


def _without_findings(session: Session) -> str:
    """What it means if the walk has none."""
    unjudged = overview.unjudged(session)
    if not is_measured(session):
        return (
            unjudged if unjudged and (unjudged == overview.MISPLACED or is_only_cued(session)) else "No steady walking"
        )
    if session.analysis and is_usable(session) and session.analysis.setup == "legs":
        return "No freezing suspected"
    return unjudged or "No findings"
