"""Groups of patients side by side: a site, or a diagnosis. Postgres adds up their summaries, and reads no walk."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import quantiles
from typing import Any, NamedTuple
from uuid import UUID

from django.db import connection
from django.db.models import (
    Count,
    Exists,
    Expression,
    F,
    FloatField,
    Func,
    IntegerField,
    Min,
    OuterRef,
    Q,
    QuerySet,
    Value,
)
from django.db.models.expressions import RawSQL
from django.db.models.functions import Greatest, Least, Lower, Trim
from django.db.models.lookups import GreaterThan
from django.utils import timezone

from gaitweb.care.models import Series
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, Site, User
from gaitweb.results.models import Session

WEEK = timedelta(weeks=1)

ON, OFF, UNKNOWN = Session.MedicationState.values
# On or unknown. Patients who take nothing for their gait have no state, and could not else stand beside those who do.
NOT_OFF = "not_off"

# Django has no grouping sets, and two queries would work out each patient's figures twice. So would Postgres,
# but for the OFFSET.
_GROUPED = """
    SELECT site_id, diagnosis_key, count(*), sum(weeks_walked), sum(weeks_due), sum(uploaded),
        sum(failures), sum(backlog), count(*) FILTER (WHERE backlog > 0), array_remove(array_agg(value), NULL)
    FROM ({each} OFFSET 0) AS each LEFT JOIN (
        SELECT id, {median} AS value FROM ({numbers}) AS own (id, number) GROUP BY id
    ) AS medians USING (id)
    GROUP BY GROUPING SETS (site_id, diagnosis_key) ORDER BY count(*) DESC, diagnosis_key
