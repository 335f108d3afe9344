"""A patient's walks and their findings, as pages show them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import F, OuterRef, Prefetch, QuerySet, Subquery, prefetch_related_objects
from django.db.models.functions import Coalesce

from analysis.clinical.catalogue import CATALOGUE
from analysis.cues import MOSTLY_CUED
from gaitweb.care import evidence
from gaitweb.care.alerts.findings import SEVERITY_RANK
from gaitweb.care.models import Verdict
from gaitweb.care.summaries.keeping import summaries_of
from gaitweb.care.summaries.latest import HAS_FINDINGS
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, User
from gaitweb.results.models import Finding, Session

SPEED = CATALOGUE["speed_m_s"]

NEWEST_FIRST = ("-recorded_at", "-id")

# The analysis's warnings that it could not look for findings, and what to call such a walk.
UNJUDGED = {
    "poor_signal": "Signal too poor to judge",
    MOSTLY_CUED: "Cued, so not judged",
    "few_strides": "Too short to judge",
}
MISPLACED = "Not worn at the lower back"


@dataclass(frozen=True)
class Latest:
    session: Session
    findings: list[Finding]


@dataclass(frozen=True)
class Overview:
    """Where a patient stands now."""

    latest: list[Latest]  # newest first
    failed: Session | None

    @property
    def reasons(self) -> list[Finding]:
        return worst_of_each_kind(finding for walk in self.latest for finding in walk.findings)


def sessions(who: User) -> QuerySet[Session]:
    """Newest first, each with the small columns of its analysis."""
    return (
        access.rows(who, Session)
        .select_related("analysis")
        .defer("analysis__parts", "analysis__inputs")
        .order_by(*NEWEST_FIRST)
    )


def walks(who: User) -> QuerySet[Session]:
    """The sessions in which walking was measured."""
    return sessions(who).filter(evidence.MEASURED | HAS_FINDINGS)


def of(who: User, patient: Patient) -> Overview:
    summary = summaries_of([patient]).get(patient.pk)
    if summary is None:
        return Overview([], None)
    latest_ids = [walk["id"] for walk in summary.latest]
    found = list(sessions(who).filter(patient=patient, pk__in=[*latest_ids, *filter(None, [summary.failed_id])]))
    failed = next((each for each in found if each.pk == summary.failed_id), None)
    latest = [each for each in found if each.analysis and str(each.pk) in latest_ids]
    load_findings(latest)
    return Overview([Latest(walk, findings(walk)) for walk in latest], failed)


def with_verdicts() -> QuerySet[Finding]:
    """Each with whether it is `dismissed`. To be narrowed to walks that came through the door."""
    newest = Verdict.objects.filter(finding=OuterRef("pk")).order_by("-created_at")
    return Finding.objects.annotate(dismissed=Coalesce(Subquery(newest.values(against=~F("confirmed"))[:1]), False))


def load_findings(walks: Sequence[Session]) -> None:
    """In one query, `with_verdicts`."""
    prefetch_related_objects(walks, Prefetch("analysis__findings", with_verdicts()))


def is_dismissed(finding: Finding) -> bool:
    """Known only of those that came `with_verdicts`."""
    return getattr(finding, "dismissed", False)


def findings(session: Session) -> list[Finding]:
    """Worst first."""
    return sorted(session.analysis.findings.all() if session.analysis else [], key=_urgency, reverse=True)


def worst_of_each_kind(found: Iterable[Finding]) -> list[Finding]:
    """Worst first."""
    by_kind: dict[str, Finding] = {}
    for finding in sorted(found, key=_urgency, reverse=True):
        by_kind.setdefault(finding.code, finding)
    return list(by_kind.values())


def _urgency(finding: Finding) -> int:
    return 0 if is_dismissed(finding) else SEVERITY_RANK[finding.severity]


def value(session: Session, key: str = SPEED.key) -> float | None:
    return evidence.value(session, key)


def unjudged(session: Session, key: str | None = None) -> str | None:
    """Why the walk's lack of findings says nothing, or its value of one metric, if that is so."""
    if key and evidence.speaks_of(session, key):
        return None
    if evidence.is_misplaced(session):
        return MISPLACED
    codes = {warning["code"] for warning in session.analysis.warnings} if session.analysis else set()
    return next((words for code, words in UNJUDGED.items() if code in codes), None)
