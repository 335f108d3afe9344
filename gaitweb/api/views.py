"""The routes that read. Their docstrings are the descriptions in the OpenAPI schema."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import Exists, F, Q, QuerySet
from django.http import Http404
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api import identity, parameters, parts, picking
from gaitweb.api import serializers as shapes
from gaitweb.api.auth import AnyToken, InsufficientScope, ReadsPatients, ReadsSessions, caller
from gaitweb.api.pages import CursorPages
from gaitweb.care.reviews import backlog, since_last_sign_off
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient
from gaitweb.clinic.queries import among
from gaitweb.results.angles import angles_within
from gaitweb.results.models import Analysis, Finding, Session, Stride
from gaitweb.results.trends import trends

# The lookup on a session that each parameter stands for.
_SESSION_FILTERS = {
    "patient": "patient_id",
    "status": "status",
    "recorded_from": "recorded_at__gte",
    "recorded_before": "recorded_at__lt",
    "protocol": "protocol",
    "medication_state": "medication_state",
}
_NO_SUCH_VERSION = "This session has no analysis of that version. Leave `version` out for the current one."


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

    def sessions(self) -> QuerySet[Session]:
        """Those that pass the filters on a session's own columns."""
        who = caller(self.request)
        if "patient" in self.query:
            access.require_patient(who, self.query["patient"])
        filters: dict[str, Any] = {
            _SESSION_FILTERS[name]: value for name, value in self.given(*_SESSION_FILTERS).items()
        }
        if "setup" in self.query:
            filters["setups__contains"] = [self.query["setup"]]
        return access.rows(who, Session).filter(**filters)

    def conditions(self) -> list[QuerySet[Any]]:
        """The other filters, for `picking.first`."""
        setup = self.given("setup")
        return [Analysis.objects.filter(pk=picking.ANALYSIS, **setup)] if setup else []


def listing(operation: str) -> Any:
    """Describe a `Listing` in the schema from its own attributes."""

    def describe(view: Any) -> Any:
        responses = view.serializer_class(many=True)
        get = extend_schema(operation_id=operation, parameters=[view.accepts], responses=responses)
        return extend_schema_view(get=get)(view)

    return describe


@listing("list_sessions")
class SessionList(Listing):
    """Sessions, the latest recording first. A dock or a phone gets those that it uploaded."""

    permission_classes = [ReadsSessions]
    serializer_class = shapes.SessionSerializer
    accepts = parameters.SessionParameters
    order = ("-recorded_at", "-id")

    def get_queryset(self) -> QuerySet[Session]:
        who, sessions = caller(self.request), self.sessions()
        # It tells whether there are findings, which a phone is not shown.
        if "awaiting_review" in self.query and not access.device_may(who, access.Right.READ):
            raise InsufficientScope(access.Right.READ, purpose="The filter awaiting_review")
        return sessions.filter(pk__in=since_last_sign_off(who)) if self.query.get("awaiting_review") else sessions

    def conditions(self) -> list[QuerySet[Any]]:
        if "awaiting_review" not in self.query:
            return super().conditions()
        waiting = backlog(access.SYSTEM).filter(pk=picking.WALK)
        settled = Session.objects.filter(~Exists(waiting), pk=picking.WALK)
        return [*super().conditions(), waiting if self.query["awaiting_review"] else settled]

    def narrowed(self, ordered: QuerySet[Any], count: int, place: list[str] | None) -> QuerySet[Any]:
        page = among("pk", picking.first(ordered, count, *self.conditions()))
        sessions = access.rows(caller(self.request), Session).filter(page).order_by(*self.order)
        unread = ("contents", "recalled", "setups", "analysis__parts", "analysis__inputs")
        return sessions.select_related("analysis").defer(*unread)

    def results(self, rows: Any) -> Any:
        shapes.load_rows(rows)
        return rows


class SessionDetail(Route):
    """One session. After an upload, ask for it until `status` is `done` or `failed`."""

    permission_classes = [ReadsSessions]
    serializer_class = shapes.SessionDetailSerializer

    @extend_schema(operation_id="get_session", parameters=[parameters.VersionParameters])
    def get(self, request: Request, id: UUID) -> Response:
        session = access.get(caller(request), Session, id)
        if wanted := parameters.VersionParameters.check(request.query_params):
            session.analysis = session.analyses.filter(**wanted).first()  # It is never saved.
            if session.analysis is None:
                raise Http404(_NO_SUCH_VERSION)
        return Response(self.get_serializer(session).data)


class PartList(Listing):
    """One of the long lists of an analysis."""

    permission_classes = [ReadsSessions]
    accepts: ClassVar[type[parameters.Parameters]] = parameters.PartParameters
    paginator: CursorPages

    @cached_property
    def analysis(self) -> Analysis | None:
        session = access.get(caller(self.request), Session, self.kwargs["id"])
        wanted = self.given("version") or {"pk": session.analysis_id}
        analysis = session.analyses.only("session", "version").filter(**wanted).first()
        if analysis is None and "version" in self.query:
            raise Http404(_NO_SUCH_VERSION)
        return analysis

    def get_paginated_response(self, data: Any) -> Response:
        # Otherwise a new analysis between two pages would hand the reader half of each.
        if self.analysis and self.paginator.next_url:
            self.paginator.next_url = replace_query_param(self.paginator.next_url, "version", self.analysis.version)
        return super().get_paginated_response(data)


