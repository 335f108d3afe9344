"""What a log line may say.

An address can hold a patient's id or a searched name, and the message of an exception or a warning can quote a row or a
file. So a request is logged by its route, an exception by its type and its frames, and a warning by its type and place.
"""

import logging
import re
import traceback
from http import HTTPMethod

from django.http import HttpRequest

# gunicorn ends these with the request's address, or with whatever the client sent in its place.
QUOTING_MESSAGES = ("Invalid request", "Error handling request")
# Celery fills these into its messages about a task.
QUOTING_FIELDS = {"args", "kwargs", "exc", "return_value", "traceback"}

_PLACE_AND_TYPE = re.compile(r".*?:\d+: \w+")


def message(record: logging.LogRecord) -> str:
    request = getattr(record, "request", None)
    if isinstance(request, HttpRequest):
        return f"{method(request)} {route(request) or '(no route)'} {getattr(record, 'status_code', 'failed')}"
    if record.name == "py.warnings":
        found = _PLACE_AND_TYPE.match(record.getMessage())
        return found[0] if found else "A warning"
    if isinstance(record.msg, BaseException):
        return error_name(record.msg)
    template = str(record.msg)
    for opening in QUOTING_MESSAGES:
        if template.startswith(opening):
            return opening
    try:
        return _filled(template, record)
    except (TypeError, ValueError, KeyError):  # logging would print the arguments as they are
        return template


def _filled(template: str, record: logging.LogRecord) -> str:
    if isinstance(record.args, dict):
        return template % {key: "[withheld]" if key in QUOTING_FIELDS else value for key, value in record.args.items()}
    if record.args:
        return template % tuple(error_name(each) if isinstance(each, BaseException) else each for each in record.args)
    return template


def stack(error: BaseException) -> str:
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return "\n\nwhich led to:\n\n".join(
        f"Traceback (most recent call last):\n{''.join(traceback.format_tb(each.__traceback__))}{error_name(each)}"
        for each in reversed(chain)
    )


def error_name(error: BaseException) -> str:
    """The type, with the system's or the database's code for the fault, which quotes nothing."""
    code = getattr(error, "strerror", None) or getattr(error, "sqlstate", None)
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    return f"{name} ({code})" if code else name


def method(request: HttpRequest) -> str:
    """A client can send any word as its method."""
    return str(request.method) if request.method in HTTPMethod.__members__ else "OTHER"


def route(request: HttpRequest) -> str | None:
    return f"/{request.resolver_match.route}" if request.resolver_match else None
