"""The routes of OAuth2. Their errors have the form of RFC 6749, which client libraries expect."""

import logging
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.http import require_safe
from oauth2_provider import views as toolkit
from oauth2_provider.oauth2_backends import OAuthLibCore

from gaitweb.api.problems import RETRY_LATER, is_unavailable
from gaitweb.clinic.models import Scope

logger = logging.getLogger(__name__)

GRANT = "client_credentials"
FORM = "application/x-www-form-urlencoded"
FIELDS = ("grant_type", "scope", "client_id", "client_secret", "token")

# Ten times the longest honest request. Anyone may post here, so nothing larger is parsed.
MAX_FORM_BYTES = 2000


class KnownFieldsOnly(OAuthLibCore):
    """oauthlib makes each field an attribute of its request, where `client` or `user` would pass for its own."""

    def extract_body(self, request: HttpRequest) -> list[tuple[str, str]]:
        given = ((name, " ".join(request.POST.get(name, "").split())) for name in FIELDS)
        return [(name, value) for name, value in given if value]


class FormRoute:
    http_method_names = ["post"]
    oauthlib_backend_class = KnownFieldsOnly

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            response = _refusal_of_form(request) or self.answer(request)
        except DatabaseError as error:
            if not is_unavailable(error):
                raise
            logger.exception("The database failed.")
            detail = "The server cannot reach its database. Ask again shortly."
            response = _error("temporarily_unavailable", detail, HTTPStatus.SERVICE_UNAVAILABLE)
            response["Retry-After"] = RETRY_LATER["Retry-After"]
        if response.status_code == HTTPStatus.UNAUTHORIZED:
            response["WWW-Authenticate"] = 'Basic realm="Gaitweb"'
        response["Cache-Control"], response["Content-Type"] = "no-store", "application/json"
        return response

    def answer(self, request: HttpRequest) -> HttpResponse:
        raise NotImplementedError


class Token(FormRoute, toolkit.TokenView):
    def answer(self, request: HttpRequest) -> HttpResponse:
        if (grant := request.POST.get("grant_type")) != GRANT:
            code = "unsupported_grant_type" if grant else "invalid_request"
            return _error(code, f"Send grant_type={GRANT}. There is no other grant.")
        response: HttpResponse = toolkit.TokenView.post(self, request)
        return response


class Revoke(FormRoute, toolkit.RevokeTokenView):
    def answer(self, request: HttpRequest) -> HttpResponse:
        response: HttpResponse = toolkit.RevokeTokenView.post(self, request)
        return response


@require_safe
def metadata(request: HttpRequest) -> HttpResponse:
    """RFC 8414."""
    methods = ["client_secret_basic", "client_secret_post"]
    described: dict[str, Any] = {
        "issuer": str(settings.PUBLIC_URL),
        "token_endpoint": f"{settings.PUBLIC_URL}{reverse('oauth:token')}",
        "token_endpoint_auth_methods_supported": methods,
        "revocation_endpoint": f"{settings.PUBLIC_URL}{reverse('oauth:revoke')}",
        "revocation_endpoint_auth_methods_supported": methods,
        "grant_types_supported": [GRANT],
        "response_types_supported": [],
        "scopes_supported": Scope.values,
    }
    return JsonResponse(described)


def _refusal_of_form(request: HttpRequest) -> HttpResponse | None:
    if request.META.get("QUERY_STRING"):
        return _error("invalid_request", "Send the fields in the body: an address ends up in logs.")
    length = str(request.META.get("CONTENT_LENGTH") or "")
    if request.content_type != FORM or not (length.isdecimal() and len(length) < 10 and int(length) <= MAX_FORM_BYTES):
        return _error("invalid_request", f"Send a body of {FORM}, with a Content-Length of at most {MAX_FORM_BYTES}.")
    request.encoding = "utf-8"  # Django refuses any other for a form, and these fields are ASCII anyway.
    if request.body.count(b"&") >= 100 or any(len(request.POST.getlist(name)) > 1 for name in FIELDS):
        return _error("invalid_request", "Send each field once. Part scopes with spaces.")
    return None


def _error(code: str, description: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> HttpResponse:
    return JsonResponse({"error": code, "error_description": description}, status=status)
