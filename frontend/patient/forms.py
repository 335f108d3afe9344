"""Events, resets of the baseline, and limits, as a clinician enters them."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from analysis.clinical.catalogue import CATALOGUE, GROUPS, Metric
from frontend import wording
from frontend.forms import DayInput
from frontend.wording import day_in_words
from gaitweb.care.models import Baseline, Event
from gaitweb.clinic.models import Patient

EARLIEST_DAY = date(1900, 1, 1)
# An operation or a course of therapy may be entered when it is planned.
EVENT_AHEAD = timedelta(days=366)
# No decline is flagged before the baseline's first day, so a slip of the year must not pass.
BASELINE_AHEAD = timedelta(days=1)
# A limit this many times the norm's upper end is in the wrong unit: centimetres, say, or per cent.
MAX_TIMES_NORM = 10
MAX_LIMIT = 100_000


def _checked_day(day: date, patient: Patient, ahead: timedelta) -> date:
    first, last = patient.birth_date or EARLIEST_DAY, timezone.localdate(timezone=patient.zone) + ahead
    if not first <= day <= last:
        raise forms.ValidationError(f"Give a day from {day_in_words(first)} to {day_in_words(last)}. Check the year.")
    return day


class EventForm(forms.ModelForm):
    class Meta:
        model = Event
        fields = ["kind", "day", "description"]
        widgets = {"day": DayInput(), "description": forms.Textarea()}
        help_texts = {"description": "For example, the drug and its new dose."}

    def clean_day(self) -> date:
        return _checked_day(self.cleaned_data["day"], self.instance.patient, EVENT_AHEAD)


class BaselineForm(forms.ModelForm):
    reason = forms.CharField(max_length=500, widget=forms.Textarea(), help_text="For example, a new stable dose.")

    class Meta:
        model = Baseline
        fields = ["first_day", "reason"]
        widgets = {"first_day": DayInput()}

    def clean_first_day(self) -> date:
        return _checked_day(self.cleaned_data["first_day"], self.instance.patient, BASELINE_AHEAD)


def _bound(label: str) -> forms.FloatField:
    return forms.FloatField(
        label=label,
        required=False,
        min_value=-MAX_LIMIT,
        max_value=MAX_LIMIT,
        error_messages={"invalid": "Give a number in the metric's unit, such as 0.8, or leave this empty."},
    )


class LimitForm(forms.Form):
    key = forms.ChoiceField()
    low = _bound("Needs attention below")
    high = _bound("Needs attention above")

    def __init__(self, *args: Any, keys: list[str], **kwargs: Any) -> None:
        """`keys` are the metrics on offer."""
        super().__init__(*args, **kwargs)
        metrics = [CATALOGUE[key] for key in keys]
        self.fields["key"] = forms.ChoiceField(
            label="Metric",
            choices=[
                (heading, own)
                for group, heading in GROUPS.items()
                if (
                    own := [(m.key, f"{m.label}, {m.unit}" if m.unit else m.label) for m in metrics if m.group == group]
                )
            ],
            error_messages={"invalid_choice": "Choose a metric from the list. If it has a limit already, edit that."},
        )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        low, high = data["low"], data["high"]
        if low is None and high is None:
            raise forms.ValidationError("Give a lower limit, an upper limit, or both.")
        if low is not None and high is not None and low >= high:
            self.add_error("high", f"The upper limit must be above the lower one, {low:g}. Swap or correct them.")
        for name, value in (("low", low), ("high", high)):
            if value is not None and (problem := _implausible(CATALOGUE[data["key"]], value)):
                self.add_error(name, problem)
        return data


def _implausible(metric: Metric, value: float) -> str | None:
    if value < 0 and metric.group != "drift" and metric.unit != "deg":
        return f"{metric.label} is never below zero. Give a positive number."
    if metric.norm and value > MAX_TIMES_NORM * metric.norm.high:
        norm = wording.norm(metric)
        return f"That is far beyond the norm of {norm}. Give it {f'in {metric.unit}' if metric.unit else 'as a ratio'}."
    return None
