"""Holds every page to the rules of a session, so that no view has to remember them."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from gaitweb.clinic.models import User
from gaitweb.signin import sessions, two_factor

View = TypeVar("View", bound=Callable[..., Any])

# These take a token or nothing. A member of staff's cookie means nothing there, and keeps no session alive.
WITHOUT_SESSION = ("/api/", "/app/", "/fhir/", "/oauth/", "/healthz", "/readyz", "/metrics", "/favicon.ico")
# All that is open to someone who has yet to set up a second factor that their site requires.
BEFORE_SET_UP = ("two_factor_set_up", "logout", "session")


def polled(view: View) -> View:
    """For a view that a page asks by itself: a GET of it is no sign that someone is there."""
    view.is_polled = True  # type: ignore[attr-defined]
    return view


class SessionRules(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if request.path_info.startswith(WITHOUT_SESSION):
            request.user = AnonymousUser()
        user = request.user
        if not isinstance(user, User):
            return None
        device_id = two_factor.device_id(user)
        if not sessions.holds(request, device_id):
            logout(request)
            return None
        if request.method == "POST" or not getattr(view, "is_polled", False):
            sessions.note_activity(request)
        is_open = request.resolver_match and request.resolver_match.view_name in BEFORE_SET_UP
        if device_id is None and not is_open and two_factor.is_required(user):
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "", "two_factor_set_up")
        return None
