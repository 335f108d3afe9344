"""Passwords, and one's own account."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash, views
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from frontend.forms import refusals_on
from frontend.signin.account_forms import AccountForm, ChangePasswordForm, NewPasswordForm, ResetForm
from frontend.signin.forms import with_retry_after
from frontend.views.staff import StaffRequest, posted, staff_form
from gaitweb.clinic import accounts
from gaitweb.signin import passwords


@staff_form
def page(request: StaffRequest) -> HttpResponse:
    user = request.user
    form = AccountForm(posted(request), initial={"name": user.name, "wants_digest": user.wants_digest})
    if form.is_valid():
        accounts.update(user, **form.cleaned_data)
        messages.success(request, "Saved your account.")
        return redirect("account")
    context = {
        "section": "account",
        "form": form,
        "memberships": user.memberships.select_related("site").order_by("site__name"),
        "has_mail_server": settings.HAS_MAIL_SERVER,
    }
    return render(request, "frontend/accounts/account.html", context)


@staff_form
def change_password(request: StaffRequest) -> HttpResponse:
    form = ChangePasswordForm(request.user, posted(request))
    if form.is_valid():
        accounts.set_password(request.user, form.cleaned_data["password"])
        update_session_auth_hash(request, request.user)
        messages.success(request, "Changed your password, and signed you out everywhere else.")
        response = redirect("account")
        passwords.remember_browser(request, response, request.user)
        return response
    context = {"section": "account", "form": form}
    return with_retry_after(render(request, "frontend/accounts/change_password.html", context), form)


@require_http_methods(["GET", "HEAD", "POST"])
def request_reset(request: HttpRequest) -> HttpResponse:
    form, asked = ResetForm(posted(request)), False
    if form.is_valid():
        with refusals_on(form):
            accounts.request_reset(form.cleaned_data["email"])
            asked = True
    context = {
        "form": form,
        "asked": asked,
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
        "has_mail_server": settings.HAS_MAIL_SERVER,
    }
    return render(request, "frontend/accounts/reset.html", context, status=429 if form.non_field_errors() else 200)


class ChoosePassword(views.PasswordResetConfirmView):
    """Django checks the link, and takes its secret out of the address before the page is shown."""

    template_name = "frontend/accounts/choose_password.html"

    def get_form(self, form_class: Any = None) -> Any:
        return NewPasswordForm(posted(self.request))

    def form_valid(self, form: Any) -> HttpResponse:
        assert self.user is not None
        accounts.set_password(self.user, form.cleaned_data["password"])
        self.request.session.flush()
        messages.success(self.request, "Your password is set. Sign in with it.")
        response = redirect("login")
        passwords.remember_browser(self.request, response, self.user)
        return response
