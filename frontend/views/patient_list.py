"""The patients of the user's sites."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from frontend.clerical.search import FindForm
from frontend.glances import glances, load_reasons
from frontend.views.staff import StaffRequest, staff_page
from gaitweb.care.summaries import keeping
from gaitweb.clinic import access

PATIENTS_A_PAGE = 25


@staff_page
def page(request: StaffRequest) -> HttpResponse:
    who = request.user
    sites = list(access.sites(who).order_by("name"))
    keeping.catch_up(sites)
    form = FindForm(request.GET, who, sites)
    matches, status = form.matches().select_related("assignee"), form.cleaned_data.get("status")
    shown = matches if status == "all" else matches.filter(archived_at__isnull=not status)
    patients = Paginator(shown, PATIENTS_A_PAGE).get_page(request.GET.get("page"))
    rows = glances(list(patients))
    load_reasons(rows)
    context = {
        "section": "patients",
        "form": form,
        "query": form.cleaned_data.get("q", ""),
        "page": patients,
        "rows": rows,
        "archived": 0 if status else matches.exclude(archived_at=None).count(),
        "sites": sites,
        "may_enrol": access.sites(who, access.Right.CHANGE).exists(),
    }
    return render(request, "frontend/patient_list.html", context)
