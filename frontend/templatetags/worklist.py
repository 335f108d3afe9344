"""Alerts, for templates."""

from typing import NamedTuple

from django import template

from frontend.worklist.rows import SNOOZES, Row, colleagues_by_site, rows_of
from gaitweb.care.models import Alert
from gaitweb.clinic.models import Patient, User

register = template.Library()


class Badge(NamedTuple):
    style: str
    word: str


# A finding has its severity instead.
_BADGES: dict[str, Badge] = {
    Alert.Reason.FALL: Badge("severe", "Fall"),
    Alert.Reason.MESSAGE: Badge("unread", "Message"),
    Alert.Reason.DECLINE: Badge("severe", "Decline"),
    Alert.Reason.LIMIT: Badge("severe", "Limit"),
    Alert.Reason.FAILED_UPLOAD: Badge("failed", "Failed"),
    Alert.Reason.NO_WALK: Badge("mild", "No walk"),
    Alert.Reason.MISSED_WALKS: Badge("mild", "Missed"),
    Alert.Reason.IMPROVEMENT: Badge("better", "Better"),
}


@register.simple_tag
def alerts_of(patient: Patient, who: User) -> Row:
    return rows_of(who, [patient], colleagues_by_site(who))[0]


@register.simple_tag
def snoozes() -> dict[int, str]:
    return SNOOZES


@register.filter
def badge(alert: Alert) -> Badge:
    return _BADGES.get(alert.reason) or Badge(alert.severity, alert.severity.capitalize())
