"""A site's page for its admins: the site itself, its staff, invitations and tokens."""

from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import F
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.forms import refusals_on
from frontend.sites.forms import InvitationForm, RoleForm, SiteForm, TokenForm
from frontend.views.shown_once import makes_a_secret, show_secret
from frontend.views.staff import (
    StaffRequest,
    posted,
    refusals_as_messages,
    sites_to,
    staff_action,
    staff_form,
    staff_page,
)
from gaitweb.api.oauth.clients import site_clients
from gaitweb.clinic import access, administration, invitations
from gaitweb.clinic.models import Patient, Role, Site

CHANGES_A_PAGE = 10


@staff_page
def page(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    context = {
        "section": "sites",
        "site": site,
        "members": site.memberships.select_related("user").order_by(Lower("user__name"), "user__email"),
        "roles": Role.choices,
        "invitations": site.invitations.order_by(Lower("email")),
        "devices": administration.site_devices(site).order_by(F("revoked_at").desc(nulls_first=True), Lower("name")),
        "clients": site_clients(site),
        "page": Paginator(administration.history(site), CHANGES_A_PAGE).get_page(request.GET.get("page")),
        "has_mail_server": settings.HAS_MAIL_SERVER,
    }
    return render(request, "frontend/sites/site.html", context)


@staff_form
def add(request: StaffRequest) -> HttpResponse:
    sites_to(request, access.Right.MANAGE)
    form = SiteForm(posted(request))
    if form.is_valid():
        site = administration.add_site(request.user, form.cleaned_data["site_name"], form.cleaned_data["time_zone"])
        messages.success(request, f"Added {site.name}. Invite its staff, and issue a token for its dock.")
        return redirect("site", site.pk)
    lead = "You will be its admin. Its patients are open only to the staff whom you invite to it."
    return form_page(request, None, form, "Add a site", "Add the site", lead)


@staff_form
def edit(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = SiteForm(posted(request), initial={"site_name": site.name, "time_zone": site.time_zone})
    if form.is_valid():
        administration.edit_site(request.user, site, form.cleaned_data["site_name"], form.cleaned_data["time_zone"])
        messages.success(request, "Saved the site.")
        return redirect("site", site.pk)
    lead = "A new time zone changes how times are shown. It moves no walk."
    return form_page(request, site, form, "Edit the site", "Save", lead)


@staff_form
@makes_a_secret
def invite(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = InvitationForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return _invite(request, site, **form.cleaned_data)
    how = (
        "They get a link by mail" if settings.HAS_MAIL_SERVER else "No mail server is set, so you get a link to pass on"
    )
    lead = f"{how}. It works once, for {invitations.VALID_DAYS} days, whether or not they have an account already."
    return form_page(request, site, form, "Invite a colleague", "Invite", lead)


@staff_action
@makes_a_secret
def resend_invitation(request: StaffRequest, site_id: UUID, invitation_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    invitation = get_object_or_404(site.invitations, pk=invitation_id)
    with refusals_as_messages(request):
        return _invite(request, site, invitation.email, Role(invitation.role))
    return redirect("site", site.pk)


@staff_action
def revoke_invitation(request: StaffRequest, site_id: UUID, invitation_id: UUID) -> HttpResponse:
    invitations.revoke(request.user, access.managed_site(request.user, site_id), invitation_id)
    messages.success(request, "Revoked the invitation. Its link no longer works.")
    return redirect("site", site_id)


@staff_action
def set_role(request: StaffRequest, site_id: UUID, user_id: UUID) -> HttpResponse:
    site, form = access.managed_site(request.user, site_id), RoleForm(request.POST)
    if not form.is_valid():
        raise BadRequest("There is no such role.")
    with refusals_as_messages(request):
        administration.set_role(request.user, site, user_id, form.cleaned_data["role"])
        messages.success(request, f"Saved the role: {form.cleaned_data['role'].label.lower()}.")
    return _back_to(request, site)


@staff_form
def remove_staff(request: StaffRequest, site_id: UUID, user_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    user, form = get_object_or_404(site.memberships, user=user_id).user, forms.Form(posted(request))
    if form.is_valid():
        with refusals_on(form):
            administration.remove_staff(request.user, site, user_id)
            messages.success(request, f"Removed {user} from {site}.")
            return _back_to(request, site)
    assigned = access.rows(request.user, Patient).filter(site=site, assignee=user).count()
    template, title = "frontend/sites/remove_staff.html", "Remove from the site"
    return form_page(request, site, form, title, "Remove", template=template, member=user, assigned=assigned)


@staff_form
@makes_a_secret
def issue_token(request: StaffRequest, site_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = TokenForm(posted(request))
    if form.is_valid():
        device, token = administration.issue_token(request.user, site, **form.cleaned_data)
        context = {"section": "sites", "site": site, "device": device, "secret": token, "url": settings.PUBLIC_URL}
        return show_secret(request, "frontend/sites/new_token.html", context, reverse("site", args=[site.pk]))
    lead = "Give each dock and each app its own, so that one can be revoked without the others."
    return form_page(request, site, form, "Issue a token", "Issue the token", lead)


@staff_form
def revoke_token(request: StaffRequest, site_id: UUID, device_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    device, form = get_object_or_404(administration.site_devices(site), pk=device_id), forms.Form(posted(request))
    if form.is_valid():
        administration.revoke_token(request.user, site, device_id)
        messages.success(request, f"Revoked the token of {device.name}.")
        return redirect("site", site.pk)
    template = "frontend/sites/revoke_token.html"
    return form_page(request, site, form, "Revoke a token", "Revoke", template=template, device=device)


def _invite(request: StaffRequest, site: Site, email: str, role: Role) -> HttpResponse:
    link = invitations.invite(request.user, site, email, role)
    if settings.HAS_MAIL_SERVER:  # Then only the owner of the address sees the link.
        messages.success(request, f"An invitation is on its way to {email}.")
        return redirect("site", site.pk)
    context = {"section": "sites", "site": site, "email": email, "secret": link, "days": invitations.VALID_DAYS}
    return show_secret(request, "frontend/sites/new_invitation.html", context, reverse("site", args=[site.pk]))


def _back_to(request: StaffRequest, site: Site) -> HttpResponse:
    """An admin who has just stepped down can no longer open the site's page."""
    still_admin = access.sites(request.user, access.Right.MANAGE).contains(site)
    return redirect("site", site.pk) if still_admin else redirect("sites")


def form_page(
    request: StaffRequest, site: Site | None, form: forms.Form, title: str, submit: str, lead: str = "", **more: Any
) -> HttpResponse:
    """A form about a site. `more` is further context, and may name another `template` or way `back`."""
    back = reverse("site", args=[site.pk]) if site else reverse("sites")
    context = {"section": "sites", "site": site, "form": form, "title": title, "submit": submit, "lead": lead}
    return render(request, more.pop("template", "frontend/sites/form.html"), context | {"back": back} | more)
