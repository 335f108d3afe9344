"""Reading alerts. Each `which` is a condition on `Alert`. Of an archived patient, only what they reported counts."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db.models import Case, Count, Exists, F, Max, Min, OuterRef, Q, QuerySet, Sum, Value, When
from django.db.models.lookups import IsNull
from django.utils import timezone

from gaitweb.care.models import Alert
from gaitweb.clinic import access
from gaitweb.clinic.models import Membership, Patient, Role, User

MOST_URGENT_FIRST = ("-urgency", "since", "key")

GOOD_NEWS_FOR = timedelta(days=90)

STANDINGS = ("open", "upcoming", "snoozed", "known", "noted", "ended", "archived")


def open_alerts() -> Q:
    return Q(due_at__lte=timezone.now())


def snoozed_alerts() -> Q:
    return Q(state=Alert.State.SNOOZED, due_at__gt=timezone.now())


def known_alerts() -> Q:
    return Q(state=Alert.State.KNOWN)


def with_standing(alerts: QuerySet[Alert]) -> QuerySet[Any]:
    """Adds `standing`, one of `STANDINGS`: the state, with what the clock and the patient's archiving make of it."""
    set_aside = Q(patient__archived_at__isnull=False) & ~Q(reason__in=Alert.REPORTED) & ~Q(state=Alert.State.ENDED)
    return alerts.annotate(
        standing=Case(
            When(set_aside, then=Value("archived")),
            When(open_alerts(), then=Value("open")),
            When(state=Alert.State.NEW, then=Value("upcoming")),
            default=F("state"),
        )
    )


def recent_improvements(who: User) -> QuerySet[Alert]:
    """The newest first."""
    recent = Q(state=Alert.State.NOTED, since__gte=timezone.now() - GOOD_NEWS_FOR)
    return access.rows(who, Alert).filter(recent, patient__archived_at=None).order_by("-since", "id")


def assignable() -> QuerySet[Membership]:
    """Those who can act on an alert."""
    return Membership.objects.filter(user__is_active=True).exclude(role=Role.READ_ONLY)


def has_assignee() -> Exists:
    """For patients. An assignee who has left the patient's site counts as none."""
    return Exists(assignable().filter(site=OuterRef("site"), user=OuterRef("assignee")))


def has_alert(which: Q) -> Exists:
    """For patients."""
    return Exists(_of_outer_patient(which))


def patients_with(who: User, which: Q) -> QuerySet[Patient]:
    """By their most urgent alert, then by all of them together, then by how long they have waited."""
    shown = Q(archived_at=None) | Q(alerts__reason__in=Alert.REPORTED)
    return (
        access.rows(who, Patient)
        .filter(shown, alerts__in=Alert.objects.filter(which))
        .alias(top=Max("alerts__urgency"), total=Sum("alerts__urgency"), first=Min("alerts__since"))
        .order_by("-top", "-total", "first", "id")
    )


def count_with(patients: QuerySet[Patient], conditions: Mapping[str, Q]) -> dict[str, int]:
    """For each condition, how many of the patients have such an alert. In one query."""
    shown = Q(patient__archived_at=None) | Q(reason__in=Alert.REPORTED)
    alerts = Alert.objects.filter(shown, Q.create(list(conditions.values()), Q.OR), patient__in=patients)
    return alerts.aggregate(**{name: Count("patient", filter=q, distinct=True) for name, q in conditions.items()})


def _of_outer_patient(which: Q) -> QuerySet[Alert]:
    """Only ever a subquery on patients who came through the door, which need not be passed a second time."""
    shown = Q(IsNull(OuterRef("archived_at"), True)) | Q(reason__in=Alert.REPORTED)
    return Alert.objects.filter(which, shown, patient=OuterRef("pk"))
