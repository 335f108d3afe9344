"""The long lists of one analysis."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from gaitweb.api import parameters
from gaitweb.api.auth import ReadsSessions, caller
from gaitweb.api.measurements import part_shapes, shapes
from gaitweb.api.measurements.sessions import NO_SUCH_VERSION
from gaitweb.api.pages import CursorPages
from gaitweb.api.views import Listing, listing
from gaitweb.clinic import access
from gaitweb.results.angles import angles_within
from gaitweb.results.models import Analysis, Session, Stride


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
            raise Http404(NO_SUCH_VERSION)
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

    serializer_class = part_shapes.StepSerializer
    part = "steps"


@listing("list_bouts")
class BoutList(StoredPartList):
    """A session's stretches of walking without a stop, in order."""

    serializer_class = part_shapes.BoutSerializer
    part = "bouts"


@listing("list_turns")
class TurnList(StoredPartList):
    """A session's turns, in order."""

    serializer_class = part_shapes.TurnSerializer
    part = "turns"


@listing("list_freezes")
class FreezeList(StoredPartList):
    """A session's suspected freezes, in order. The session's own `freezing` is null where none could be looked for."""

    serializer_class = part_shapes.FreezeSerializer
    part = "freezing"


@listing("list_profiles")
class ProfileList(StoredPartList):
    """Each foot's mean path through a stride, seen from the side. There are none without sensors on the feet."""

    serializer_class = part_shapes.ProfileSerializer
    part = "profiles"


@listing("list_angles")
class AngleList(PartList):
    """A session's joint angles over time, a row for each sample. There are none without sensors on the legs."""

    serializer_class = part_shapes.AngleSampleSerializer
    accepts = parameters.AngleParameters

    def get(self, request: Request, **path: UUID) -> Response:
        return self.get_paginated_response(self.paginator.paginate_series(self._rows_from, request, self))

    def _rows_from(self, start_s: float) -> Iterator[dict[str, float | None]]:
        for block in angles_within(self.analysis, start_s, self.query.get("end_s", math.inf)) if self.analysis else ():
            columns = block.to_dict()
            yield from (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
