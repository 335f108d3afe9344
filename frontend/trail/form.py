"""The search, as an admin enters it."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any
from uuid import UUID

from django import forms
from django.db.models.functions import Lower

from frontend.clerical.search import matching
from frontend.forms import DayInput
from gaitweb.care.summaries import keeping
from gaitweb.clinic import access, administration, trail
from gaitweb.clinic.models import AuditEvent, Patient, Site

MAX_MATCHES = 20
YEARS = range(2000, 3000)


class SearchForm(forms.Form):
    patient = forms.CharField(
        required=False,
        max_length=200,
        widget=forms.SearchInput({"placeholder": "Name, record number or id", "autocomplete": "off"}),
    )
    actor = forms.UUIDField(required=False, label="Person or token", widget=forms.Select)
    action = forms.ChoiceField(required=False, choices=[("", "Any"), *AuditEvent.Category.choices])
    first_day = forms.DateField(required=False, label="From", widget=DayInput)
    last_day = forms.DateField(required=False, label="To", widget=DayInput)
    older_than = forms.IntegerField(required=False, min_value=1, max_value=2**62, widget=forms.HiddenInput)

    def __init__(self, data: Any, site: Site) -> None:
        super().__init__(data)
        self.site = site
        staff = [(str(user.pk), str(user)) for user in trail.staff_ever(site).order_by(Lower("name"), "email")]
        tokens = [
            (str(device.pk), f"{device.name} (revoked)" if device.revoked_at else device.name)
            for device in administration.site_devices(site).order_by(Lower("name"))
        ]
        chosen = data.get("actor", "")
        # A patient's phone is in no list: it is reached by the link in one of its lines.
        other = [(chosen, "The one chosen")] if chosen and chosen not in dict(staff + tokens) else []
        self.fields["actor"].widget.choices = [("", "Anyone"), *other, ("Staff", staff), ("Tokens", tokens)]

    def clean_patient(self) -> list[UUID] | None:
        """An id is taken as it is, since its patient may have moved or been erased."""
        text = self.cleaned_data["patient"]
        if not text:
            return None
        with suppress(ValueError):
            return [UUID(text)]
        keeping.catch_up([self.site])
        here = access.rows(access.SYSTEM, Patient).filter(site=self.site)
        found = list(here.filter(record_number=text).values_list("pk", flat=True))
        found = found or list(matching(here, text).values_list("pk", flat=True)[: MAX_MATCHES + 1])
        if not found:
            raise forms.ValidationError("Nobody at this site matches. For a moved or erased patient, give their id.")
        if len(found) > MAX_MATCHES:
            raise forms.ValidationError(f"More than {MAX_MATCHES} patients match. Give more of the name.")
        return found

    def clean(self) -> None:
        days = {name: day for name in ("first_day", "last_day") if (day := self.cleaned_data.get(name))}
        for name, day in days.items():
            if day.year not in YEARS:
                self.add_error(name, "Check the year.")
        if len(days) == 2 and days["first_day"] > days["last_day"]:
            self.add_error("last_day", "This is before the first day. Choose a later one.")

    def search(self) -> trail.Search:
        given = self.cleaned_data
        return trail.Search(
            patients=given["patient"],
            actor=given["actor"],
            category=given["action"],
            since=given["first_day"] and self._start_of(given["first_day"]),
            until=given["last_day"] and self._start_of(given["last_day"] + timedelta(days=1)),
            older_than=given["older_than"],
        )

    def _start_of(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.site.zone)
