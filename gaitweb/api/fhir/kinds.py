"""What the resource types have in common: how their rows are found, put in order and named.

A resource is a row that came through the door, such as a walk, or a named part of one, such as a walk's speed. Its id
is the row's, with the part's name after a dot, and so outlasts any analysis.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any, ClassVar, NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from gaitweb.api.auth import InsufficientScope
from gaitweb.api.fhir.codes import HL7, Json
from gaitweb.api.fhir.values import EVERYTHING, NOTHING, Token, uuid_in, with_id
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Patient, PatientData
from gaitweb.clinic.queries import among

_TEST_DATA = {"system": f"{HL7}/v3-ActReason", "code": "HTEST", "display": "test health data"}


@dataclass(frozen=True)
class Reader:
    device: Device
    base_url: str

    @cached_property
    def identifies(self) -> bool:
        return access.device_may(self.device, access.Right.IDENTIFY)

    @property
    def record_numbers(self) -> str:
        """Their system: a record number is unique within its site."""
        return f"urn:uuid:{self.device.site_id}"

    def time(self, moment: datetime) -> str:
        """In the site's zone, unless that then had an offset with seconds, which FHIR cannot write."""
        local = moment.astimezone(self.device.site.zone)
        return (moment.astimezone(UTC) if (local.utcoffset() or timedelta()).seconds % 60 else local).isoformat()


Match = Callable[[Reader, str], Q]


@dataclass(frozen=True)
class Parameter:
    """Says of one value which rows match it, or which parts, or both."""

    type: str
    documentation: str
    rows: Match | None = None
    parts: Match | None = None


class Place(NamedTuple):
    """Of a resource, in the order of a search."""

    time: datetime
    row: UUID
    part: str = ""


class Kind:
    """One resource type, for one reader, narrowed by the conditions given to `narrow`."""

    name: ClassVar[str]
    documentation: ClassVar[str]
    parameters: ClassVar[Mapping[str, Parameter]]
    model: ClassVar[type[PatientData]]
    time_field: ClassVar[str]
    sorts: ClassVar[tuple[str, ...]] = ()  # the values of `_sort`, the default first; without any, the oldest is first

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.rows: QuerySet[Any] = access.rows(reader.device, self.model)

    def narrow(self, parameter: Parameter, any_of: Sequence[str]) -> None:
        if parameter.rows:
            self.rows = self.rows.filter(Q.create([parameter.rows(self.reader, value) for value in any_of], Q.OR))

    def places(self, count: int, after: Place | None, *, falling: bool) -> list[Place]:
        rows = self._ordered(self.rows, after, falling=falling).exclude(Q(pk=after.row) if after else Q())
        # Fetched from the door, the row that only shows that a next page exists would be audited as read.
        unaudited = self.model._default_manager.filter(pk__in=rows.values("pk")[:count])
        ordered = self._ordered(unaudited, None, falling=falling)
        return [Place(*place) for place in ordered.values_list(self.time_field, "pk")]

    def count(self) -> int:
        return self.rows.count()

    def resources(self, places: Sequence[Place]) -> Iterable[Json]:
        """In their order, without any that has gone meanwhile."""
        raise NotImplementedError

    def was_withdrawn(self, id: str) -> bool:
        """Of an id that names nothing now: whether it once did."""
        return False

    def _fetch(self, places: Sequence[Place], *only: str) -> dict[UUID, Any]:
        rows = self.rows.filter(among("pk", {place.row for place in places}))
        return {row.pk: row for row in (rows.only(*only) if only else rows)}

    def _ordered(self, rows: QuerySet[Any], start: Place | None, *, falling: bool) -> QuerySet[Any]:
        """From the row of `start` on."""
        sign, beyond = ("-", "lt") if falling else ("", "gt")
        if start:
            later = Q(**{f"{self.time_field}__{beyond}": start.time}) | Q(**{f"pk__{beyond}e": start.row})
            rows = rows.filter(later, **{f"{self.time_field}__{beyond}e": start.time})
        return rows.order_by(sign + self.time_field, sign + "pk")


