"""What the forms of all pages share: how they are drawn, and how they show a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from zoneinfo import available_timezones

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    form_template_name = "frontend/forms/form.html"
    field_template_name = "frontend/forms/field.html"


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """What a service refuses becomes the form's errors, and the view carries on after the block."""
    try:
        yield
    except ValidationError as refusal:
        for name, messages in refusal.update_error_dict({}).items():
            form.add_error(name if name in form.fields else None, ValidationError(messages))


@cache
def time_zones() -> list[str]:
    """Those that are named for a place."""
    return sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
