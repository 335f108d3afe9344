"""Sending a row's request, seeing all that it did, and undoing it."""

import io
import re
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlencode

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.http import HttpResponseBase
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import get_resolver

from gaitweb.clinic.models import AuditEvent
from tests.access.table import Ref

_PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
_WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE)\b")
# Counting requests, keeping a login, summaries and the trail itself change nobody's record.
_BOOKKEEPING = re.compile(
    r'\s*(INSERT INTO|UPDATE|DELETE FROM) "?(django_session|clinic_auditevent|clinic_ratecount|axes_)'
    r'|(INSERT INTO|DELETE FROM) "care_(summary|activity|series|stalemark)"'
    r"|\s*UPDATE clinic_device\s+SET requests_that_minute"
)


def every_route(patterns=None, prefix="", namespace=""):
    """(name, pattern) for each of the root URLconf's."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from every_route(each.url_patterns, pattern, namespace + f"{each.namespace}:" * bool(each.namespace))
        else:
            yield namespace + each.name if each.name else pattern, pattern


ROUTES = dict(every_route())


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@dataclass
class Outcome:
    response: HttpResponseBase
    sent: str
    shown: str  # headers, body, and the messages left for the next page
    writes: list[str]
    events: list[AuditEvent]

    @property
    def status(self):
        return self.response.status_code

    @property
    def refused(self):
        to_login = self.status == 302 and self.response["Location"].startswith("/accounts/login/?next=")
        return to_login or self.status in (401, 403, 404)

    def shows(self, marks):
        """An echo of what was sent tells nothing."""
        return sorted(mark for mark in marks if mark in self.shown and mark not in self.sent)

    def touches(self, marks):
        return [write[:80] for write in self.writes if any(mark in write for mark in marks)]

    def naming(self, patient):
        return [event for event in self.events if patient.pk in event.patients]


def path_of(row):
    return {name: Ref(name.removesuffix("_id")) for name in _PARAMETER.findall(ROUTES[row.route])} | row.path


def refs_in(value):
    if isinstance(value, dict | list):
        return {ref for each in (value.values() if isinstance(value, dict) else value) for ref in refs_in(each)}
    return {value} if isinstance(value, Ref) else set()


def _filled(value, clinic, foreign):
    if isinstance(value, Ref):
        found = getattr(clinic.other if value == foreign else clinic, value.name)
        return getattr(found, "pk", found)
    if isinstance(value, dict):
        return {name: _filled(each, clinic, foreign) for name, each in value.items()}
    if isinstance(value, list):
        return [_filled(each, clinic, foreign) for each in value]
    return _filled(value(clinic), clinic, foreign) if callable(value) else value


def _encoded(row, address, data):
    if isinstance(data, bytes):
        return data, row.headers.get("Content-Type", "application/octet-stream")
    if address.startswith("/api/") and not row.form:
        return DjangoJSONEncoder().encode(data or {}).encode(), "application/json"
    return encode_multipart(BOUNDARY, data or {}), MULTIPART_CONTENT


def _text_of(response):
    body = b"".join(response.streaming_content) if response.streaming else response.content
    if body.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            body = b"".join(archive.read(name) for name in archive.namelist())
    waiting = getattr(response.wsgi_request, "session", {}).get("_messages", "")
    return f"{response.headers} {waiting} {body.decode(errors='replace')}"


@cache
def shared_client():
    """One for all, since each new one loads the middleware."""
    return Client(raise_request_exception=False)


def send(row, clinic, name, *, method=None, foreign=None):
    """As the caller of this name. `foreign` is the one of the row's `Ref`s that is to be the other clinic's."""
    caller, client, writes = clinic.callers[name], shared_client(), []
    path, query, data, headers = _filled([path_of(row), row.query, row.data, row.headers], clinic, foreign)
    address = "/" + _PARAMETER.sub(lambda match: str(path[match[1]]), ROUTES[row.route])
    if row.method in ("GET", "HEAD"):
        query, body, content_type = query | (data or {}), b"", ""
    else:
        body, content_type = _encoded(row, address, data)
    address += f"?{urlencode(query, doseq=True)}" * bool(query)
    client.cookies.clear()
    if caller.cookie:
        client.cookies[settings.SESSION_COOKIE_NAME] = caller.cookie
    if caller.token:
        headers = {"Authorization": f"Bearer {caller.token}"} | headers
    audited = []

    def watch(execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        if _WRITE.match(sql) and context["cursor"].rowcount:
            audited.append("clinic_auditevent" in sql)
            if not _BOOKKEEPING.match(sql):
                writes.append(f"{sql} {params}")
        return result

    with undone():
        with connection.execute_wrapper(watch):
            response = client.generic(method or row.method, address, body, content_type, headers=headers)
            shown = _text_of(response)
        events = list(AuditEvent.objects.filter(pk__gt=clinic.last_event).order_by("pk")) if any(audited) else []
    return Outcome(response, f"{address} {body} {headers}", shown, writes, events)
