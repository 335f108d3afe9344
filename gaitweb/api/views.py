"""The bases of the routes. A route's docstring is its description in the OpenAPI schema."""

from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import identity, parameters
from gaitweb.api.auth import caller
from gaitweb.api.pages import CursorPages


@method_decorator(never_cache, "dispatch")
class Route(generics.GenericAPIView[Any]):
    """Patient data is not to be kept by a cache on the way."""

    http_method_names = ["get", "head", "post"]


class Listing(Route):
    pagination_class = CursorPages
    accepts: ClassVar[type[parameters.Parameters]]
    order: ClassVar[tuple[str, ...]]

    @cached_property
    def query(self) -> dict[str, Any]:
        identity.refuse_searches(caller(self.request), self.accepts().fields.keys() & self.request.query_params.keys())
        return self.accepts.check(self.request.query_params)

    def get(self, request: Request, **path: UUID) -> Response:
        rows = self.paginate_queryset(self.get_queryset()) or []
        return self.get_paginated_response(self.get_serializer(self.results(rows), many=True).data)

    def narrowed(self, ordered: QuerySet[Any], count: int, place: list[str] | None) -> QuerySet[Any]:
        """For a list that knows a quicker way to the first `count` of the rows after the cursor's `place`."""
        return ordered

    def results(self, rows: Any) -> Any:
        return rows

    def given(self, *names: str) -> dict[str, Any]:
        return {name: self.query[name] for name in names if name in self.query}


def listing(operation: str) -> Any:
    """Describe a `Listing` in the schema from its own attributes."""

    def describe(view: Any) -> Any:
        responses = view.serializer_class(many=True)
        get = extend_schema(operation_id=operation, parameters=[view.accepts], responses=responses)
        return extend_schema_view(get=get)(view)

    return describe
