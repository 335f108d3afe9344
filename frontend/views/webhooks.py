"""A site's webhooks and their logs, for its admins."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from frontend.forms import refusals_on
from frontend.sites.webhook_forms import RotationForm, WebhookForm
from frontend.views.shown_once import makes_a_secret, show_secret
from frontend.views.site_admin import form_page
from frontend.views.staff import StaffRequest, posted, refusals_as_messages, staff_action, staff_form, staff_page
from gaitweb.api.webhooks import administration
from gaitweb.api.webhooks.models import Webhook
from gaitweb.api.webhooks.tasks import KEPT_DAYS
from gaitweb.clinic import access


@staff_page
def page(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    context = {
        "section": "sites",
        "site": webhook.site,
        "webhook": webhook,
        "overlaps": len(webhook.secrets) > 1,
        "page": administration.log(request.user, webhook, request.GET.get("page")),
        "failed": administration.failed(webhook).count(),
        "kept_days": KEPT_DAYS,
    }
    return render(request, "frontend/webhooks/webhook.html", context)


@staff_form
@makes_a_secret
def add(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site, form = access.managed_site(request.user, site_id), WebhookForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return _secret_page(request, administration.add(request.user, site, **form.cleaned_data))
    lead = "Gaitweb posts a signed message to this address. It holds ids, and no name or result."
    return form_page(request, site, form, "Add a webhook", "Add the webhook", lead)


@staff_form
def edit(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    form = WebhookForm(posted(request), initial={"name": webhook.name, "url": webhook.url, "events": webhook.events})
    if form.is_valid():
        with refusals_on(form):
            administration.edit(request.user, webhook, **form.cleaned_data)
            messages.success(request, "Saved the webhook.")
            return redirect(_address(webhook))
    lead = "Deliveries that still wait go to the new address. The secret stays."
    return form_page(request, webhook.site, form, "Edit the webhook", "Save", lead, back=_address(webhook))


@staff_form
@makes_a_secret
def rotate(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook, form = _webhook(request, site_id, webhook_id), RotationForm(posted(request))
    if form.is_valid():
        administration.rotate(request.user, webhook, overlap=form.cleaned_data["overlap"])
        return _secret_page(request, webhook)
    lead = f"For {webhook.name}. Any secret older than the present one stops at once."
    return form_page(
        request, webhook.site, form, "Change the secret", "Make a new secret", lead, back=_address(webhook)
    )


@staff_form
def remove(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook, form = _webhook(request, site_id, webhook_id), forms.Form(posted(request))
    if form.is_valid():
        administration.remove(request.user, webhook)
        messages.success(request, f"Removed the webhook {webhook.name}.")
        return redirect("site", site_id)
    lead = f"Nothing more goes to {webhook.name}, and its log goes too. This cannot be undone; switching it off can."
    return form_page(request, webhook.site, form, "Remove the webhook", "Remove", lead, back=_address(webhook))


@staff_action
def switch(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    administration.switch(request.user, webhook, on="on" in request.POST)
    messages.success(request, f"Switched the webhook {'on' if webhook.is_on else 'off'}.")
    return redirect(_address(webhook))


@staff_action
def ping(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    with refusals_as_messages(request):
        administration.ping(request.user, webhook)
        messages.success(request, "A test is on its way. Reload this page to see the answer.")
    return redirect(_address(webhook))


@staff_action
def replay(request: StaffRequest, site_id: UUID, webhook_id: UUID, delivery_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    with refusals_as_messages(request):
        administration.replay(request.user, webhook, delivery_id)
        messages.success(request, "It is on its way again, with the same id.")
    return redirect(_address(webhook))


@staff_action
def replay_failed(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> HttpResponse:
    webhook = _webhook(request, site_id, webhook_id)
    with refusals_as_messages(request):
        count = administration.replay_failed(request.user, webhook)
        messages.success(request, f"{count} {pluralize(count, 'delivery is,deliveries are')} on the way again.")
    return redirect(_address(webhook))


def _webhook(request: StaffRequest, site_id: UUID, webhook_id: UUID) -> Webhook:
    return get_object_or_404(administration.webhooks(access.managed_site(request.user, site_id)), pk=webhook_id)


def _address(webhook: Webhook) -> str:
    return reverse("webhook", args=[webhook.site_id, webhook.pk])


def _secret_page(request: StaffRequest, webhook: Webhook) -> HttpResponse:
    context = {"section": "sites", "site": webhook.site, "webhook": webhook, "secret": webhook.secret}
    return show_secret(request, "frontend/webhooks/secret.html", context, _address(webhook))
