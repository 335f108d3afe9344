"""The user's sites in figures, and the lists behind each figure."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import render

from frontend.sites.selection import METRICS_BY_GROUP, NO_DIAGNOSIS, PERIODS_WEEKS, Selection, kind_code, kind_in_words
from frontend.sites.spread import MIN_FOR_QUARTILES, Axis, Spread
from frontend.views.staff import StaffRequest, staff_page
from gaitweb.care.cohorts import Figures
from gaitweb.clinic import access
from gaitweb.clinic.models import Site

ROWS_A_PAGE = 50
# Diagnoses are free text, of which a network has hundreds.
DIAGNOSES_AT_FIRST = 12
UNDIAGNOSED = "No diagnosis recorded"


@dataclass(frozen=True)
class Group:
    label: str
    figures: Figures
    query: str
    spread: Spread | None
    site: Site | None = None

    @property
    def unmeasured(self) -> bool:
        return self.spread is None


@staff_page
def page(request: StaffRequest) -> HttpResponse:
    selection = Selection.read(request.user, request.GET)
    if not selection.sites:
        return render(request, "frontend/sites/no_site.html", {"section": "sites"})
    cohort, metric = selection.cohort, selection.metric
    kinds = cohort.kinds(metric.key)
    kind = selection.kind_among(kinds)
    shown = selection.with_kind(kind)
    by_site, by_diagnosis = cohort.figures(metric.key, kind)
    values = [value for figures in by_site.values() for value in figures.values]
    axis = Axis.over(metric, values) if values else None

    def group(label: str, figures: Figures, site: Site | None = None, diagnosis: str | None = None) -> Group:
        query = shown.query_of(site or cohort.site, cohort.diagnosis if diagnosis is None else diagnosis)
        return Group(label, figures, query, axis.spread(figures) if axis else None, site)

    sites = [cohort.site] if cohort.site else selection.sites
    diagnoses = cohort.diagnoses()
    listed = list(by_diagnosis.items())[: None if "every_diagnosis" in request.GET else DIAGNOSES_AT_FIRST]
    context = {
        "section": "sites",
        "selection": shown,
        "tables": {
            "By site": [group(site.name, by_site.get(site.pk, Figures()), site=site) for site in sites],
            "By diagnosis": [
                group(diagnoses.get(key, key) or UNDIAGNOSED, figures, diagnosis=key) for key, figures in listed
            ],
        },
        "more_diagnoses": len(by_diagnosis) - len(listed),
        "axis": axis,
        "min_for_quartiles": MIN_FOR_QUARTILES,
        "periods": PERIODS_WEEKS,
        "diagnoses": [(key or NO_DIAGNOSIS, label or UNDIAGNOSED) for key, label in diagnoses.items()],
        "metrics": METRICS_BY_GROUP,
        "kinds": {kind_code(each): f"{kind_in_words(each)} ({count})" for each, count in kinds.items()},
        "kind": kind and kind_in_words(kind),
        "kind_was_replaced": selection.asked_kind not in ("", shown.asked_kind),
        "managed": set(access.sites(request.user, access.Right.MANAGE).values_list("pk", flat=True)),
    }
    return render(request, "frontend/sites/figures.html", context)


@staff_page
def patients(request: StaffRequest) -> HttpResponse:
    selection = Selection.read(request.user, request.GET)
    by_value = request.GET.get("sort") == "value"
    first = F("value").asc(nulls_last=True) if by_value else (F("weeks_due") - F("weeks_walked")).desc()
    found = selection.cohort.each(selection.metric.key, selection.kind).select_related("site")
    context = {"by_value": by_value, "kind": selection.kind and kind_in_words(selection.kind)}
    return _list(request, "patients", selection, found.order_by(first, Lower("family_name"), "id"), **context)


@staff_page
def failures(request: StaffRequest) -> HttpResponse:
    selection = Selection.read(request.user, request.GET)
    walks = selection.cohort.failures().select_related("patient__site").order_by("-received_at", "id")
    return _list(request, "failures", selection, walks)


@staff_page
def backlog(request: StaffRequest) -> HttpResponse:
    selection = Selection.read(request.user, request.GET)
    walks = selection.cohort.backlog().select_related("patient__site", "analysis").defer("analysis__parts")
    return _list(
        request, "backlog", selection, walks.prefetch_related("analysis__findings").order_by("-recorded_at", "id")
    )


def _list(request: StaffRequest, name: str, selection: Selection, rows: QuerySet[Any], **more: Any) -> HttpResponse:
    diagnosis = selection.cohort.diagnosis
    context = {
        "section": "sites",
        "selection": selection,
        "sites": selection.sites,
        "diagnosis": UNDIAGNOSED if diagnosis == "" else diagnosis and selection.cohort.diagnoses().get(diagnosis),
        "page": Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, f"frontend/sites/{name}.html", context | more)
