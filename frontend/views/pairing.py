"""Pairing a patient's phone, and ending that."""

from urllib.parse import urlencode, urlsplit
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.charts.qr import qr_code
from frontend.views.shown_once import makes_a_secret, show_secret
from frontend.views.staff import StaffRequest, posted, staff_action, staff_form
from gaitweb.clinic import access, consent, pairing
from gaitweb.clinic.access import Right
from gaitweb.clinic.models import Patient


class SensorLoggerForm(forms.Form):
    acc_sign = forms.ChoiceField(
        label="The phone",
        widget=forms.RadioSelect,
        choices=[
            ("ios", "An iPhone, with Sensor Logger's units left as they come"),
            ("usual", "An Android phone, or an iPhone with “Standardise Units & Frames” on"),
        ],
    )
    agreed = forms.BooleanField(
        label="The patient has agreed to this", error_messages={"required": "Ask the patient first."}
    )


@staff_form
@makes_a_secret
def offer(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient, form = access.get(request.user, Patient, patient_id, Right.CHANGE), forms.Form(posted(request))
    context = {"section": "patients", "patient": patient, "back": _phones_of(patient_id)}
    if not form.is_valid():
        lead = (
            f"You get a QR code to show or to print. It works once, for {pairing.VALID_DAYS} days, and an earlier code "
            "stops working. The patient scans it, reads what the app does, and agrees; there is no password."
        )
        page = {"title": "Pair a phone", "lead": lead, "submit": "Make the code", "form": form}
        return render(request, "frontend/pairing/offer.html", context | page)
    offered, code = pairing.offer(request.user, patient_id)
    link = pairing.link_for(code)
    address = urlsplit(link)
    shown = {
        "code": code,
        "link": link,
        "qr": qr_code(link),
        "address": f"{settings.PUBLIC_URL}{address.path}",
        "expires_at": offered.expires_at,
        "reaches_phones": address.scheme == "https",
    }
    return show_secret(request, "frontend/pairing/code.html", context | shown, _phones_of(patient_id))


@staff_form
@makes_a_secret
def sensor_logger(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    patient, form = access.get(request.user, Patient, patient_id, Right.CHANGE), SensorLoggerForm(posted(request))
    context = {"section": "patients", "patient": patient, "back": _phones_of(patient_id), "title": "Use Sensor Logger"}
    if not form.is_valid():
        lead = "The Sensor Logger app can send a walk while it records. It shows no plan and no messages."
        page = {"lead": lead, "submit": "Make its address", "form": form, "consent": consent.POINTS}
        return render(request, "frontend/pairing/sensor_logger.html", context | page)
    key = pairing.add_pushing_phone(request.user, patient_id, "Sensor Logger")
    query = urlencode({"key": key, "acc_sign": form.cleaned_data["acc_sign"]})
    address = f"{settings.PUBLIC_URL}{reverse('uploads:sensor_logger')}?{query}"
    context |= {"address": address, "qr": qr_code(address)}
    return show_secret(request, "frontend/pairing/push_address.html", context, _phones_of(patient_id))


@staff_action
def cancel(request: StaffRequest, patient_id: UUID) -> HttpResponse:
    pairing.cancel(request.user, patient_id)
    messages.success(request, "The code no longer works.")
    return redirect(_phones_of(patient_id))


@staff_form
def unpair(request: StaffRequest, patient_id: UUID, phone_id: UUID) -> HttpResponse:
    patient, form = access.get(request.user, Patient, patient_id, Right.CHANGE), forms.Form(posted(request))
    phone = get_object_or_404(pairing.phones(patient), pk=phone_id)
    if form.is_valid():
        pairing.unpair(request.user, patient_id, phone_id)
        messages.success(request, f"{phone.name} is no longer paired.")
        return redirect(_phones_of(patient_id))
    lead = (
        f"{phone.name} can then neither send nor read anything. The walks that it has sent stay. "
        "Any that still wait on it go up if it is paired with this patient again."
    )
    page = {"title": "Unpair the phone", "lead": lead, "submit": "Unpair", "form": form, "back": _phones_of(patient_id)}
    return render(request, "frontend/forms/page.html", {"section": "patients", "patient": patient} | page)


def _phones_of(patient_id: UUID) -> str:
    return f"{reverse('patient', args=[patient_id])}#phones"
