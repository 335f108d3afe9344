from django import template

from gaitweb.jobs import context

register = template.Library()


@register.simple_tag
def request_id() -> str:
    """A tag, since Django renders the page of a server error without the request."""
    return context.request_id.get()
