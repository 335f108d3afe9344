"""Writing an `analysis.report.Report` to Postgres, and telling whether one is there already."""

import math
import re
import uuid
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Model, QuerySet

from analysis import report as measured
from gaitweb.clinic.queries import built_once
from gaitweb.results.angles import has_angles, save_angles
from gaitweb.results.models import Analysis, Finding, Measure, Session, Stride
from gaitweb.results.scale import SCALED_SETUPS

STRIDE_FIELDS = tuple(field.name for field in fields(measured.Stride))
_MEASURE_FIELDS = tuple(field.name for field in fields(measured.Measure))
_FINDING_FIELDS = tuple(field.name for field in fields(measured.Finding))

_ANALYSIS_COLUMNS = ("algorithm_version", "setup", "protocol", "duration_s", "warnings")
_NOT_IN_POSTGRES_TEXT = re.compile("[\0\ud800-\udfff]")

Row = tuple[Any, ...]


@transaction.atomic(savepoint=False)
def save_report(session: Session, report: measured.Report, inputs: dict[str, Any], **changes: Any) -> Analysis:
    """Add an analysis to `session` and make it the current one. The caller holds the session's row lock.

    `changes` are other fields of the session, which are saved with it.
    """
    version = len(_analyses(session.pk)) + 1
    analysis = Analysis.objects.create(session=session, version=version, inputs=inputs, **_columns(report))
    key = str(analysis.pk)
    strides = enumerate(_rows(report.strides, STRIDE_FIELDS))
    _copy(Stride, ("position", *STRIDE_FIELDS), ((key, position, *row) for position, row in strides))
    _copy(Measure, _MEASURE_FIELDS, ((key, *row) for row in _rows(report.metrics, _MEASURE_FIELDS)))
    if report.findings:
        findings = enumerate(_rows(report.findings, _FINDING_FIELDS))
        _copy(Finding, ("id", "position", *_FINDING_FIELDS), ((key, uuid.uuid4(), at, *row) for at, row in findings))
    if report.angles:
        save_angles(analysis, report.angles)
    changes |= {"analysis": analysis, "status": Session.Status.DONE, "error": "", "error_code": ""}
    for name, value in changes.items():
        setattr(session, name, value)
    session.save(update_fields=changes)
    return analysis


def holds(analysis: Analysis, report: measured.Report) -> bool:
    """Whether saving `report` would store just what `analysis` has, but for the version of the algorithm."""
    columns = _columns(replace(report, algorithm_version=analysis.algorithm_version))
    return (
        all(getattr(analysis, name) == value for name, value in columns.items())
        and Counter(analysis.measures.values_list(*_MEASURE_FIELDS)) == Counter(_rows(report.metrics, _MEASURE_FIELDS))
        and list(analysis.findings.values_list(*_FINDING_FIELDS)) == list(_rows(report.findings, _FINDING_FIELDS))
        and list(analysis.strides.values_list(*STRIDE_FIELDS)) == list(_rows(report.strides, STRIDE_FIELDS))
        and has_angles(analysis, report.angles)
    )


def storable(value: Any) -> Any:
    """`value` without what JSON or Postgres cannot hold: NaN is unknown, and text quoted from a file can be binary."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, str):
        return _NOT_IN_POSTGRES_TEXT.sub("\N{REPLACEMENT CHARACTER}", value)
    if isinstance(value, list):
        return _all_storable(value)
    if isinstance(value, dict):
        return {key: storable(item) for key, item in value.items()}
    return value


@built_once
def _analyses(session_id: UUID) -> QuerySet[Analysis]:
    return Analysis.objects.filter(session=session_id).only("pk")


def _all_storable(values: Iterable[Any]) -> list[Any]:
    """Nearly all are finite numbers, and a walk has thousands."""
    return [value if type(value) is float and math.isfinite(value) else storable(value) for value in values]


def _columns(report: measured.Report) -> dict[str, Any]:
    parts = storable(replace(report, strides=(), metrics=(), findings=(), angles=None).to_dict())
    for in_rows in ("strides", "metrics", "findings", "angles", "summary"):
        del parts[in_rows]
    columns = {name: parts.pop(name) for name in _ANALYSIS_COLUMNS}
    calibrated = report.pendulum.calibrated if report.pendulum and report.setup in SCALED_SETUPS else None
    return columns | {"summary": storable(report.summary), "calibrated": calibrated, "parts": parts}


def _rows(items: Iterable[object], names: Sequence[str]) -> Iterable[Row]:
    return (tuple(_all_storable(row)) for row in map(attrgetter(*names), items))


def _copy(model: type[Model], names: Sequence[str], rows: Iterable[Row]) -> None:
    """Each row begins with its analysis's id."""
    columns = ", ".join(map(connection.ops.quote_name, ("analysis_id", *names)))
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)
