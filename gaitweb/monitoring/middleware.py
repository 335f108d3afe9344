from django.http import HttpRequest, HttpResponseBase

from gaitweb.headers import Handler
from gaitweb.logs.requests import PROBES


def probes_by_any_host(get_response: Handler) -> Handler:
    """A probe comes from behind the proxy, to a container's name or address. Its answer makes no use of that."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path_info in PROBES:
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return middleware
