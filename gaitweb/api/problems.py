"""Every error of the API is an RFC 9457 problem detail."""

import logging
from http import HTTPStatus
from typing import Any

from django.core.exceptions import TooManyFieldsSent
from django.db import InterfaceError, OperationalError
from django.http import JsonResponse
from psycopg.errors import ReadOnlySqlTransaction
from rest_framework import exceptions
from rest_framework.response import Response

from gaitweb.jobs.context import request_id

logger = logging.getLogger(__name__)

CONTENT_TYPE = "application/problem+json"

RETRY_LATER = {"Retry-After": "30"}
UNAVAILABLE = "The server cannot reach its database or its file store. Keep your files, and send the request again."

# A status of the tus protocol's own.
CHECKSUM_MISMATCH = 460


class Problem(exceptions.APIException):
    """A refusal for which the framework has no exception of its own."""

    def __init__(self, status: int, code: str, detail: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(detail, code)
        self.status_code = status
        self.headers = headers or {}


def problem(status: int, code: str, detail: str, **members: Any) -> dict[str, Any]:
    title = "Checksum Mismatch" if status == CHECKSUM_MISMATCH else HTTPStatus(status).phrase
    members["request_id"] = request_id.get()
    return {"type": "about:blank", "title": title, "status": status, "code": code, "detail": detail, **members}


def problem_response(status: int, code: str, detail: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse(problem(status, code, detail), status=status, content_type=CONTENT_TYPE, headers=headers)


def is_unavailable(error: BaseException | None) -> bool:
    """Whether the database or the store has failed. The error of a clean-up after a lost database counts as that.

    This is wider than the worker's `is_outage`: a client can always ask again, but a job would be tried for ever.
    """
    if isinstance(error, OSError):
        return True
    while error and not isinstance(error, OperationalError | InterfaceError | ReadOnlySqlTransaction):
        error = error.__context__
    return error is not None


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    # That module loads `gaitweb.api.auth`, which needs this one.
    from rest_framework.views import exception_handler

    if is_unavailable(error):
        return _unavailable(error)
    if isinstance(error, TooManyFieldsSent):
        error = exceptions.ParseError("The request has too many fields. Send only those that the API describes.")
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        errors = {field: _flatten(messages) for field, messages in response.data.items()}
        detail = " ".join(f"{field}: {' '.join(messages)}" for field, messages in errors.items())
        response.data = problem(response.status_code, "invalid", detail, errors=errors)
    else:
        detail = response.data["detail"]
        response.data = problem(response.status_code, detail.code, str(detail))
    if isinstance(error, Problem):
        response.reason_phrase = response.data["title"]
        for name, value in error.headers.items():
            response[name] = value
    response.content_type = CONTENT_TYPE
    return response


def _unavailable(error: Exception) -> Response:
    logger.error("The database or the raw store failed.", exc_info=error)
    status = HTTPStatus.SERVICE_UNAVAILABLE
    return Response(problem(status, "unavailable", UNAVAILABLE), status, headers=RETRY_LATER, content_type=CONTENT_TYPE)


def _flatten(messages: Any) -> list[str]:
    if isinstance(messages, str):
        return [str(messages)]
    nested = messages.values() if isinstance(messages, dict) else messages
    return [message for inner in nested for message in _flatten(inner)]
