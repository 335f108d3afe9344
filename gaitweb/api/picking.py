"""Picking a page's walks from a whole site's.

Left to itself, Postgres joins every walk of the site to its analysis and findings, and sorts last. Here the order comes
from the index `session_by_patient` alone, and other tables are asked about one walk after another until the page is
full.
"""

from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import QuerySet, UUIDField
from django.db.models.expressions import RawSQL

from gaitweb.results.models import Session

# For the conditions: the walk whose turn it is.
WALK = RawSQL("walk.id", (), UUIDField())
ANALYSIS = RawSQL("walk.analysis_id", (), UUIDField())


def first(walks: QuerySet[Session], count: int, *having: QuerySet[Any], column: str = "id") -> RawSQL:
    """An array of the `id` or `analysis_id` of the first `walks` for which each of `having` has a row."""
    candidates = walks.values("id", "analysis_id")
    try:
        (ordered, values), *conditions = (
            each.query.sql_with_params()
            for each in (
                candidates if having else candidates[:count],
                *(rows.order_by().values("pk") for rows in having),
            )
        )
    except EmptyResultSet:
        return RawSQL("'{}'", ())
    # `OFFSET 0` keeps the planner from merging a subquery into the query around it.
    where = " AND ".join(f"EXISTS ({sql} OFFSET 0)" for sql, _ in conditions) or "true"
    values = (*values, *(value for _, more in conditions for value in more), count)
    return RawSQL(f"ARRAY(SELECT {column} FROM ({ordered} OFFSET 0) walk WHERE {where} LIMIT %s)", values)