@listing("list_strides")
class StrideList(PartList):
    """A session's strides, as in the report. There are none until its `status` is `done`."""

    serializer_class = shapes.StrideSerializer
    accepts = parameters.StrideParameters
    order = ("position",)

    def get_queryset(self) -> QuerySet[Stride]:
        strides = Stride.objects.filter(analysis=self.analysis) if self.analysis else Stride.objects.none()
        if "excluded" in self.query:
            strides = strides.filter(excluded__isnull=not self.query["excluded"])
        return strides.filter(**self.given("foot"))


class StoredPartList(PartList):
    """A list that is kept whole, in the analysis's `parts`."""

    part: ClassVar[str]

    def get(self, request: Request, **path: UUID) -> Response:
        stored = Analysis.objects.values_list(f"parts__{self.part}", flat=True)
        every = stored.get(pk=self.analysis.pk) if self.analysis else None
        rows = self.paginator.paginate_list(every or [], request, self)
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)


@listing("list_steps")
class StepList(StoredPartList):
    """A session's initial contacts, in order. Their places trace each foot's path, from that foot's own start."""

    serializer_class = parts.StepSerializer
    part = "steps"


@listing("list_bouts")
class BoutList(StoredPartList):
    """A session's stretches of walking without a stop, in order."""

    serializer_class = parts.BoutSerializer
    part = "bouts"


@listing("list_turns")
class TurnList(StoredPartList):
    """A session's turns, in order."""

    serializer_class = parts.TurnSerializer
    part = "turns"


@listing("list_freezes")
class FreezeList(StoredPartList):
    """A session's suspected freezes, in order. The session's own `freezing` is null where none could be looked for."""

    serializer_class = parts.FreezeSerializer
    part = "freezing"


@listing("list_profiles")
class ProfileList(StoredPartList):
    """Each foot's mean path through a stride, seen from the side. There are none without sensors on the feet."""

    serializer_class = parts.ProfileSerializer
    part = "profiles"


@listing("list_angles")
class AngleList(PartList):
    """A session's joint angles over time, a row for each sample. There are none without sensors on the legs."""

    serializer_class = parts.AngleSampleSerializer
    accepts = parameters.AngleParameters

    def get(self, request: Request, **path: UUID) -> Response:
        return self.get_paginated_response(self.paginator.paginate_series(self._rows_from, request, self))

    def _rows_from(self, start_s: float) -> Iterator[dict[str, float | None]]:
        for block in angles_within(self.analysis, start_s, self.query.get("end_s", math.inf)) if self.analysis else ():
            columns = block.to_dict()
            yield from (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


@listing("list_patients")
class PatientList(Listing):
    """The site's patients, in the order of their enrolment."""

    permission_classes = [ReadsPatients]
    serializer_class = shapes.PatientSerializer
    accepts = parameters.PatientParameters
    order = ("created_at", "id")

    def get_queryset(self) -> QuerySet[Patient]:
        return access.rows(caller(self.request), Patient).filter(**self.given("record_number")).select_related("site")


class PatientDetail(Route):
    """One patient."""

    permission_classes = [ReadsPatients]
    serializer_class = shapes.PatientSerializer

    @extend_schema(operation_id="get_patient")
    def get(self, request: Request, id: UUID) -> Response:
        return Response(self.get_serializer(access.get(caller(request), Patient, id)).data)


@listing("list_trends")
class TrendList(Listing):
    """A patient's metrics over time: one line for each metric, side, set-up and protocol.

    A page covers `page_size` walks, the oldest first, and the next page continues its lines.
    """

    serializer_class = shapes.TrendSerializer
    accepts = parameters.TrendParameters
    order = ("recorded_at", "id")

    def get_queryset(self) -> QuerySet[Session]:
        access.require_patient(caller(self.request), self.kwargs["id"])
        own = self.sessions().filter(patient_id=self.kwargs["id"], analysis__isnull=False)
        return own.filter(analysis__setup=self.query["setup"]) if "setup" in self.query else own

    def results(self, rows: Any) -> Any:
        return trends(rows, self.query.get("metric", CATALOGUE), self.query["side"])


@listing("list_findings")
class FindingList(Listing):
    """The findings of each session's current analysis, the latest recording first."""

    serializer_class = shapes.PatientFindingSerializer
    accepts = parameters.FindingParameters
    order = ("-recorded_at", "-session", "position")

    def get_queryset(self) -> QuerySet[Finding]:
        return (
            access.rows(caller(self.request), Finding)
            .filter(**self.given("code", "severity"))
            .annotate(
                session=F("analysis__session_id"),
                patient=F("analysis__session__patient_id"),
                recorded_at=F("analysis__session__recorded_at"),
            )
        )

    def narrowed(self, ordered: QuerySet[Any], count: int, place: list[str] | None) -> QuerySet[Any]:
        walks = self.sessions().order_by(*SessionList.order)
        if place:
            walks = walks.filter(Q(recorded_at__lt=place[0]) | Q(pk__lte=place[1]), recorded_at__lte=place[0])
        found = Finding.objects.filter(analysis=picking.ANALYSIS, **self.given("code", "severity"))
        # One more, since the walk of the cursor may have no finding left.
        analyses = picking.first(walks, count + 1, found, *self.conditions(), column="analysis_id")
        return ordered.filter(among("analysis", analyses))


class MetricList(Route):
    """The catalogue of metrics, which always fits on one page."""

    permission_classes = [AnyToken]
    pagination_class = CursorPages

    @extend_schema(operation_id="list_metrics", responses=shapes.MetricSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.get_paginated_response(shapes.MetricSerializer(CATALOGUE.values(), many=True).data)
