"""Multiplying rows in SQL. Tables and columns are found from the models, so a new one needs no change here.

Every row belongs to a site, a patient or a walk: its level. `copies` has a row for each copy to be made of one of
those, with a key for each level. A copied id is a hash of the old id and the key of that id's own level, so copies
point at each other as their sources do. The key 0 stands for the source itself.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import F, Model, QuerySet

from gaitweb.care.models.summaries import Derived
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session

COPIES = """
CREATE TEMPORARY TABLE copies (
    level int, source uuid, keys int[], at timestamptz, shift interval, factor float8, number int
)
"""


class Level(IntEnum):
    SITE = 1
    PATIENT = 2
    WALK = 3


@dataclass(frozen=True)
class Source:
    level: Level
    rows: QuerySet[Any]  # each with `owner`: the id of its site, patient or walk


def execute(sql: str, values: Any = None) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)


def copied_id(old: str, key: str) -> str:
    return f"CASE WHEN {key} > 0 THEN md5(uuid_send({old}) || int4send({key}))::uuid ELSE {old} END"


def records() -> Iterator[Source]:
    """Every table whose rows cannot be without a walk or a patient, but for summaries, which are made anew."""
    for model in apps.get_models(include_auto_created=True):
        for level, owner in ((Level.WALK, Session), (Level.PATIENT, Patient)):
            if not issubclass(model, Derived) and (path := _path(model, owner)):
                yield Source(level, model._base_manager.annotate(owner=F(path)))
                break


def multiply(sources: list[Source], varied: Mapping[str, str]) -> None:
    """Makes the `copies`. `varied` gives SQL for a `table.column`, in terms of the `old` row and its `copy`."""
    execute("CREATE TEMPORARY TABLE levels (id uuid PRIMARY KEY, level int)")
    for index, source in enumerate(sources):
        _set_aside(source, f"source_{index}")
    for index, source in enumerate(sources):
        _copy(source, f"source_{index}", varied)


def _path(model: type[Model], owner: type[Model]) -> str | None:
    if model is owner:
        return "id"
    for field in model._meta.concrete_fields:
        if field.is_relation and not field.null and (rest := _path(field.related_model, owner)):  # type: ignore[arg-type]
            return f"{field.name}__{rest}"
    return None


def _set_aside(source: Source, table: str) -> None:
    sql, values = source.rows.order_by().query.sql_with_params()
    execute(f"CREATE TEMPORARY TABLE {table} AS {sql}", values)
    if _columns(source).get("id") == "uuid":
        execute(f"INSERT INTO levels SELECT id, {source.level} FROM {table}")


def _columns(source: Source) -> dict[str, str]:
    """Their types, by name, without those that the database fills."""
    fields = source.rows.model._meta.concrete_fields
    return {
        field.column: field.db_type(connection)
        for field in fields
        if not field.generated and not field.get_internal_type().endswith("AutoField")
    }


def _copy(source: Source, table: str, varied: Mapping[str, str]) -> None:
    target, columns = source.rows.model._meta.db_table, _columns(source)
    levels = "".join(
        f", (SELECT level FROM levels WHERE id = old.{name}) AS {name}_level"
        for name, kind in columns.items()
        if kind == "uuid"
    )
    execute(
        f"""
        CREATE TEMPORARY TABLE {table}_levelled AS SELECT *{levels} FROM {table} old;
        CREATE INDEX ON {table}_levelled (owner);
        ANALYZE {table}_levelled
        """
    )
    values = [varied.get(f"{target}.{name}") or _value(name, kind) for name, kind in columns.items()]
    # In the order of time, so that a patient's rows lie as far apart on disk as they would in use.
    execute(
        f"""
        INSERT INTO {target} ({", ".join(f'"{name}"' for name in columns)})
        SELECT {", ".join(values)}
        FROM (SELECT * FROM copies WHERE level = {source.level} ORDER BY at) copy,
        LATERAL (SELECT * FROM {table}_levelled WHERE owner = copy.source OFFSET 0) old
        """
    )


def _value(name: str, kind: str) -> str:
    if kind == "uuid":
        return copied_id(f"old.{name}", f"copy.keys[old.{name}_level]")
    return f'old."{name}" + copy.shift' if kind == "timestamp with time zone" else f'old."{name}"'
