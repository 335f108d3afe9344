"""What the views for signed-in staff have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from gaitweb.clinic import access
from gaitweb.clinic.models import Site, User


class StaffRequest(HttpRequest):
    user: User


def staff_page(view: Callable[..., HttpResponse]) -> Callable[..., Any]:
    """Behind the login."""
    return login_required(require_safe(view))


def staff_form(view: Callable[..., HttpResponse]) -> Callable[..., Any]:
    """A page that also takes its own form."""
    return login_required(require_http_methods(["GET", "HEAD", "POST"])(view))


def staff_action(view: Callable[..., HttpResponse]) -> Callable[..., Any]:
    """A button's target, with no page of its own."""
    return login_required(require_POST(view))


def posted(request: HttpRequest) -> QueryDict | None:
    """For binding a form. Unlike `request.POST or None`, it binds one that was sent empty."""
    return request.POST if request.method == "POST" else None


def sites_to(request: StaffRequest, right: access.Right) -> QuerySet[Site]:
    """For a page that is of no use without this right somewhere."""
    sites = access.sites(request.user, right)
    if not sites.exists():
        raise PermissionDenied
    return sites


@contextmanager
def refusals_as_messages(request: StaffRequest) -> Iterator[None]:
    """For a button, which has no form to show what a service refuses."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
