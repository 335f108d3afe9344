"""What the frame around every page needs."""

import json

from django import template
from django.conf import settings
from django.http import HttpRequest

from gaitweb import headers
from gaitweb.care.alerts import lists
from gaitweb.care.models import Alert
from gaitweb.clinic import access
from gaitweb.clinic.models import User
from gaitweb.jobs import context as log_context
from gaitweb.signin import sessions

register = template.Library()


@register.filter
def patients_with_unread(user: User) -> int:
    return access.rows(user, Alert).filter(lists.open_alerts(), reason=Alert.Reason.MESSAGE).count()


@register.simple_tag
def request_id() -> str:
    """A tag, since Django renders the page of a server error without the request."""
    return log_context.request_id.get()


@register.simple_tag(takes_context=True)
def allow_inline_styles(context: template.RequestContext) -> str:
    """Loosens the content security policy for the page that is being drawn."""
    headers.allow_inline_styles(context.request)
    return ""


@register.filter
def session_standing(request: HttpRequest) -> str:
    return json.dumps(sessions.standing(request) | {"idle_s": settings.SESSION_COOKIE_AGE})
