"""A walk's analyses and sensors, and what clinicians have said of it."""

from functools import cached_property
from typing import Any, ClassVar

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact

from gaitweb.api.auth import ReadsIdentity, ReadsResults, ReadsSessions, caller
from gaitweb.api.measurements.parts import StoredPartList
from gaitweb.api.parameters import PageParameters
from gaitweb.api.record import shapes
from gaitweb.api.views import Listing, listing
from gaitweb.care.models import SignOff, Verdict
from gaitweb.clinic import access
from gaitweb.results.models import Session


@listing("list_sensors")
class SensorList(StoredPartList):
    """How well each of a session's sensors recorded."""

    serializer_class = shapes.SensorSerializer
    part = "sensors"


class OfWalk(Listing):
    accepts = PageParameters
    order: ClassVar[tuple[str, ...]] = ("created_at", "id")

    @cached_property
    def session(self) -> Session:
        return access.get(caller(self.request), Session, self.kwargs["id"])


@listing("list_analyses")
class AnalysisList(OfWalk):
    """A session's analyses, the first first. Give a `version` to the session or its lists to see one of them."""

    permission_classes = [ReadsSessions]
    serializer_class = shapes.VersionSerializer
    order = ("version",)

    def get_queryset(self) -> QuerySet[Any]:
        is_current = Coalesce(Exact(F("session__analysis"), F("pk")), False)
        return self.session.analyses.defer("parts", "inputs").annotate(current=is_current)


@listing("list_verdicts")
class VerdictList(OfWalk):
    """What clinicians made of the findings of any of a session's analyses, oldest first."""

    serializer_class = shapes.VerdictSerializer

    def get_queryset(self) -> QuerySet[Any]:
        given = Verdict.objects.filter(finding__analysis__session=self.session).select_related("author", "finding")
        return given.annotate(version=F("finding__analysis__version"))


@listing("list_sign_offs")
class SignOffList(OfWalk):
    """Who has reviewed which of a session's analyses, oldest first."""

    serializer_class = shapes.SignOffSerializer

    def get_queryset(self) -> QuerySet[Any]:
        signed = SignOff.objects.filter(analysis__session=self.session).select_related("author")
        return signed.annotate(version=F("analysis__version"))


@listing("list_exclusions")
class ExclusionList(OfWalk):
    """What clinicians have left out of a session's means, oldest first."""

    serializer_class = shapes.ExclusionSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.session.exclusions.select_related("author").annotate(version=F("seen__version"))


@listing("list_session_notes")
class NoteList(OfWalk):
    """Staff's notes on a session, oldest first. This needs the scope identity:read too."""

    permission_classes = [ReadsResults, ReadsIdentity]
    serializer_class = shapes.NoteSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.session.notes.select_related("author")
