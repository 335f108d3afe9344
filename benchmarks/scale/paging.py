"""Finding the last page of an API list."""

from dataclasses import replace

from rest_framework.utils.urls import remove_query_param, replace_query_param

from benchmarks.scale.callers import Request

_LARGEST_PAGE = 1000


def sized(request: Request, rows: int) -> Request:
    return replace(request, url=replace_query_param(request.url, _size_parameter(request), rows))


def last_page(request: Request) -> Request:
    """The one that holds the list's last rows and is full, so that its time does not hang on a remainder."""
    first = request.send()
    if first.next is None or first.rows is None:
        return request
    if request.url != "/fhir/Observation":
        return _last_rows(request, first.rows)
    # Too many to page through. A cursor is a place in the order, whichever search gave it out.
    fifth_walk = replace(request, url="/fhir/DiagnosticReport?_sort=date&_count=5").send().data["entry"][-1]
    oldest = replace_query_param(request.url, "date", f"le{fifth_walk['resource']['effectiveDateTime']}")
    return replace(request, url=remove_query_param(_last_rows(replace(request, url=oldest), first.rows).url, "date"))


def _last_rows(request: Request, rows: int) -> Request:
    starts, total, url = [], 0, request.url
    while url:
        starts.append((total, url))
        answer = sized(replace(request, url=url), _LARGEST_PAGE).send()
        total, url = total + (answer.rows or 0), answer.next or ""
    passed, url = max(start for start in starts if start[0] <= total - rows)
    if passed < total - rows:
        url = sized(replace(request, url=url), total - rows - passed).send().next or url
    return replace(request, url=remove_query_param(url, _size_parameter(request)))


def _size_parameter(request: Request) -> str:
    return "_count" if request.url.startswith("/fhir/") else "page_size"
