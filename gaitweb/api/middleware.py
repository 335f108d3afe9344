"""What has to happen around every request under /api/ and /fhir/, whether or not it reaches a view."""

from contextlib import suppress
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, HttpResponseBase

from gaitweb.api.fhir.outcomes import as_outcome
from gaitweb.api.problems import CONTENT_TYPE, problem_response
from gaitweb.headers import Handler

# A connection that dies without a word would hold one of the web server's threads for ever.
MAX_SILENCE_S = 120

# How much of a refused body is read and thrown away, and how long a pause in it is waited for.
MAX_DISCARDED_MIB = 256
MAX_SILENCE_WHEN_REFUSED_S = 2

_PROBLEMS: dict[int, tuple[str, str]] = {
    HTTPStatus.BAD_REQUEST: ("malformed", "The request is malformed, or names a host that this server is not set to."),
    HTTPStatus.NOT_FOUND: ("not_found", "There is no such route. Ids are UUIDs; /api/v1/docs/ lists the routes."),
}
_OTHER = ("error", "The server could not answer. Try again, and if it fails again, tell whoever runs the server.")


def problem_details(get_response: Handler) -> Handler:
    """Make each error a problem detail, or FHIR's like of one, and see that it reaches the client."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_fhir = f"{request.path_info}/".startswith("/fhir/")
        if not (is_fhir or request.path_info.startswith("/api/")):
            return get_response(request)
        _limit_silence(request, MAX_SILENCE_S)
        if "Transfer-Encoding" in request.headers:
            # Without a length the framework calls no parser, and a change would be acknowledged and dropped.
            request.META["CONTENT_LENGTH"] = "-1"
        response = _as_problem(request, get_response(request))
        if is_fhir:
            response = as_outcome(request, response)
        if response.status_code >= HTTPStatus.BAD_REQUEST:
            _discard_body(request)
        if request.method == "HEAD" and isinstance(response, HttpResponse):
            response.content = b""  # gunicorn would drop it, with a warning in the log.
        return response

    return middleware


def _as_problem(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    status = response.status_code
    if status == HTTPStatus.MOVED_PERMANENTLY and request.method not in ("GET", "HEAD"):
        # Clients follow this redirect with a GET, and would take its 200 for an acknowledged upload.
        return problem_response(HTTPStatus.NOT_FOUND, "not_found", "Routes end in a slash. Add one and send again.")
    if status >= HTTPStatus.BAD_REQUEST and response.get("Content-Type") != CONTENT_TYPE:
        return problem_response(status, *_PROBLEMS.get(status, _OTHER))
    return response


def _limit_silence(request: HttpRequest, seconds: float) -> None:
    if connection := request.META.get("gunicorn.socket"):
        connection.settimeout(seconds)


def _discard_body(request: HttpRequest) -> None:
    """Most clients read no answer until they have sent everything, and would see only a broken pipe."""
    if not request.META.get("wsgi.input_terminated"):
        return
    _limit_silence(request, MAX_SILENCE_WHEN_REFUSED_S)
    # Each server has errors of its own for a broken body, and none of them changes the answer.
    with suppress(Exception):
        for _ in range(MAX_DISCARDED_MIB):
            if not request.META["wsgi.input"].read(2**20):
                break
    _limit_silence(request, MAX_SILENCE_S)
