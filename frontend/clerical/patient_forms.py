"""Enrolling, editing and moving a patient."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from frontend.clerical.fields import LengthField, site_field
from frontend.forms import DayInput, time_zones
from gaitweb.clinic.enrolment import assignable_staff
from gaitweb.clinic.models import Patient, Site

GROUPS = {
    "Who": ("given_name", "family_name", "record_number", "birth_date", "site"),
    "Body": ("sex", "height_m", "leg_length_m", "sensor_height_m"),
    "Care": ("diagnosis", "walking_aid", "medication", "assignee", "time_zone", "email"),
}


class PatientForm(forms.Form):
    given_name = forms.CharField(required=False, max_length=200)
    family_name = forms.CharField(max_length=200)
    record_number = forms.CharField(required=False, max_length=64)
    birth_date = forms.DateField(required=False, widget=DayInput, input_formats=["%Y-%m-%d"])
    sex = forms.ChoiceField(required=False, choices=[("", "Not recorded"), *Patient.Sex.choices])
    height_m = LengthField("height_m", label="Height", help_text="Such as 172 cm or 1.72 m.")
    leg_length_m = LengthField("leg_length_m", label="Leg length", help_text="From the hip to the floor.")
    sensor_height_m = LengthField(
        "sensor_height_m", label="Sensor height", help_text="From the floor to a phone or sensor at the lower back."
    )
    diagnosis = forms.CharField(required=False, max_length=200)
    walking_aid = forms.CharField(required=False, max_length=100, help_text="Taken for new walks that name none.")
    medication = forms.CharField(required=False, max_length=1000, widget=forms.Textarea)
    email = forms.EmailField(
        required=False, max_length=254, help_text="The patient's or a carer's, for reminders. They hold no health data."
    )

    def __init__(self, data: Any, sites: QuerySet[Site], patient: Patient | None = None) -> None:
        """`sites` are those at which the patient can be."""
        names = [name for group in GROUPS.values() for name in group]
        super().__init__(data, initial={name: getattr(patient, name) for name in names} if patient else None)
        self.patient = patient
        own_zone = [patient.time_zone] if patient and patient.time_zone else []
        zones = [(name, name.replace("_", " ")) for name in sorted({*time_zones(), "UTC", *own_zone})]
        self.fields["time_zone"] = forms.ChoiceField(
            required=False, choices=[("", "The site's"), *zones], help_text="Where the patient walks."
        )
        self.fields["assignee"] = forms.ModelChoiceField(
            assignable_staff(sites), required=False, empty_label="Nobody", label="Assigned to"
        )
        if patient is None:
            self.fields["site"] = site_field(sites)
        for field in self.fields.values():
            field.widget.attrs["autocomplete"] = "off"  # or the browser offers the clinician's own name

    def groups(self) -> dict[str, list[forms.BoundField]]:
        shown = {field.name: field for field in self.visible_fields()}
        return {title: [shown[name] for name in names if name in shown] for title, names in GROUPS.items()}

    def clean(self) -> None:
        site, assignee = self.cleaned_data.get("site"), self.cleaned_data.get("assignee")
        if site and assignee and not assignable_staff([site]).contains(assignee):
            self.add_error("assignee", f"{assignee} is not a clinician at {site}. Choose someone who is.")


class MovePatientForm(forms.Form):
    record_number = forms.CharField(required=False, max_length=64, label="Record number there")

    def __init__(self, data: Any, sites: QuerySet[Site], patient: Patient) -> None:
        super().__init__(data, initial={"record_number": patient.record_number})
        self.fields["site"] = forms.ModelChoiceField(
            sites.order_by("name"), empty_label="Choose a site", label="New site"
        )
        self.order_fields(["site"])
