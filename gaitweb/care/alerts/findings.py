"""Findings as concerns: one for each pattern and medication state, however many walks show it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta, tzinfo
from functools import cache
from typing import Any, TypeAlias, get_args
from uuid import UUID

from django.db.models import Case, Exists, F, OuterRef, QuerySet, When

from analysis.clinical.catalogue import CATALOGUE, code_in_words
from analysis.clinical.findings import MIN_STRIDES_FOR_FATIGUE
from analysis.recording import SIDES
from analysis.report import Severity
from gaitweb.care.alerts.concerns import (
    FREEZING_URGENCY,
    URGENCY,
    Concern,
    Sign,
    day_of,
    in_words,
    margin,
    marked,
    spell,
    titled,
)
from gaitweb.care.changes import kind_of
from gaitweb.care.evidence import FREEZING, is_misplaced, is_usable, speaks_of
from gaitweb.care.models import Alert, SignOff, Verdict
from gaitweb.care.moves import BEFORE_A_MOVE
from gaitweb.results import models
from gaitweb.results.models import Measure, Session

SEVERITY_RANK = {severity: rank for rank, severity in enumerate(get_args(Severity), start=1)}

# A finding is listed while one of so many latest walking days shows it: one good day does not hide it.
STANDS_FOR_DAYS = 3
# Someone who freezes does not in every walk. So it is listed for longer, and a few walks without it do not clear it.
FREEZING_STANDS_FOR = timedelta(days=14)
# It is clearly worse once the share of time frozen, plus this much, has doubled: from 2 % to 9, or from 10 % to 25.
SHARE_FROZEN_FLOOR_PCT = 5

# What is known in one state is no news in these. But it is news that the dose no longer clears a pattern.
_KNOWN_FROM = {"on": ("unknown",), "off": ("on", "unknown"), "unknown": ("on", "off")}

# A row of `_findings`.
Finding: TypeAlias = Any
# Rows of `Measure`, by analysis, metric and side.
Measures = dict[tuple[UUID | None, str, str], Any]


def finding_concerns(walks: Sequence[Session], zone: tzinfo) -> Iterator[Concern]:
    """`walks` are one patient's, oldest first."""
    by_id = {walk.pk: walk for walk in walks}
    standing = {walk.analysis_id for walk in walks if not is_misplaced(walk)}
    shown: dict[tuple[str, str], dict[UUID, Finding]] = defaultdict(dict)
    reviewed: dict[tuple[str, str], list[tuple[Session, Finding]]] = defaultdict(list)
    # Earlier analyses too: to analyse a walk again does not undo its review.
    for finding in _findings().filter(analysis__session__patient=walks[0].patient_id) if walks else ():
        if (walk := by_id.get(finding.walk_id)) is None:
            continue
        if finding.analysis_id in standing:
            shown[finding.code, walk.medication_state][walk.pk] = finding
        if finding.is_reviewed:
            reviewed[finding.code, walk.medication_state].append((walk, finding))
    measures = _measures(walks, shown)
    for (code, state), findings in shown.items():
        alike = [walk for walk in walks if walk.medication_state == state]
        if signs := spell(_signs(alike, findings, measures), zone):
            since = signs[0][0].recorded_at
            seen = [_levels([finding]) for walk, finding in reviewed[code, state] if walk.recorded_at >= since]
            yield _concern(signs, findings, seen, zone)


@cache
def _findings() -> QuerySet[Any]:
    """Bare rows, by a query that is built once: this runs after every walk, over the patient's whole history."""
    findings = models.Finding.objects.filter(~BEFORE_A_MOVE).annotate(
        walk_id=F("analysis__session"),
        share_frozen_pct=Case(When(code=FREEZING, then=F("analysis__summary__freeze_share_pct"))),
        is_reviewed=Exists(Verdict.objects.filter(finding=OuterRef("pk")))
        | Exists(SignOff.objects.filter(analysis=OuterRef("analysis"))),
    )
    columns = ("analysis_id", "code", "severity", "message", "metric", "value", "limit", "side")
    return findings.values_list(*columns, "walk_id", "share_frozen_pct", "is_reviewed", named=True)


def _measures(walks: Sequence[Session], shown: dict[tuple[str, str], dict[UUID, Finding]]) -> Measures:
    """Those that can tell whether a pattern has gone: of the walks without it."""
    lacking: set[Session] = set()
    keys: set[str] = set()
    for (_, state), findings in shown.items():
        if without := [walk for walk in walks if walk.medication_state == state and walk.pk not in findings]:
            lacking.update(without)
            keys.update(finding.metric for finding in findings.values())
    if not keys:
        return {}
    rows = Measure.objects.filter(
        analysis__in=[walk.analysis_id for walk in lacking if is_usable(walk)], key__in=keys, value__isnull=False
    ).values_list("analysis_id", "key", "side", "value", "count", "ci_low", "ci_high", named=True)
    return {(row.analysis_id, row.key, row.side): row for row in rows}


