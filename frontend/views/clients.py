"""A site's OAuth clients, for its admins."""

from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html

from frontend.views.shown_once import makes_a_secret, show_secret
from frontend.views.site_admin import form_page
from frontend.views.staff import StaffRequest, posted, staff_form
from gaitweb.api.oauth import clients
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Scope, Site


class ClientForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="The system that will use it, such as “Hospital records”.")
    scopes = forms.MultipleChoiceField(
        label="It may",
        widget=forms.CheckboxSelectMultiple,
        choices=[(scope.value, format_html("<span>{} <code>{}</code></span>", scope.label, scope)) for scope in Scope],
        error_messages={"required": "Choose at least one."},
        help_text="For every patient of this site. Give it only what it needs.",
    )


@staff_form
@makes_a_secret
def add(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = ClientForm(posted(request), initial={"scopes": [Scope.RESULTS]})
    if form.is_valid():
        return _secret_page(request, site, *clients.create_client(request.user, site, **form.cleaned_data))
    lead = "A client gets an id and a secret, and trades them for tokens that last an hour. Give each system its own."
    return form_page(request, site, form, "Add an API client", "Add the client", lead)


@staff_form
def edit(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    client = clients.active_client(site, device_id)
    form = ClientForm(posted(request), initial={"name": client.name, "scopes": client.scopes})
    if form.is_valid():
        clients.edit_client(request.user, site, device_id, **form.cleaned_data)
        messages.success(request, f"Saved {form.cleaned_data['name']}.")
        return redirect("site", site.pk)
    lead = "What you take away ends with its next request. What you add comes with its next token."
    return form_page(request, site, form, "Edit an API client", "Save", lead)


@staff_form
@makes_a_secret
def rotate(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    client, form = clients.active_client(site, device_id), forms.Form(posted(request))
    if form.is_valid():
        return _secret_page(request, site, client, clients.rotate_secret(request.user, site, device_id))
    template = "frontend/clients/rotate.html"
    return form_page(request, site, form, "Replace a secret", "Replace the secret", template=template, client=client)


@staff_form
def revoke(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    client, form = clients.active_client(site, device_id), forms.Form(posted(request))
    if form.is_valid():
        clients.revoke_client(request.user, site, device_id)
        messages.success(request, f"Revoked {client.name}.")
        return redirect("site", site.pk)
    template = "frontend/clients/revoke.html"
    return form_page(request, site, form, "Revoke an API client", "Revoke", template=template, client=client)


def _secret_page(request: StaffRequest, site: Site, client: Device, secret: str) -> HttpResponse:
    context = {"section": "sites", "site": site, "client": client, "secret": secret, "url": settings.PUBLIC_URL}
    return show_secret(request, "frontend/clients/secret.html", context, reverse("site", args=[site.pk]))
