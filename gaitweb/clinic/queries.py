"""Parts of queries that several apps share."""

from collections.abc import Callable, Iterable
from functools import cache, wraps
from typing import Any, TypeVar
from uuid import UUID, uuid4

from django.db.models import BooleanField, Expression, F, Func, Model, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

Row = TypeVar("Row", bound=Model)

# The name of `patient.zone`. Its rules are Python's to know: Postgres may have other zones.
PATIENTS_ZONE = Coalesce(NullIf("patient__time_zone", Value("")), "patient__site__time_zone")


def among(field: str, ids: Iterable[object] | Expression) -> Func:
    """As `field__in`, for UUIDs or numbers, in one array: a page's worth of parameters costs more than its rows."""
    if not isinstance(ids, Expression):
        ids = Value("{" + ",".join(str(each) for each in ids if each is not None) + "}")
    return Func(F(field), ids, template="%(expressions)s)", arg_joiner=" = ANY(", output_field=BooleanField())


def built_once(build: Callable[[UUID], QuerySet[Row]]) -> Callable[[UUID], list[Row]]:
    """Makes a function of one id give its query's rows, from SQL that is built at the first call.

    For what every walk's job asks: Django takes longer to build such a query than Postgres to answer it. The query
    may depend on nothing but the id, and have no annotation or `select_related`. It writes nothing to the audit trail.
    """
    stand_in = uuid4()

    @cache
    def statement() -> tuple[type[Row], str, tuple[Any, ...]]:
        query = build(stand_in)
        return query.model, *query.query.sql_with_params()

    @wraps(build)
    def rows(id: UUID) -> list[Row]:
        model, sql, values = statement()
        return list(model._default_manager.raw(sql, [id if value == stand_in else value for value in values]))

    return rows
