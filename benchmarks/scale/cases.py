"""What is asked for. `{patient}` and the like stand for the fields of a `Subject`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from benchmarks.scale.callers import Caller

# A page number past the end gives the last page.
_PAGES = {
    "worklist": ("/", "/?page=9999"),
    "patient list": ("/patients/", "/patients/?page=9999", "/patients/?q=demo+o", "/patients/?sort=walked"),
    "sites": ("/sites/",),
    "patient": ("/patients/{patient}/", "/patients/{patient}/?page=9999"),
    "walk": ("/sessions/{walk}/",),
}
# An app's token may read all other lists.
_CALLERS = {"/api/v1/home/messages/": Caller.PHONE, "/api/v1/sessions/{id}/files/": Caller.CLIENT}
_FILTERS = {
    "/api/v1/alerts/": ("state=open", "reason=fall", "patient={patient}"),
    "/api/v1/changes/": ("type=alert",),
    "/api/v1/findings/": ("patient={patient}", "code=short_strides", "severity=severe", "recorded_from={lately}"),
    "/api/v1/patients/": ("record_number={record_number}",),
    "/api/v1/patients/{id}/trends/": ("metric=speed_m_s",),
    "/api/v1/sessions/": (
        *("patient={patient}", "status=failed", "awaiting_review=true", "recorded_from={lately}"),
        *("protocol=tug", "setup=lower_back"),
    ),
    "/api/v1/sessions/{id}/strides/": ("foot=left&excluded=false",),
    "/fhir/Device": ("patient={patient}",),
    "/fhir/DiagnosticReport": ("patient={patient}", "date=ge{lately}"),
    "/fhir/Observation": ("patient={patient}", "code=speed_m_s", "patient={patient}&code=speed_m_s", "date=ge{lately}"),
    "/fhir/Patient": ("identifier={record_number}",),
}


@dataclass(frozen=True)
class Case:
    name: str
    url: str
    caller: Caller
    is_list: bool = False  # of the API, and unfiltered: it has a last page to find


def all_cases(openapi: dict[str, Any], capabilities: dict[str, Any]) -> Iterator[Case]:
    for name, urls in _PAGES.items():
        for caller in (Caller.ONE_SITE, Caller.ALL_SITES):
            for url in urls:
                query = url.partition("?")[2].replace("page=9999", "last page")
                yield Case(", ".join(filter(None, [f"page: {name}", query, caller])), url, caller)
    searches = [f"/fhir/{resource['type']}" for resource in capabilities["rest"][0]["resource"]]
    for path in [*_lists(openapi), *searches]:
        url = path.replace("patients/{id}", "patients/{patient}").replace("sessions/{id}", "sessions/{walk}")
        name, caller = url.removeprefix("/api/v1").strip("/"), _CALLERS.get(path, Caller.APP)
        yield Case(name, url, caller, is_list=True)
        yield from (Case(f"{name}?{query}", f"{url}?{query}", caller) for query in _FILTERS.get(path, ()))


def _lists(openapi: dict[str, Any]) -> Iterator[str]:
    for path, methods in openapi["paths"].items():
        content = methods.get("get", {}).get("responses", {}).get("200", {}).get("content", {})
        shape = content.get("application/json", {}).get("schema", {}).get("$ref", "").rpartition("/")[2]
        if "next" in openapi["components"]["schemas"].get(shape, {}).get("properties", {}):
            yield path
