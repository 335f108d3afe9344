"""The two links that lead to an account: an invitation, and the set-up of a new server. Opening one changes nothing."""

from http import HTTPStatus

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from frontend.forms import refusals_on
from frontend.signin.account_forms import NewcomerForm
from frontend.sites.forms import SetupForm
from frontend.views.signing_in import enter
from frontend.views.staff import posted
from gaitweb.clinic import first_run, invitations
from gaitweb.clinic.models import User


@require_http_methods(["GET", "HEAD", "POST"])
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    found = invitations.find(token)
    if found is None:
        return render(request, "frontend/accounts/dead_invitation.html", status=HTTPStatus.NOT_FOUND)
    user = request.user if isinstance(request.user, User) else None
    form = (forms.Form if user else NewcomerForm)(posted(request))
    if form.is_valid():
        with refusals_on(form):
            if user:
                invitations.accept(found, user)
                response: HttpResponse = redirect("worklist")
            else:
                newcomer = invitations.accept_as_newcomer(
                    found, form.cleaned_data["name"], form.cleaned_data["password"]
                )
                response = enter(request, newcomer, "an invitation", reverse("worklist"))
            messages.success(request, f"You have joined {found.site}.")
            return response
    context = {"invitation": found, "form": form, "is_theirs": user and invitations.is_for(found, user)}
    return render(request, "frontend/accounts/invitation.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not first_run.opens(token):
        name = "not_set_up" if first_run.is_due() else "set_up_already"
        return render(request, f"frontend/accounts/{name}.html", {"bad_link": True}, status=HTTPStatus.NOT_FOUND)
    form = SetupForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            admin = first_run.set_up(**{name: value for name, value in form.cleaned_data.items() if name != "again"})
            messages.success(
                request, "Gaitweb is set up. Invite your colleagues here, and enrol people under Patients."
            )
            return enter(request, admin, "the set-up link", reverse("site", args=[admin.memberships.get().site_id]))
    return render(request, "frontend/accounts/setup.html", {"form": form})
