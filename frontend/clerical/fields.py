"""Form fields that several of these pages share."""

from datetime import datetime, tzinfo
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from gaitweb.clinic import access, lengths
from gaitweb.clinic.folding import folded
from gaitweb.clinic.models import Patient, Site, User

BY_NAME = (folded("family_name"), folded("given_name"), "id")


class LengthField(forms.CharField):
    """Shown in centimetres, typed in any unit, and cleaned to metres."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(required=False, max_length=20, **options)
        self.name = name
        self.validators = []

    def prepare_value(self, value: Any) -> Any:
        return f"{value * 100:g} cm" if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        try:
            return lengths.metres(text, self.name) if text else None
        except ValueError as error:
            raise ValidationError(str(error)) from None


class WallClockField(forms.Field):
    """A day and a time as a clock on the wall shows them. The form says whose wall."""

    class Input(forms.DateTimeInput):
        input_type = "datetime-local"

    widget = Input(format="%Y-%m-%dT%H:%M")

    def to_python(self, value: Any) -> datetime | None:
        try:
            return datetime.fromisoformat(value) if value else None
        except ValueError:
            raise ValidationError("Give a day and a time, such as 2025-03-04 09:30.") from None


def wall_clock(moment: datetime, zone: tzinfo) -> datetime:
    return moment.astimezone(zone).replace(tzinfo=None, second=0, microsecond=0)


class PatientField(forms.ModelChoiceField):
    """Says enough of each patient to tell two of one name apart."""

    def __init__(self, **options: Any) -> None:
        super().__init__(None, empty_label="Choose a patient", **options)

    def label_from_instance(self, patient: Any) -> str:
        born = patient.birth_date and f"born {patient.birth_date.day} {patient.birth_date:%b %Y}"
        name = ", ".join(filter(None, (patient.family_name, patient.given_name)))
        facts = (name, patient.record_number, born, patient.site.name, patient.archived_at and "archived")
        return " · ".join(filter(None, facts))


def patients_to(who: User, right: access.Right) -> QuerySet[Patient]:
    return access.rows(who, Patient, right).select_related("site").order_by(*BY_NAME)


def site_field(sites: QuerySet[Site], **options: Any) -> forms.Field:
    """Someone with one site is not asked."""
    found = list(sites[:2])
    if len(found) == 1:
        return forms.ModelChoiceField(sites, initial=found[0], widget=forms.HiddenInput, disabled=True, **options)
    return forms.ModelChoiceField(sites.order_by("name"), empty_label="Choose a site", **options)
