"""Forms for sites, their staff and their tokens."""

from django import forms

from frontend.forms import time_zones
from frontend.signin.account_forms import NewcomerForm
from gaitweb.clinic.models import Device, Role


def _zone_choices() -> list[tuple[str, str]]:
    return [("", "Choose a time zone"), *((name, name.replace("_", " ")) for name in ("UTC", *time_zones()))]


class SiteForm(forms.Form):
    site_name = forms.CharField(max_length=200)
    time_zone = forms.ChoiceField(choices=_zone_choices, help_text="For patients who have none of their own.")


class InvitationForm(forms.Form):
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "off"}))
    role = forms.TypedChoiceField(
        coerce=Role,
        initial=Role.CLINICIAN,
        widget=forms.RadioSelect,
        choices=[
            (Role.CLINICIAN, "Clinician: enrols patients, uploads, reviews and signs off"),
            (Role.READ_ONLY, "Read-only: sees every patient of the site, and changes nothing"),
            (Role.ADMIN, "Admin: a clinician who also manages staff and tokens"),
        ],
    )


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(coerce=Role, choices=Role.choices)


class TokenForm(forms.Form):
    name = forms.CharField(max_length=200, help_text="What will hold it, such as “Dock in room 4”.")
    kind = forms.TypedChoiceField(
        coerce=Device.Kind,
        initial=Device.Kind.DOCK,
        widget=forms.RadioSelect,
        choices=[
            (Device.Kind.DOCK, "Dock: uploads walks for this site's patients, and reads those back"),
            (Device.Kind.APP, "App: reads all of this site's patients and results"),
        ],
    )


class SetupForm(SiteForm, NewcomerForm):
    email = forms.EmailField(label="Your email", max_length=254, widget=forms.EmailInput({"autocomplete": "username"}))
    field_order = ["site_name", "time_zone", "name", "email"]
