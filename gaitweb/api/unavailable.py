"""The root URLs' error handlers. Django calls them for a fault in a view or in any middleware, on every route."""

import sys
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from gaitweb.api.problems import RETRY_LATER, UNAVAILABLE, is_unavailable, problem_response


def server_error(request: HttpRequest) -> HttpResponse:
    return _unavailable(request) if is_unavailable(sys.exception()) else defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django takes a session that it could not save for one that was ended meanwhile, whatever the cause."""
    return _unavailable(request) if is_unavailable(exception) else defaults.bad_request(request, exception)


def _unavailable(request: HttpRequest) -> HttpResponse:
    status = HTTPStatus.SERVICE_UNAVAILABLE
    if request.path_info.startswith(("/api/", "/fhir/")):
        return problem_response(status, "unavailable", UNAVAILABLE, RETRY_LATER)
    # Rendered without the request, whose user and messages are in the database.
    return HttpResponse(render_to_string("503.html"), status=status, headers=RETRY_LATER)
