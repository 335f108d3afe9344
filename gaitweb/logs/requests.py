"""An id and a log line for each request."""

import logging
import secrets
import time
from http import HTTPStatus
from typing import Any

from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase

from gaitweb.headers import Handler
from gaitweb.jobs import context
from gaitweb.logs import discretion

logger = logging.getLogger("gaitweb.requests")

# Machines ask these every few seconds, so only a change of the answer is logged.
PROBES = ("/healthz", "/readyz", "/metrics")
_last_status: dict[str | None, int] = dict.fromkeys(PROBES, HTTPStatus.OK)


def identify(get_response: Handler) -> Handler:
    """An id that the client sends is never taken: no check of its form can tell it from a patient's id."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        context.request_id.set(request_id := secrets.token_hex(8))
        response = get_response(request)
        response["X-Request-ID"] = request_id
        return response

    return middleware


@receiver(request_finished)
def _forget_id(**_: Any) -> None:
    """Only now, since a streamed answer is made after the middleware has returned."""
    context.request_id.set("")


def log_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = get_response(request)
        took_ms = round(1000 * (time.monotonic() - started), 1)
        method, route, status = discretion.method(request), discretion.route(request), response.status_code
        if _is_news(route, status):
            level = logging.ERROR if status >= HTTPStatus.INTERNAL_SERVER_ERROR else logging.INFO
            fields = {"method": method, "route": route, "status": status, "duration_ms": took_ms}
            logger.log(level, "%s %s %d %.0f ms", method, route or "(no route)", status, took_ms, extra=fields)
        return response

    return middleware


def _is_news(route: str | None, status: int) -> bool:
    if route not in PROBES or status not in (HTTPStatus.OK, HTTPStatus.SERVICE_UNAVAILABLE):
        return True
    before, _last_status[route] = _last_status[route], status
    return status != before
