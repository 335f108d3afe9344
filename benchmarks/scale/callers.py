"""Who asks, and one request at a time over HTTP."""

import json
import re
import time
from contextlib import closing
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from http import HTTPStatus
from http.client import HTTPConnection, HTTPResponse
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode, urlsplit

from django.db.models import Count

from benchmarks.scale.clinics import Clinic
from gaitweb.api.oauth import clients
from gaitweb.clinic import tokens
from gaitweb.clinic.models import Device, Patient, Scope, Site
from uploads.demo.stories import LEAD_EMAIL

Headers = dict[str, str]

# The first request waits for gunicorn to start.
_TIMEOUT_S = 600
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Caller(StrEnum):
    ONE_SITE = "one site"
    ALL_SITES = "all sites"
    APP = "app"
    CLIENT = "client"
    PHONE = "phone"


@dataclass(frozen=True)
class Answer:
    took_s: float
    body: bytes

    @cached_property
    def data(self) -> dict[str, Any]:
        """Empty for a page."""
        return json.loads(self.body) if self.body.startswith(b"{") else {}

    @property
    def rows(self) -> int | None:
        if "results" in self.data:
            return len(self.data["results"])
        return len(self.data.get("entry", ())) if self.data.get("resourceType") == "Bundle" else None

    @property
    def next(self) -> str | None:
        links = {link["relation"]: link["url"] for link in self.data.get("link", ())}
        url = self.data.get("next") or links.get("next")
        return "{0.path}?{0.query}".format(urlsplit(url)) if url else None


@dataclass(frozen=True)
class Request:
    port: int
    url: str
    headers: Headers = field(hash=False)

    def send(self) -> Answer:
        """Raises unless it is answered with a whole page or list."""
        started_s = time.perf_counter()
        response, body = _exchange(self.port, self.url, self.headers)
        answer = Answer(time.perf_counter() - started_s, body)
        is_whole = answer.rows is not None or body.rstrip().endswith(b"</html>")
        if response.status != HTTPStatus.OK or not is_whole:
            raise RuntimeError(f"{self.url} was answered with {response.status}: {body[:300]!r}")
        return answer


def sign_in(clinic: Clinic) -> dict[Caller, list[Headers]]:
    """Each kind of caller, for each of the demo's sites. The network has those sites too."""
    sites = json.loads((clinic.folder.path / "demo.json").read_text(encoding="utf-8"))["sites"]
    logins = [site["clinician"] for site in sites]
    issued = json.loads(clinic.call(issue_tokens))
    return {
        Caller.ONE_SITE: [_session(clinic.port, login["email"], login["password"]) for login in logins],
        Caller.ALL_SITES: [_session(clinic.port, LEAD_EMAIL, logins[0]["password"])] * len(sites),
        Caller.APP: [_bearer(site["app_token"]) for site in sites],
        Caller.CLIENT: [_client(clinic.port, *issued["clients"][site["name"]]) for site in sites],
        Caller.PHONE: [_bearer(issued["phone"])] * len(sites),
    }


def issue_tokens() -> None:
    """Prints those that `demo.json` lacks."""
    made = {site.name: clients.register(site, "Benchmark", Scope.values) for site in Site.objects.all()}
    writer = Patient.objects.alias(written=Count("messages")).order_by("-written", "id")[0]
    phone = tokens.issue_token(writer.site, Device.Kind.PHONE, "Benchmark", writer)[1]
    print(json.dumps({"phone": phone, "clients": {name: [str(each[0].pk), each[1]] for name, each in made.items()}}))


def _bearer(token: str) -> Headers:
    return {"Authorization": f"Bearer {token}"}


def _client(port: int, client_id: str, secret: str) -> Headers:
    form = urlencode({"grant_type": "client_credentials", "client_id": client_id, "client_secret": secret})
    return _bearer(json.loads(_exchange(port, "/oauth/token/", _FORM, form)[1])["access_token"])


def _session(port: int, email: str, password: str) -> Headers:
    response, page = _exchange(port, "/accounts/login/", {})
    [token] = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', page.decode())
    form = urlencode({"username": email, "password": password, "csrfmiddlewaretoken": token})
    return _cookies(_exchange(port, "/accounts/login/", _cookies(response) | _FORM, form)[0])


def _cookies(response: HTTPResponse) -> Headers:
    jar = SimpleCookie("\n".join(response.headers.get_all("Set-Cookie", [])))
    return {"Cookie": "; ".join(f"{name}={cookie.value}" for name, cookie in jar.items())}


def _exchange(port: int, url: str, headers: Headers, form: str | None = None) -> tuple[HTTPResponse, bytes]:
    with closing(HTTPConnection("127.0.0.1", port, timeout=_TIMEOUT_S)) as web:
        web.request("POST" if form else "GET", url, form, headers)
        response = web.getresponse()
        return response, response.read()
