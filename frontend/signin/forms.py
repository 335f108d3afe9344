"""Forms for signing in and for the second factor."""

from http import HTTPStatus
from typing import Any

from django import forms
from django.http import HttpResponse

from frontend.signin.account_forms import MAX_PASSWORD_LENGTH, CurrentPasswordForm
from gaitweb.signin.throttle import Throttled


def with_retry_after(response: HttpResponse, form: forms.Form) -> HttpResponse:
    """A form's page becomes a 429 if the form was refused for too many tries."""
    for errors in form.errors.as_data().values():
        for error in errors:
            if isinstance(error, Throttled):
                response.status_code = HTTPStatus.TOO_MANY_REQUESTS
                response["Retry-After"] = str(error.wait_s)
    return response


def _code(label: str, help_text: str, **attributes: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "spellcheck": "false", **attributes})
    return forms.CharField(label=label, max_length=40, widget=widget, help_text=help_text)


class SignInForm(forms.Form):
    username = forms.CharField(max_length=254)
    password = forms.CharField(strip=False, max_length=MAX_PASSWORD_LENGTH)


class CodeForm(forms.Form):
    code = _code("Code", "The six digits from your app, or a recovery code.", autofocus=True, autocapitalize="none")


class SetUpForm(CurrentPasswordForm):
    code = _code("Code from the app", "Six digits.", inputmode="numeric")
    field_order = ["code"]
