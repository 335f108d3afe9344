"""Pages that show a new secret.

Such a page answers the form itself, since a secret would have to be stored to outlive a redirect. Reloading it sends
the form again, which must neither make a second secret nor end the one that was just copied.
"""

import hashlib
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

# More than the tabs that anyone leaves open on such pages.
FORMS_REMEMBERED = 20

_KEY = "secrets_shown"
_REPEATED = (
    "That form had been sent already, so nothing was made again. What it gave is shown only once: "
    "if you have no copy, replace it."
)


def makes_a_secret(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Turns away a form that `show_secret` has answered already."""

    @wraps(view)
    def once(request: HttpRequest, **parts: Any) -> HttpResponse:
        if back := dict(request.session.get(_KEY, ())).get(_fingerprint(request)):
            messages.info(request, _REPEATED)
            return redirect(back)
        return view(request, **parts)

    return once


def show_secret(request: HttpRequest, template: str, context: dict[str, Any], back: str) -> HttpResponse:
    """`back` is where a reload leads."""
    if fingerprint := _fingerprint(request):
        request.session[_KEY] = [*request.session.get(_KEY, ()), (fingerprint, back)][-FORMS_REMEMBERED:]
    return render(request, template, context)


def _fingerprint(request: HttpRequest) -> str | None:
    """The CSRF field is masked anew for each page. It tells two forms filled in alike apart, and salts a password."""
    if "csrfmiddlewaretoken" not in request.POST:
        return None
    return hashlib.sha256(f"{request.path}?{request.POST.urlencode()}".encode()).hexdigest()