"""
# A patient's, so that someone who walks daily weighs no more than someone who walks weekly.
_MEDIAN = "percentile_cont(0.5) WITHIN GROUP (ORDER BY number)"


class Kind(NamedTuple):
    """Only walks of one kind go into a distribution."""

    setup: str  # with UNCALIBRATED behind it, where that matters to the metric
    protocol: str
    medication_state: str  # a walk's, or NOT_OFF


@dataclass(frozen=True)
class Figures:
    """Of one group. `values` has one for each patient who has any."""

    patients: int = 0
    weeks_walked: int = 0
    weeks_due: int = 0
    uploads: int = 0
    failures: int = 0
    backlog: int = 0
    patients_waiting: int = 0
    values: list[float] = field(default_factory=list)

    @property
    def adherence_percent(self) -> int | None:
        """Rounded down, so that 100 means every week."""
        return 100 * self.weeks_walked // self.weeks_due if self.weeks_due else None

    @property
    def quartiles(self) -> list[float]:
        """The first, second and third, or none."""
        return quantiles(self.values, method="inclusive") if len(self.values) > 1 else self.values * 3


@dataclass(frozen=True)
class Cohort:
    """The patients open to `who` who are not archived, over the last `weeks`. Call `keeping.catch_up` first.

    Sums hand out no patient's row, and leave nothing in the audit trail.
    """

    who: User
    weeks: int  # at most `making.MAX_WEEKS`
    site: Site | None = None
    diagnosis: str | None = None  # a `diagnosis_key`; empty for patients without one
    now: datetime = field(default_factory=timezone.now)

    @property
    def since(self) -> datetime:
        return self.now - self.weeks * WEEK

    def patients(self) -> QuerySet[Patient]:
        found = access.rows(self.who, Patient).filter(archived_at=None).annotate(diagnosis_key=Lower(Trim("diagnosis")))
        if self.site:
            found = found.filter(site=self.site)
        return found if self.diagnosis is None else found.filter(diagnosis_key=self.diagnosis)

    def diagnoses(self) -> dict[str, str]:
        """Those of all the user's patients, each as someone wrote it, by its key."""
        current = access.sites(self.who).filter(patients__isnull=False, patients__archived_at=None)
        written = Trim("patients__diagnosis")
        return dict(current.values_list(Lower(written)).annotate(label=Min(written)).order_by(Lower(written)))

    def failures(self) -> QuerySet[Session]:
        failed = access.rows(self.who, Session).filter(status=Session.Status.FAILED, received_at__gt=self.since)
        return failed.filter(patient__in=self.patients().exclude(activity__failed=[]).values("pk"))

    def backlog(self) -> QuerySet[Session]:
        """Each patient's newest waiting walk, whose sign-off settles the `earlier` ones too."""
        newest = self.patients().values("activity__waiting_id")
        return (
            access.rows(self.who, Session).filter(pk__in=newest).annotate(earlier=F("patient__activity__backlog") - 1)
        )

    def has_measured(self, metric: str) -> bool:
        return self._measuring(metric).exists()

    def kinds(self, metric: str) -> dict[Kind, int]:
        """The kinds of walk that measured this, with the number of patients for each, most first."""
        counts = {state: Count("patient", filter=Q(medication_state=state)) for state in (ON, OFF, UNKNOWN)}
        counts[NOT_OFF] = Count("patient", filter=~Q(medication_state=OFF), distinct=True)
        groups: QuerySet[Any, Any] = self._measuring(metric).values("setup", "protocol").annotate(**counts)
        found: dict[Kind, int] = {}
        for group in groups:
            if group[NOT_OFF] in (group[ON], group[UNKNOWN]):
                group[NOT_OFF] = 0  # It would add nobody.
            found |= {Kind(group["setup"], group["protocol"], state): group[state] for state in counts if group[state]}
        return dict(sorted(found.items(), key=lambda each: (-each[1], each[0])))

    def each(self, metric: str, kind: Kind | None) -> QuerySet[Patient]:
        """The patients, with the `weeks_walked`, `weeks_due` and `value` that their group's figures are made of."""
        own = self._of_kind(metric, kind).filter(patient=OuterRef("pk"))
        return self._with_weeks().annotate(value=_Median(own.values(number=self._numbers())))

    def figures(self, metric: str, kind: Kind | None) -> tuple[dict[UUID, Figures], dict[str, Figures]]:
        """By site, and by diagnosis. The largest groups come first."""
        each = self._with_weeks().values(
            *("id", "site_id", "diagnosis_key", "weeks_walked", "weeks_due"),
            uploaded=self._in_period("activity__uploaded"),
            failures=self._in_period("activity__failed"),
            backlog=F("activity__backlog"),
        )
        series = self._of_kind(metric, kind).filter(patient__in=self.patients().values("pk"))
        each_sql, each_parameters = each.query.sql_with_params()
        numbers_sql, numbers_parameters = series.values("patient", number=self._numbers()).query.sql_with_params()
        sql = _GROUPED.format(each=each_sql, median=_MEDIAN, numbers=numbers_sql)
        with connection.cursor() as cursor:
            cursor.execute(sql, [*each_parameters, *numbers_parameters])
            groups = [(site, key, Figures(*sums)) for site, key, *sums in cursor.fetchall()]
        return {site: own for site, _, own in groups if site}, {key: own for site, key, own in groups if not site}

    def _in_period(self, times: str) -> Expression:
        return Func(times, function="cardinality", output_field=IntegerField()) - _UpTo(self.since, times)

    def _measuring(self, metric: str) -> QuerySet[Series]:
        """Only for a series with a walk dated ahead must its times be read."""
        same = Series.objects.filter(metric=metric, **{name: OuterRef(name) for name in ("patient", *Kind._fields)})
        in_period = Exists(same.filter(GreaterThan(_UpTo(self.now, "times"), _UpTo(self.since, "times"))))
        own = Series.objects.filter(metric=metric, patient__in=self.patients().values("pk"))
        return own.filter(Q(last_at__lte=self.now) | in_period, last_at__gt=self.since)

    def _of_kind(self, metric: str, kind: Kind | None) -> QuerySet[Series]:
        setup, protocol, state = kind or Kind("", "", "")
        states = (ON, UNKNOWN) if state == NOT_OFF else (state,)
        return Series.objects.filter(metric=metric, setup=setup, protocol=protocol, medication_state__in=states)

    def _numbers(self) -> Func:
        return _Numbers(_UpTo(self.since, "times") + 1, _UpTo(self.now, "times"))

    def _with_weeks(self) -> QuerySet[Patient]:
        summed_up = self.patients().filter(activity__isnull=False)
        return summed_up.annotate(weeks_walked=self._weeks_walked(), weeks_due=self._weeks_due())

    def _weeks_due(self) -> Expression:
        """Whole weeks since enrolment, or since the first walk for someone whose earlier walks were brought in."""
        template = f"floor(date_part('epoch', %(expressions)s) / {WEEK.total_seconds()})::integer"
        weeks = Func(
            Value(self.now), "activity__began_at", arg_joiner=" - ", template=template, output_field=IntegerField()
        )
        return Greatest(Least(weeks, self.weeks), 0)

    def _weeks_walked(self) -> Expression:
        """Of the joined `Activity`. A walk in the part-week of enrolment is not counted."""
        week = "(began_at <= %s AND width_bucket(%s, walked) < width_bucket(%s, walked))::integer"
        borders = (self.now - count * WEEK for count in range(self.weeks + 1))
        moments = [moment for end, start in pairwise(borders) for moment in (start, start, end)]
        return RawSQL(" + ".join([week] * self.weeks), moments, IntegerField())


class _UpTo(Func):
    """How many of an array's times are no later than a moment."""

    function = "width_bucket"
    output_field = IntegerField()

    def __init__(self, moment: datetime, times: str) -> None:
        super().__init__(Value(moment), times)


class _Numbers(Func):
    """A row for each of a series' numbers, from one place to another."""

    template = "unnest(numbers[%(expressions)s])"
    arg_joiner = " : "
    output_field = FloatField()


class _Median(Func):
    template = f"(SELECT {_MEDIAN} FROM %(expressions)s AS own (number))"
    output_field = FloatField()
