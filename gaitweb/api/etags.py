"""Entity tags. A tag is a hash of the very bytes of an answer, so nothing that changes an answer can leave it stale.

The view always runs: a 304 has passed the door and is in the audit trail, like the 200 that it stands for.
"""

import hashlib
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotModified
from django.utils.cache import patch_vary_headers
from django.utils.http import parse_etags
from rest_framework.renderers import JSONRenderer

from gaitweb.api.problems import problem_response
from gaitweb.headers import Handler


def etag_of(data: Any) -> str:
    """The tag of a GET that answers with `data`."""
    return _etag(JSONRenderer().render(data))


def names(header: str, etag: str) -> bool:
    """Whether an `If-Match` or `If-None-Match` names this tag. A proxy that compresses marks ours as weak."""
    return any(given.removeprefix("W/") in ("*", etag.removeprefix("W/")) for given in parse_etags(header))


def entity_tags(get_response: Handler) -> Handler:
    """Tag each answer to a GET, and leave out its body if the client has it. A stream has to bring its own tag."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_read = request.method in ("GET", "HEAD") and response.status_code == HTTPStatus.OK
        if not (is_read and request.path_info.startswith("/api/")):
            return response
        if isinstance(response, HttpResponse) and response.content:
            response.setdefault("ETag", _etag(response.content))
        patch_vary_headers(response, ["Authorization"])
        return _conditional(request, response) if "ETag" in response else response

    return middleware


def _etag(content: bytes) -> str:
    return f'"{hashlib.sha256(content).hexdigest()[:32]}"'


def _conditional(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    instead: HttpResponse
    if not names(request.headers.get("If-Match", "*"), response["ETag"]):
        detail = "This has changed since the tag in `If-Match` was given out. Ask again without that header."
        instead = problem_response(HTTPStatus.PRECONDITION_FAILED, "changed", detail)
    elif names(request.headers.get("If-None-Match", ""), response["ETag"]):
        instead = HttpResponseNotModified()
    else:
        return response
    for name, value in response.items():
        if not name.lower().startswith("content-"):
            instead[name] = value
    # So that a file which is not sent is closed with the request.
    vars(instead)["_resource_closers"] = vars(response)["_resource_closers"]
    return instead
