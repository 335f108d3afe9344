"""Reviewing walks: what awaits review, verdicts on findings, and sign-offs."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from django.contrib.postgres.expressions import ArraySubquery
from django.db import transaction
from django.db.models import Exists, Func, OuterRef, QuerySet, Subquery, UUIDField
from django.db.models.functions import Coalesce

from gaitweb.care.models import Correction, SignOff, Verdict
from gaitweb.care.rescaling import PENDING
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.clinic.signals import announce_change
from gaitweb.results.models import Analysis, Finding, Session


class Outdated(Exception):
    """The numbers that were seen are not the walk's latest. The message is for the clinician."""


def backlog(who: access.Actor, to: access.Right = access.Right.READ) -> QuerySet[Session]:
    """The walks that await review: with findings, and neither they nor a later walk of the patient signed off."""
    signed = SignOff.objects.filter(analysis=OuterRef("analysis"))
    later_signed = SignOff.objects.filter(
        analysis__current_of__patient=OuterRef("patient"), analysis__current_of__recorded_at__gt=OuterRef("recorded_at")
    )
    return access.rows(who, Session, to).filter(
        Exists(Finding.objects.filter(analysis=OuterRef("analysis"))), ~Exists(signed), ~Exists(later_signed)
    )


def since_last_sign_off(who: access.Actor) -> QuerySet[Any]:
    """A subquery of the ids of the only walks that can be in the `backlog`. It reads each history from its end."""
    signed = Session.objects.filter(Exists(SignOff.objects.filter(analysis=OuterRef("analysis"))))
    last = signed.filter(patient=OuterRef(OuterRef("pk"))).order_by("-recorded_at").values("recorded_at")[:1]
    since = Coalesce(Subquery(last), datetime.min.replace(tzinfo=UTC))
    # As an array, since in a join the last sign-off would be looked up again for each walk.
    later = ArraySubquery(Session.objects.filter(patient=OuterRef("pk"), recorded_at__gte=since).values("pk"))
    return access.rows(who, Patient).values(walk=Func(later, function="unnest", output_field=UUIDField()))


def awaiting(who: User) -> QuerySet[Session]:
    """What of the backlog is for `who` to do."""
    return backlog(who, access.Right.CHANGE).filter(patient__archived_at=None)


def next_to_review(who: User, after: Session | None = None) -> Session | None:
    """A patient's newest waiting walk, since signing it settles the earlier ones. The patients come round in turn."""
    waiting = awaiting(who).order_by("patient", "-recorded_at")
    if after is None:
        return waiting.first()
    return (
        waiting.filter(patient=after.patient_id, recorded_at__gt=after.recorded_at).first()
        or waiting.filter(patient__gt=after.patient_id).first()
        or waiting.exclude(pk=after.pk).first()
    )


def standing_verdicts(analyses: Iterable[Analysis]) -> dict[UUID, Verdict]:
    """The newest verdict on each of their findings that has one, by the finding's id."""
    given = Verdict.objects.filter(finding__analysis__in=[analysis.pk for analysis in analyses])
    newest = given.select_related("author").order_by("finding_id", "-created_at").distinct("finding_id")
    return {verdict.finding_id: verdict for verdict in newest}


def sign_offs(session: Session) -> list[SignOff]:
    """Of all the walk's analyses, oldest first."""
    found = SignOff.objects.filter(analysis__session=session).select_related("author", "analysis")
    return list(found.defer("analysis__parts"))


def corrections_after(session: Session, signed: Sequence[SignOff]) -> list[Correction]:
    """A walk's details can be corrected without a new analysis. Its signers have not seen these."""
    if not signed:
        return []
    last = max(each.created_at for each in signed)
    return list(session.corrections.filter(created_at__gt=last).select_related("author"))


def why_outdated(session: Session, analysis_id: UUID) -> str | None:
    if session.status in PENDING:
        return "This walk is being analysed again. The new numbers will need a review of their own."
    if session.analysis_id != analysis_id:
        return "This walk has been analysed again. Review its newest numbers."
    return None


@transaction.atomic
def give_verdict(who: User, finding: Finding, confirmed: bool, comment: str = "") -> Verdict:
    session = _hold_current(who, finding.analysis)
    verdict = Verdict.objects.create(finding=finding, author=who, confirmed=confirmed, comment=comment)
    access.record(who, "confirm" if confirmed else "dismiss", finding)
    announce_change(session.patient_id)
    return verdict


@transaction.atomic
def sign_off(who: User, analysis: Analysis) -> SignOff:
    """Signing twice leaves the first signature."""
    session = _hold_current(who, analysis)
    signed, is_new = SignOff.objects.get_or_create(analysis=analysis, author=who)
    if is_new:
        access.record(who, "sign_off", session)
        announce_change(session.patient_id)
    return signed


def carry_over(earlier: Analysis, same: Analysis) -> None:
    """For an analysis whose every number and finding is the `earlier` one's: whoever has seen that has seen this."""
    for signed in SignOff.objects.filter(analysis=earlier):
        _repeat(signed, analysis=same)
    findings = {finding.position: finding for finding in same.findings.all()}
    for verdict in Verdict.objects.filter(finding__analysis=earlier).select_related("finding"):
        _repeat(
            verdict, finding=findings[verdict.finding.position], confirmed=verdict.confirmed, comment=verdict.comment
        )


def _repeat(said: SignOff | Verdict, **fields: Any) -> None:
    rows = type(said).objects
    copy = rows.create(author_id=said.author_id, **fields)
    rows.filter(pk=copy.pk).update(created_at=said.created_at)


def _hold_current(who: User, analysis: Analysis) -> Session:
    """Lock the walk, so that no analysis is queued or saved between this check and the commit."""
    own = access.rows(who, Session, access.Right.CHANGE)
    session = own.select_for_update(of=["self"]).get(pk=analysis.session_id)
    if reason := why_outdated(session, analysis.pk):
        raise Outdated(reason)
    return session
