"""How a new report differs from a walk's stored analysis, in what a clinician reads."""

from dataclasses import dataclass, field

from analysis import Report
from analysis.clinical.catalogue import CATALOGUE
from gaitweb.care.alerts.concerns import margin
from gaitweb.results.models import Analysis
from gaitweb.results.reports import storable


@dataclass(frozen=True)
class MetricChange:
    key: str
    side: str
    before: float | None
    after: float | None

    @property
    def difference(self) -> float | None:
        return None if self.before is None or self.after is None else round(self.after - self.before, 9)

    @property
    def is_real(self) -> bool:
        """A value that comes or goes is. Where no smallest real change is known, the alerts' stand-in is used."""
        if self.before is None or self.after is None or self.key not in CATALOGUE:
            return True
        return abs(self.difference or 0) >= margin(CATALOGUE[self.key], self.before)


@dataclass(frozen=True)
class FindingChange:
    """`before` and `after` are severities, and None where there is no such finding."""

    code: str
    side: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Differences:
    metrics: list[MetricChange] = field(default_factory=list)
    findings: list[FindingChange] = field(default_factory=list)
    # By their codes. They decide whether a walk counts towards an alert.
    warnings_added: list[str] = field(default_factory=list)
    warnings_removed: list[str] = field(default_factory=list)

    @property
    def are_real(self) -> bool:
        others = self.findings or self.warnings_added or self.warnings_removed
        return bool(others) or any(change.is_real for change in self.metrics)


def differences(stored: Analysis, report: Report) -> Differences:
    old = {(key, side): value for key, side, value in stored.measures.values_list("key", "side", "value")}
    new = {(each.key, str(each.side)): storable(each.value) for each in report.metrics}
    had = {(code, side): level for code, side, level in stored.findings.values_list("code", "side", "severity")}
    has = {(each.code, str(each.side)): str(each.severity) for each in report.findings}
    warned, warns = {each["code"] for each in stored.warnings}, {each.code for each in report.warnings}
    return Differences(
        [MetricChange(*at, old.get(at), new.get(at)) for at in new | old if old.get(at) != new.get(at)],
        [FindingChange(*at, had.get(at), has.get(at)) for at in has | had if had.get(at) != has.get(at)],
        sorted(warns - warned),
        sorted(warned - warns),
    )
