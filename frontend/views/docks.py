"""A dock's page for its site's admins: what it remembers of its sensors, and their calibrations."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from analysis.recording import PLACEMENTS
from frontend.clerical.answer_forms import CalibrationForm
from frontend.views.staff import StaffRequest, posted, staff_action, staff_form, staff_page
from gaitweb.clinic import access, administration
from gaitweb.clinic.models import Device
from uploads.answers import giving, memory
from uploads.answers.sensors import title_of


@staff_page
def page(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    dock = _dock(request, site_id, device_id)
    sensors = [(row, memory.options_in_words(row.options)) for row in dock.sensors.order_by("title")]
    context = {"section": "sites", "site": dock.site, "dock": dock, "sensors": sensors}
    return render(request, "frontend/answers/dock.html", context)


@staff_form
def calibrate(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    dock = _dock(request, site_id, device_id)
    titles = dict(dock.sensors.order_by("title").values_list("key", "title"))
    titles |= {placement: title_of(placement) for placement in PLACEMENTS}
    form = CalibrationForm(posted(request), request.FILES, list(titles.items()))
    if dock.sensors.filter(calibration__isnull=False).exists():
        form.fields["redo"] = forms.BooleanField(
            required=False, label="Its calibration until now was wrong: analyse the walks that used it again"
        )
    if form.is_valid():
        key, redo = form.cleaned_data["sensor"], form.cleaned_data.get("redo", False)
        count = giving.calibrate_dock(request.user, dock, key, titles[key], form.calibration, redo=redo)
        again = f" {count} walk{pluralize(count, ' is,s are')} being analysed again." if count else ""
        messages.success(request, f"Saved the calibration.{again}")
        return redirect("dock", site_id, device_id)
    context = {"section": "sites", "site": dock.site, "form": form, "title": "Calibrate a sensor's raw counts"}
    context |= {"lead": f"For {dock.name}.", "submit": "Save", "back": reverse("dock", args=[site_id, device_id])}
    return render(request, "frontend/answers/dock_calibration.html", context)


@staff_action
def forget(request: StaffRequest, site_id: UUID, device_id: UUID, sensor_id: int) -> HttpResponse:
    giving.forget(request.user, _dock(request, site_id, device_id), sensor_id)
    messages.success(request, "Forgotten. The walks that were read with it stay as they are.")
    return redirect("dock", site_id, device_id)


def _dock(request: StaffRequest, site_id: UUID, device_id: UUID) -> Device:
    site = access.managed_site(request.user, site_id)
    return get_object_or_404(administration.site_devices(site), pk=device_id, kind=Device.Kind.DOCK)
