"""Cursor pages. A cursor holds the last row's place in a total order, so ties and new rows cannot upset a reader."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

from django.core import signing
from django.db.models import Q
from rest_framework.exceptions import ValidationError
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param


class CursorPages(BasePagination):
    """The view is a `Listing`. The last field of its `order` is unique."""

    next_url: str | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        if place := _place(request, view):
            queryset = queryset.filter(_after(view.order, place))
        size = view.query["page_size"]
        rows = list(view.narrowed(queryset.order_by(*view.order), size + 1, place)[: size + 1])
        if len(rows) > size:
            self._continue_from([str(getattr(rows[size - 1], field.lstrip("-"))) for field in view.order], request)
        return rows[:size]

    def paginate_list(self, rows: list[Any], request: Request, view: Any) -> list[Any]:
        """For a list that never changes, in which a row's place is its index."""
        start = _place(request, view) or 0
        end = start + view.query["page_size"]
        if len(rows) > end:
            self._continue_from(end, request)
        return rows[start:end]

    def paginate_series(self, rows_from: Callable[[float], Iterable[Any]], request: Request, view: Any) -> list[Any]:
        """For rows with a rising `time_s`. `rows_from` gives those from a time on, and is read only in part."""
        size, start_s = view.query["page_size"], _place(request, view) or view.query["start_s"]
        rows = list(islice(rows_from(start_s), size + 1))
        if len(rows) > size:
            self._continue_from(rows[size]["time_s"], request)
        return rows[:size]

    def _continue_from(self, place: Any, request: Request) -> None:
        self.next_url = replace_query_param(request.build_absolute_uri(), "cursor", _signer(request).sign_object(place))

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next_url})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        following = {"type": "string", "format": "uri", "nullable": True, "description": "Null on the last page."}
        return {"type": "object", "required": ["results", "next"], "properties": {"results": schema, "next": following}}


def _signer(request: Request) -> signing.Signer:
    return signing.Signer(salt=f"cursor {request.path}")


def _place(request: Request, view: Any) -> Any:
    cursor = view.query.get("cursor")
    try:
        return cursor and _signer(request).unsign_object(cursor)
    except signing.BadSignature:
        raise ValidationError({"cursor": "This list did not give out this cursor. Follow `next`."}) from None


def _after(order: Sequence[str], place: Sequence[str]) -> Q:
    field, beyond = order[0].lstrip("-"), "lt" if order[0].startswith("-") else "gt"
    past = Q(**{f"{field}__{beyond}": place[0]})
    if len(order) == 1:
        return past
    # The outer bound is what lets Postgres start from the cursor's place in an index.
    return Q(**{f"{field}__{beyond}e": place[0]}) & (past | _after(order[1:], place[1:]))
