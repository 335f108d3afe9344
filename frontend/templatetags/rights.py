"""Whether to offer a button or a link. The view behind it checks again."""

from django import template

from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User

register = template.Library()

register.filter("may_change", access.may_change)


@register.filter
def may_upload(user: User) -> bool:
    return access.sites(user, access.Right.UPLOAD).exists()


@register.filter
def may_manage(who: User, patient: Patient) -> bool:
    """As an admin of the patient's site."""
    return access.sites(who, access.Right.MANAGE).filter(pk=patient.site_id).exists()
