"""Which walks are analysed again."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from uuid import UUID

from django.db.models import Q, QuerySet

from analysis import report
from gaitweb.clinic import access
from gaitweb.results.models import Session


@dataclass(frozen=True)
class Selection:
    """By default, the walks whose current analysis is of an older algorithm. An empty filter lets all through."""

    every: bool = False
    failed: bool = False
    sites: tuple[UUID, ...] = ()
    patients: tuple[UUID, ...] = ()
    sessions: tuple[UUID, ...] = ()
    setups: tuple[str, ...] = ()
    first_day: date | None = None
    last_day: date | None = None

    def walks(self) -> QuerySet[Session]:
        """Never one that is queued or being analysed: it gets the present algorithm anyway."""
        filters = {
            "patient__site__in": self.sites,
            "patient__in": self.patients,
            "pk__in": self.sessions,
            "analysis__setup__in": self.setups,
            "recorded_at__gte": self.first_day and datetime.combine(self.first_day, time.min, UTC),
            "recorded_at__lte": self.last_day and datetime.combine(self.last_day, time.max, UTC),
        }
        given = {name: value for name, value in filters.items() if value}
        return access.rows(access.SYSTEM, Session).filter(self._status(), **given)

    def _status(self) -> Q:
        done, failed = Q(status=Session.Status.DONE), Q(status=Session.Status.FAILED)
        if self.every:
            return done | failed if self.failed else done
        older = [str(version) for version in range(int(report.ALGORITHM_VERSION))]
        return failed if self.failed else done & (Q(analysis__algorithm_version__in=older) | Q(analysis=None))
