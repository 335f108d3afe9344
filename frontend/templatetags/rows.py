"""Quicker forms of what a list does many times in each row."""

from functools import cache
from uuid import UUID

from django import template
from django.urls import get_script_prefix, reverse
from django.utils.text import Truncator

register = template.Library()

_ANY_ID = str(UUID(int=0))


@register.filter
def address(pk: UUID | str, route: str) -> str:
    """As `{% url route pk %}`, for a route that takes one UUID."""
    return _with_any_id(route, get_script_prefix()).replace(_ANY_ID, str(pk))


@cache
def _with_any_id(route: str, _prefix: str) -> str:
    return reverse(route, args=[_ANY_ID])


@register.filter
def shortened(text: str, characters: int) -> str:
    """As `truncatechars`, which looks at each character even of a short text."""
    return text if len(text) <= characters else Truncator(text).chars(characters)
