"""One walk: its findings first, then the evidence."""

from copy import copy
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import render

from analysis.clinical.reach import NO_WALKING
from frontend import overview
from frontend.clerical.answer_forms import AnswerForm, can_be_answered
from frontend.metrics import measured_in
from frontend.views.staff import StaffRequest, staff_page
from frontend.walk.baseline import baseline_walks
from frontend.walk.cueing import cue_section
from frontend.walk.exclusions import StretchForm, exclusions_section
from frontend.walk.figures import figures
from frontend.walk.findings import other_warnings, with_evidence
from frontend.walk.joints import joints_of_walk
from frontend.walk.kinds import kinds_section
from frontend.walk.lengths import lengths_of
from frontend.walk.measures import has_means, measures_section
from frontend.walk.over_time import over_time_chart
from frontend.walk.path import path_section
from frontend.walk.phases import phases_section
from frontend.walk.profile import profile_section
from frontend.walk.quality import quality_section, worst
from frontend.walk.quantities import known_strides
from frontend.walk.signal import signal_choices
from frontend.walk.strides import strides_section
from frontend.walk.timeline import freezes_of, timeline_section
from frontend.walk.versions import analysis_numbered, versions_section
from gaitweb.care.evidence import is_measured, is_only_cued
from gaitweb.clinic import access
from gaitweb.results.models import Analysis, Session
from gaitweb.results.profiles import mean_profiles
from gaitweb.signin.middleware import polled

# Of the tables of turns, of bouts and of freezes.
ROWS_A_PAGE = 50

_PENDING = (Session.Status.QUEUED, Session.Status.PROCESSING)


@staff_page
def page(request: StaffRequest, session_id: UUID) -> HttpResponse:
    session = access.get(request.user, Session, session_id)
    patient = session.patient
    context = {"section": "patients", "session": session, "patient": patient, "zone": patient.zone}
    context |= _neighbours(request, session)
    # The same walk with the analysis that was asked for. It is never saved.
    shown = copy(session)
    if "version" in request.GET:
        shown.analysis = analysis_numbered(session.analyses.all(), request.GET["version"])
    superseded = shown.analysis_id != session.analysis_id
    context |= {
        "superseded": superseded,
        "pending": session.status in _PENDING and not superseded,
        "versions": versions_section(session),
    }
    if can_be_answered(session) and not superseded and access.may_change(request.user, patient):
        context["answer_form"] = AnswerForm(None, session)
    if analysis := shown.analysis:
        baseline = [] if superseded else baseline_walks(request.user, session)
        context |= _sections(shown, analysis, baseline, request.GET)
        context["exclusions"] = exclusions_section(session, analysis, earlier=superseded)
        if access.may_change(request.user, patient) and not superseded and not session.files_removed_at:
            context["stretch_form"] = StretchForm(analysis)
    return render(request, "frontend/walk.html", context)


@polled
@staff_page
def status(request: StaffRequest, session_id: UUID) -> JsonResponse:
    """For a page that waits. It hands out no row, and so writes no audit event."""
    session = access.rows(request.user, Session).filter(pk=session_id)
    if not session.exists():
        raise Http404
    return JsonResponse({"pending": session.filter(status__in=_PENDING).exists()})


def _neighbours(request: StaffRequest, session: Session) -> dict[str, Any]:
    own = access.rows(request.user, Session).filter(patient=session.patient_id).order_by(*overview.NEWEST_FIRST)
    earlier = Q(recorded_at__lt=session.recorded_at) | Q(recorded_at=session.recorded_at, pk__lt=session.pk)
    return {"earlier": own.filter(earlier).first(), "later": own.exclude(earlier).exclude(pk=session.pk).last()}


def _sections(session: Session, analysis: Analysis, baseline: list[Session], choice: QueryDict) -> dict[str, Any]:
    findings, every, parts = overview.findings(session), measured_in(analysis), analysis.parts
    strides, stride_metrics = known_strides(analysis, every)
    quality, freezes = quality_section(parts.get("sensors", ())), freezes_of(parts)
    searched = parts.get("freezing") is not None
    cueing, only_cued = cue_section(analysis, every), is_only_cued(session)
    tabled = cueing.measured if cueing and only_cued else every
    measures = measures_section(tabled.values(), {finding.metric for finding in findings}, freezes_apart=searched)
    no_walking = next((each["message"] for each in analysis.warnings if each["code"] == "no_walking"), "")
    sections = {
        "analysis": analysis,
        "measured": has_means(analysis),
        "comparable": is_measured(session),
        "unjudged": overview.unjudged(session),
        "lengths": lengths_of(analysis),
        "warnings": other_warnings(analysis),
        "remedy": no_walking.removeprefix(NO_WALKING),
        "cueing": cueing,
        "only_cued": only_cued,
        "outcome": cueing.outcome if cueing else figures(every.values(), "outcome"),
        "timeline": timeline_section(parts, analysis.duration_s),
        "freezing": figures(every.values(), "freezing"),
        "freezes": Paginator(freezes, ROWS_A_PAGE).get_page(choice.get("freezes_page")),
        "freezes_excluded": sum(bool(freeze["excluded"]) for freeze in freezes),
        "measures": measures if strides or has_means(analysis) else None,
        "profile": profile_section(
            analysis.profiles, mean_profiles(walk.analysis for walk in baseline if walk.analysis)
        ),
        "baseline": baseline,
        "phases": phases_section(every),
        "kinds": kinds_section(strides),
        "joints": joints_of_walk(analysis, every),
        "over_time": over_time_chart(analysis, strides, stride_metrics),
        "drift": figures(every.values(), "drift"),
        "path": path_section(parts, strides),
        "turns": Paginator(parts["turns"], ROWS_A_PAGE).get_page(choice.get("turns_page")),
        "why_no_turns": next((each.reason for each in tabled["turn_count"].sides.values() if each.value is None), None),
        "bouts": Paginator(parts["bouts"], ROWS_A_PAGE).get_page(choice.get("bouts_page")),
        "has_lengths": any(bout["distance_m"] or bout["stride_length_m"] for bout in parts["bouts"]),
        "strides": strides_section(strides, stride_metrics, choice),
        "quality": quality,
        "drifts": any(each.spoilt_pct is not None for each in quality),
        "worst_quality": worst(quality),
        "signal_choices": signal_choices(analysis),
        "can_exclude": bool(strides or freezes or parts["turns"]),
    }
    charted = [metric.key for metric in stride_metrics]
    return sections | {"findings": with_evidence(findings, every, sections, charted)}
