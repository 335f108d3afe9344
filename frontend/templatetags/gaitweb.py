"""Words and numbers for any template, mostly those of `frontend.wording`."""

from datetime import datetime, tzinfo

from django import template
from django.http import HttpRequest
from django.utils import timezone

from analysis.clinical.catalogue import Metric
from frontend import overview, wording
from gaitweb.clinic.models import Patient
from gaitweb.results.models import FILES_REMOVED
from gaitweb.results.scale import is_uncalibrated

register = template.Library()

for _words in (
    wording.code_in_words,
    wording.setup,
    wording.medication,
    wording.day,
    wording.clock,
    wording.when,
    wording.norm,
    wording.duration,
    wording.fixed,
    wording.feet_clock,
    wording.sensors,
    wording.since_dose,
):
    register.filter(_words.__name__, _words)


register.filter(overview.unjudged)
register.filter(is_uncalibrated)


@register.simple_tag
def page_link(request: HttpRequest, parameter: str, number: int) -> str:
    """This address with one list at another page. A page can hold several lists, each with its own `parameter`."""
    query = request.GET.copy()
    query[parameter or "page"] = str(number)
    return f"?{query.urlencode()}"


@register.filter
def magnitude(value: float) -> float:
    return abs(value)


@register.filter
def number(value: float | None, metric: Metric) -> str:
    return wording.number(metric, value)


@register.filter
def verdict(value: float | None, metric: Metric) -> wording.Verdict | None:
    return wording.verdict(metric, value)


@register.filter
def ago(moment: datetime, zone: tzinfo) -> str:
    return wording.days_ago(moment.astimezone(zone).date(), timezone.localdate(timezone=zone))


@register.filter
def age(patient: Patient) -> int | None:
    return patient.age_on(timezone.localdate(timezone=patient.zone))


@register.filter
def in_words(name: str) -> str:
    """A placement or a patient's field, without its underscores and its unit."""
    return name.removesuffix("_m").replace("_", " ")


@register.simple_tag
def files_removed() -> str:
    return FILES_REMOVED
