"""Sessions, and the findings across them."""

from typing import Any
from uuid import UUID

from django.db.models import Exists, F, Q, QuerySet
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api import parameters, picking
from gaitweb.api.auth import InsufficientScope, ReadsSessions, caller
from gaitweb.api.measurements import shapes
from gaitweb.api.views import Listing, Route, listing
from gaitweb.care.reviews import backlog, since_last_sign_off
from gaitweb.clinic import access
from gaitweb.clinic.queries import among
from gaitweb.results.models import Analysis, Finding, Session

# The lookup on a session that each parameter stands for.
_SESSION_FILTERS = {
    "patient": "patient_id",
    "status": "status",
    "recorded_from": "recorded_at__gte",
    "recorded_before": "recorded_at__lt",
    "protocol": "protocol",
    "medication_state": "medication_state",
}
NO_SUCH_VERSION = "This session has no analysis of that version. Leave `version` out for the current one."


class WalkListing(Listing):
    """A list that takes the filters of `WalkParameters`."""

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


@listing("list_sessions")
class SessionList(WalkListing):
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
                raise Http404(NO_SUCH_VERSION)
        return Response(self.get_serializer(session).data)


@listing("list_findings")
class FindingList(WalkListing):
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