class KindOfParts(Kind):
    parts: QuerySet[Any]
    row_path: ClassVar[str]  # from a part to its row
    link: ClassVar[tuple[str, str]]  # a part's field and the row's that is equal to it
    name_field: ClassVar[str]

    def narrow(self, parameter: Parameter, any_of: Sequence[str]) -> None:
        super().narrow(parameter, any_of)
        if parameter.parts:
            self.parts = self.parts.filter(Q.create([parameter.parts(self.reader, value) for value in any_of], Q.OR))

    def places(self, count: int, after: Place | None, *, falling: bool) -> list[Place]:
        # One more, since the row of `after` may have no part left.
        return self._places_in(count + 1, count, after, falling=falling)

    @property
    def has_all_parts(self) -> bool:
        return self.parts is type(self).parts

    def _parts_of_first(self, ordered: QuerySet[Any], count: int) -> QuerySet[Any]:
        """Of the first rows that have any."""
        with_parts = ordered.filter(Exists(self.parts.filter(**{self.link[0]: OuterRef(self.link[1])})))
        return self._parts_of(with_parts.values(self.link[1])[:count])

    def _places_in(self, rows: int, count: int, after: Place | None, *, falling: bool) -> list[Place]:
        parts = self._parts_of_first(self._ordered(self.rows, after, falling=falling), rows)
        time, row, sign = f"{self.row_path}__{self.time_field}", f"{self.row_path}__id", "-" * falling
        if after:
            parts = parts.exclude(**{row: after.row, f"{self.name_field}__lte": after.part})
        found = parts.values_list(time, row, self.name_field).distinct()
        return [Place(*place) for place in found.order_by(sign + time, sign + row, self.name_field)[:count]]

    def count(self) -> int:
        parts = self._parts_of(self.rows.values(self.link[1]))
        return parts.values_list(self.link[0], self.name_field).distinct().count()

    def _parts_of(self, links: QuerySet[Any]) -> QuerySet[Any]:
        return self.parts.filter(**{f"{self.link[0]}__in": links})


def id_of(row: UUID | str, part: str = "") -> str:
    """FHIR allows no underscore in an id."""
    return f"{row}.{part.replace('_', '-')}" if part else str(row)


def parse_id(id: str) -> tuple[UUID | None, str]:
    row, _, part = id.partition(".")
    return None if "_" in part else uuid_in(row), part.replace("-", "_")


def by_id(row_path: str = "", name_field: str = "") -> Parameter:
    """The arguments are those of a `KindOfParts`."""

    def rows(reader: Reader, id: str) -> Q:
        return with_id("pk", id.partition(".")[0] if name_field else id)

    def parts(reader: Reader, id: str) -> Q:
        row, part = parse_id(id)
        return Q(**{f"{row_path}__id": row, name_field: part}) if row else NOTHING

    return Parameter("token", "The resource's id.", rows, parts if name_field else None)


def by_id_and_identifier(system: str, row_path: str = "", name_field: str = "") -> dict[str, Parameter]:
    """For a resource whose identifier's value is its id."""
    ids = by_id(row_path, name_field)

    def as_token(match: Match | None) -> Match | None:
        def matches(reader: Reader, text: str) -> Q:
            token = Token.parse(text)
            if match is None or not token.is_of(system):
                return NOTHING
            return match(reader, token.code) if token.code else EVERYTHING

        return matches if match else None

    words = f"Of the system {system}. Its value is the id."
    return {"_id": ids, "identifier": Parameter("token", words, as_token(ids.rows), as_token(ids.parts))}


def by_patient(field: str) -> Parameter:
    def rows(reader: Reader, text: str) -> Q:
        return with_id(field, text.removeprefix(f"{reader.base_url}/").removeprefix("Patient/"))

    return Parameter("reference", "An id, Patient/id, or the patient's URL on this server.", rows)


def by_record_number(prefix: str = "") -> Parameter:
    def rows(reader: Reader, text: str) -> Q:
        if not reader.identifies:
            raise InsufficientScope(access.Right.IDENTIFY, purpose="A search by record number")
        token, field = Token.parse(text), f"{prefix}record_number"
        if not token.is_of(reader.record_numbers):
            return NOTHING
        return Q(**{field: token.code}) if token.code else ~Q(**{field: ""})

    return Parameter("token", "The record number, of the system urn:uuid:<site id>. Needs identity:read.", rows)


def heading(name: str, id: str, patient: Patient) -> Json:
    """How every resource about `patient` begins."""
    meta = {"meta": {"security": [_TEST_DATA], "tag": [_TEST_DATA]}} if patient.simulated else {}
    return {"resourceType": name, "id": id, **meta}


def reference(name: str, id: object) -> Json:
    return {"reference": f"{name}/{id}"}


def present(**elements: Any) -> Json:
    """FHIR's JSON has no null, and no empty text or list."""
    return {name: value for name, value in elements.items() if value not in (None, "", [], {})}
