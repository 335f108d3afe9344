"""Reads the variables that the settings are made of. A refusal names the variable, and says what it should be."""

import math
import os
import re
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any, TypeVar
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from gaitweb import production

Number = TypeVar("Number", int, float)


def positive(name: str, default: Number) -> Number:
    with suppress(ValueError):
        value = type(default)(os.environ.get(name) or default)
        if 0 < value < math.inf:
            return value
    raise ImproperlyConfigured(f"{name} must be a number above 0, such as {default}.")


def address(name: str, schemes: tuple[str, ...], embedded: str) -> str:
    url: str = os.environ.get(name) or embedded
    if not url.startswith(schemes):
        raise ImproperlyConfigured(f"{name} must begin with {' or '.join(schemes)}. Unset it to use Gaitweb's own.")
    return url


def public_url() -> str:
    url = os.environ.get("GAITWEB_URL", "").removesuffix("/")
    if url and not re.fullmatch(r"https?://([A-Za-z0-9.-]+|\[[0-9A-Fa-f:]+\])(:\d{1,5})?", url):
        raise ImproperlyConfigured("GAITWEB_URL must be an address with no path, such as https://gait.example.org.")
    return url


def per_queue(name: str, **defaults: Number) -> dict[str, Number]:
    return {queue: positive(f"GAITWEB_{queue.upper()}_{name}", default) for queue, default in defaults.items()}


def mail_server(url: str) -> dict[str, Any]:
    with suppress(ValueError):
        if url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")) and urlsplit(url).hostname:
            server: dict[str, Any] = environ.Env.email_url_config(url)
            usual_port = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}[urlsplit(url).scheme]
            return server | {"EMAIL_PORT": server["EMAIL_PORT"] or usual_port}
    raise ImproperlyConfigured(
        "EMAIL_URL must be like smtp+tls://USER:PASSWORD@HOST:587 (or smtp+ssl://, or smtp:// without encryption), "
        "with any @, : or / in the user and the password percent-encoded."
    )


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in os.environ.get(name, "").replace(",", " ").split()]
    except ValueError:
        raise ImproperlyConfigured(f"{name} must list addresses or networks, like 10.2.0.7,10.3.0.0/16.") from None


def sender() -> str:
    given = os.environ.get("GAITWEB_MAIL_FROM", "")
    if given and not re.fullmatch(r'[^\s<>@,]+@[^\s<>@,]+|("[^"\n]*" *|[^"<>@,;:\n]*)<[^\s<>@,]+@[^\s<>@,]+>', given):
        raise ImproperlyConfigured('GAITWEB_MAIL_FROM must be like gait@example.org or "A clinic" <gait@example.org>.')
    return given


def metrics_token() -> str:
    token = os.environ.get("GAITWEB_METRICS_TOKEN", "").strip()
    if token and not re.fullmatch(r"[!-~]{16,}", token):
        raise ImproperlyConfigured(
            f"GAITWEB_METRICS_TOKEN needs 16 or more ASCII characters, and no space. {production.DRAW_A_SECRET}"
        )
    return token


def log_formatter(default: str) -> str:
    name = os.environ.get("GAITWEB_LOG_FORMAT") or default
    if name not in ("json", "text"):
        raise ImproperlyConfigured("GAITWEB_LOG_FORMAT must be json or text.")
    return f"gaitweb.logs.formats.{name.title()}Formatter"