def _signs(walks: list[Session], findings: dict[UUID, Finding], measures: Measures) -> Iterator[tuple[Session, Sign]]:
    """Only a walk of a set-up and protocol that has shown the pattern can show that it is gone."""
    latest: dict[tuple[str, str], Finding] = {}
    for walk in walks:
        if walk.analysis is None:
            continue
        kind = kind_of(walk)
        if walk.pk in findings:
            latest[kind.setup, kind.protocol] = findings[walk.pk]
            yield walk, Sign.SHOWN
        elif (finding := latest.get((kind.setup, kind.protocol))) and (sign := _absence(walk, finding, measures)):
            yield walk, sign


def _absence(walk: Session, finding: Finding, measures: Measures) -> Sign | None:
    side = finding.side if _is_of_a_foot(finding) else "both"
    measure = measures.get((walk.analysis_id, finding.metric, side))
    if measure is None or not speaks_of(walk, finding.metric):
        return None
    if finding.code == "fatigue" and (measure.count or 0) < MIN_STRIDES_FOR_FATIGUE:
        return None
    if finding.code == FREEZING:
        return Sign.NEAR
    inside = measure.value - finding.limit if finding.value < finding.limit else finding.limit - measure.value
    doubt = 0 if measure.ci_low is None or measure.ci_high is None else (measure.ci_high - measure.ci_low) / 2
    return Sign.CLEAR if inside >= max(doubt, margin(CATALOGUE[finding.metric], finding.limit)) else Sign.NEAR


def _is_of_a_foot(finding: Finding) -> bool:
    """An asymmetry names a side or not by which of its two rules was the stronger, and is the same finding."""
    return finding.side != "both" and CATALOGUE[finding.metric].group != "symmetry"


def _levels(findings: list[Finding]) -> dict[str, float]:
    """By foot, so that a pattern which spreads to the other is news."""
    levels: dict[str, float] = {}
    for finding in findings:
        for foot in (finding.side,) if _is_of_a_foot(finding) else SIDES:
            levels[foot] = max(levels.get(foot, 0), SEVERITY_RANK[finding.severity])
        if finding.code == FREEZING:
            share_pct = finding.share_frozen_pct or 0
            levels["share"] = max(levels.get("share", 0), math.log2(share_pct + SHARE_FROZEN_FLOOR_PCT))
    return levels


def _gravity(finding: Finding) -> tuple[int, float]:
    return SEVERITY_RANK[finding.severity], _levels([finding]).get("share", 0)


def _concern(
    signs: list[tuple[Session, Sign]], findings: dict[UUID, Finding], reviewed: list[dict[str, float]], zone: tzinfo
) -> Concern:
    showing = [walk for walk, sign in signs if sign is Sign.SHOWN]
    first_day = sorted({day_of(walk, zone) for walk, _ in signs})[-STANDS_FOR_DAYS:][0]
    is_freezing = findings[showing[0].pk].code == FREEZING
    if is_freezing:
        first_day = min(first_day, day_of(signs[-1][0], zone) - FREEZING_STANDS_FOR)
    recent = [walk for walk in showing if day_of(walk, zone) >= first_day]
    told = recent or showing[-1:]
    walk = max(reversed(told), key=lambda each: _gravity(findings[each.pk]))
    finding, state = findings[walk.pk], walk.medication_state
    levels = _levels([findings[each.pk] for each in told])
    began = in_words(day_of(showing[0], zone))
    # Its figures differ much from walk to walk, and are not always the latest's.
    worst = f" That was on {in_words(day_of(walk, zone))}." if is_freezing and walk != signs[-1][0] else ""
    return Concern(
        Alert.Reason.FINDING,
        key=f"{finding.code} {state}",
        title=titled(code_in_words(finding.code), state),
        detail=marked(finding.message + worst, walk, finding.metric),
        history=f"{len(showing)} of {len(signs)} walks since {began}" if len(signs) > 1 else f"first on {began}",
        severity=finding.severity,
        urgency=URGENCY[finding.severity] + FREEZING_URGENCY * is_freezing,
        session=walk,
        since=showing[0].recorded_at,
        as_of=showing[-1].recorded_at,
        levels=levels,
        steps=dict.fromkeys(levels, 1),
        stands=bool(recent),
        reviewed=reviewed,
        akin=[f"{finding.code} {other}" for other in _KNOWN_FROM[state]],
    )
