"""A request's JSON, read within limits of size and nesting."""

import json
from collections.abc import Callable, Mapping
from http import HTTPStatus
from typing import IO, Any

from django.http import HttpRequest
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.parsers import JSONParser
from rest_framework.utils.json import strict_constant

from gaitweb.api.problems import Problem

MAX_BYTES = 2**20
# Each list or object takes twenty times its text in memory. The largest live chunk has 120,000.
MAX_CONTAINERS = 121_000


class BoundedJSON(JSONParser):
    """The framework's own reads a body of any size, and fails with a 500 on one that is nested too deeply."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        assert parser_context
        body = _read(parser_context["request"]._request, MAX_BYTES)
        return _decoded(body, strict_constant) if body else {}


def read_object(request: HttpRequest, max_bytes: int) -> dict[str, Any]:
    """For a route with a limit of its own, which checks its numbers itself. No body at all is an empty object."""
    body = _read(request, max_bytes)
    if not body:
        return {}
    if request.content_type != "application/json":
        raise UnsupportedMediaType(str(request.content_type), "Send JSON, with `Content-Type: application/json`.")
    given = _decoded(body, float)
    if not isinstance(given, dict):
        raise ParseError("The body is not a JSON object. Send its fields in braces.")
    return given


def _decoded(body: bytes, nan_or_infinity: Callable[[str], Any]) -> Any:
    if body.count(b"[") + body.count(b"{") > MAX_CONTAINERS:
        raise _too_large(f"The body has over {MAX_CONTAINERS:,} lists and objects. Send fewer samples at a time.")
    try:
        return json.loads(body, parse_constant=nan_or_infinity)
    except (ValueError, RecursionError):
        raise ParseError("The body is not JSON, or is nested too deeply. Send one JSON object in UTF-8.") from None


def _read(request: HttpRequest, max_bytes: int) -> bytes:
    source: Any = request
    declared = request.headers.get("Content-Length", "")
    if "Transfer-Encoding" in request.headers:
        if not request.META.get("wsgi.input_terminated"):
            detail = "This web server cannot read a body in chunks. Send it with a Content-Length header."
            raise Problem(HTTPStatus.LENGTH_REQUIRED, "length_required", detail)
        source, declared = request.META["wsgi.input"], ""  # Django itself would read it as empty.
    try:
        body: bytes | None = source.read(max_bytes + 1)
    except Exception:  # Each web server has errors of its own for a broken body.
        body = None
    if body and len(body) > max_bytes:
        raise _too_large(
            f"This body can be up to {max_bytes / 2**20:g} MiB ({max_bytes:,} bytes). Send less at a time."
        )
    if body is None or (declared.isdecimal() and declared.lstrip("0") != str(len(body)).lstrip("0")):
        # No 4xx that a client would take for a verdict on what it sent.
        raise Problem(HTTPStatus.REQUEST_TIMEOUT, "incomplete", "The body broke off. Send it again.")
    return body


def _too_large(detail: str) -> Problem:
    return Problem(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large", detail)
