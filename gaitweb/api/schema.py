"""What the OpenAPI generator cannot work out by itself."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

from gaitweb.api.oauth import schema as _registers_the_token_schemes  # noqa: F401
from gaitweb.api.problems import CONTENT_TYPE

_HEADERS_OF_A_READ = {
    "ETag": {"description": "For `If-None-Match`.", "schema": {"type": "string"}},
    "RateLimit-Limit": {"description": "Requests a minute.", "schema": {"type": "integer"}},
    "RateLimit-Remaining": {"description": "Those left in this minute.", "schema": {"type": "integer"}},
    "RateLimit-Reset": {"description": "Seconds until the next minute.", "schema": {"type": "integer"}},
}


class ProblemSerializer(serializers.Serializer[Any]):
    """An RFC 9457 problem detail."""

    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    code = serializers.CharField(help_text="Stable, for programs.")
    detail = serializers.CharField(help_text="The cause and the remedy, for people.")
    request_id = serializers.CharField(help_text="As in `X-Request-ID`. It finds the request in the server's logs.")
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()), required=False, help_text="Messages by field."
    )


class SchemaWithProblems(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {CONTENT_TYPE: {"schema": self.resolve_serializer(ProblemSerializer, "response").ref}}
            operation["responses"] |= {
                "4XX": {"description": "Refused. After a 429, wait for `Retry-After` seconds.", "content": content},
                "503": {"description": "Try again after `Retry-After` seconds.", "content": content},
            }
            if self.method == "GET" and "200" in operation["responses"]:
                operation["responses"]["200"].setdefault("headers", {}).update(_HEADERS_OF_A_READ)
                operation["responses"]["304"] = {"description": "It is still what `If-None-Match` names."}
        return operation
