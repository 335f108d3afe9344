"""One's own second factor, and what a site's admins do about their staff's. Each change asks for the password."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from frontend.charts.qr import qr_code
from frontend.forms import refusals_on
from frontend.signin.account_forms import CurrentPasswordForm
from frontend.signin.forms import SetUpForm, with_retry_after
from frontend.views.shown_once import makes_a_secret, show_secret
from frontend.views.signing_in import destination
from frontend.views.staff import StaffRequest, posted, staff_form
from gaitweb.clinic import access
from gaitweb.clinic.models import Site
from gaitweb.signin import sessions, two_factor

_KEY = "offered_key"


@staff_form
@makes_a_secret
def set_up(request: StaffRequest) -> HttpResponse:
    """The key waits in the session, so that no other session of the account can read it."""
    user, key = request.user, request.session.setdefault(_KEY, two_factor.new_key())
    form = SetUpForm(user, posted(request))
    if form.is_valid():
        with refusals_on(form):
            device_id, codes = two_factor.turn_on(user, key, form.cleaned_data["code"])
            del request.session[_KEY]
            request.session.cycle_key()
            sessions.note_device(request, device_id)
            return _show_codes(request, codes, destination(request) if "next" in request.GET else reverse("account"))
    replaces = two_factor.device_id(user) is not None
    context = {
        "form": form,
        "qr": qr_code(two_factor.as_link(user, key)),
        "key": two_factor.as_typed(key),
        "replaces": replaces,
        "is_due": not replaces and two_factor.is_required(user),
    }
    return with_retry_after(render(request, "frontend/signin/set_up.html", context), form)


@staff_form
@makes_a_secret
def renew_codes(request: StaffRequest) -> HttpResponse:
    form = CurrentPasswordForm(request.user, posted(request))
    if form.is_valid():
        with refusals_on(form):
            return _show_codes(request, two_factor.renew_recovery_codes(request.user), reverse("account"))
    return _ask(request, form, "Make new recovery codes", "Make new codes", "The ones that you have stop working.")


@staff_form
def turn_off(request: StaffRequest) -> HttpResponse:
    form = CurrentPasswordForm(request.user, posted(request))
    if form.is_valid():
        with refusals_on(form):
            two_factor.turn_off(request.user)
            sessions.note_device(request, None)
            messages.success(request, "Two-factor sign-in is off.")
            return redirect("account")
    return _ask(request, form, "Turn off two-factor sign-in", "Turn it off", "Your password alone will sign you in.")


@staff_form
def require(request: StaffRequest, site_id: UUID, required: bool) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    form = CurrentPasswordForm(request.user, posted(request))
    if form.is_valid():
        two_factor.set_required(request.user, site, required)
        messages.success(request, f"{site.name} {'now' if required else 'no longer'} requires two-factor sign-in.")
        return redirect("site", site.pk)
    if required:
        lead = "Staff who lack it, you included, must set it up before their next page. Tell them first."
        return _ask(request, form, "Require two-factor sign-in", "Require it", lead, site=site)
    lead = "Staff who have it keep it, and may turn it off."
    return _ask(request, form, "Stop requiring two-factor sign-in", "Stop requiring it", lead, site=site)


@staff_form
def reset(request: StaffRequest, site_id: UUID, user_id: UUID) -> HttpResponse:
    site = access.managed_site(request.user, site_id)
    member = get_object_or_404(site.memberships, user=user_id).user
    form = CurrentPasswordForm(request.user, posted(request))
    if form.is_valid():
        with refusals_on(form):
            two_factor.reset_by_admin(request.user, site, member)
            messages.success(request, f"{member} can now sign in with their password, and set up an app again.")
            return redirect("site", site.pk)
    lead = (
        f"The app and the recovery codes of {member.email} stop working, and they are signed out everywhere. "
        "Make sure, in person or by a call, that it is they who ask. Then give your own password."
    )
    return _ask(request, form, "Reset two-factor sign-in", "Reset it", lead, site=site)


def _show_codes(request: StaffRequest, codes: list[str], then: str) -> HttpResponse:
    context = {"section": "account", "codes": "\n".join(codes), "then": then}
    return show_secret(request, "frontend/signin/recovery_codes.html", context, then)


def _ask(
    request: StaffRequest, form: CurrentPasswordForm, title: str, submit: str, lead: str, site: Site | None = None
) -> HttpResponse:
    context = {"form": form, "title": title, "submit": submit, "lead": lead, "site": site}
    if site:
        context |= {"section": "sites", "back": reverse("site", args=[site.pk])}
    else:
        context |= {"section": "account", "back": reverse("account")}
    template = "frontend/sites/form.html" if site else "frontend/forms/page.html"
    return with_retry_after(render(request, template, context), form)
