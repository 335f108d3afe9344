"""Forms for one's own account and its password."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from gaitweb.clinic.models import User
from gaitweb.signin import passwords

MAX_PASSWORD_LENGTH = 1000


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=MAX_PASSWORD_LENGTH, widget=widget, help_text=help_text)


def _name() -> forms.CharField:
    return forms.CharField(label="Your name", max_length=200, widget=forms.TextInput({"autocomplete": "name"}))


class AccountForm(forms.Form):
    name = _name()
    wants_digest = forms.BooleanField(
        label="Mail me a daily digest",
        required=False,
        help_text="It holds a count of the patients who need attention and a link, and nothing about them.",
    )


class ResetForm(forms.Form):
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "username", "autofocus": True}))


class NewPasswordForm(forms.Form):
    password = _password("New password", "new-password", "At least 12 characters. A few unrelated words work well.")
    again = _password("New password again", "new-password")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password)
        return password

    def clean_again(self) -> str:
        again: str = self.cleaned_data["again"]
        if again != self.cleaned_data.get("password", again):
            raise ValidationError("The two passwords differ. Type both again.")
        return again


class CurrentPasswordForm(forms.Form):
    current = _password("Current password", "current-password")

    def __init__(self, user: User, *args: Any) -> None:
        super().__init__(*args)
        self.user = user

    def clean_current(self) -> None:
        passwords.confirm(self.user, self.cleaned_data["current"])


class ChangePasswordForm(CurrentPasswordForm, NewPasswordForm):
    field_order = ["current"]


class NewcomerForm(NewPasswordForm):
    name = _name()
    field_order = ["name"]
