"""The comparison's page: the answer, the findings, the profiles and the table."""

from collections import defaultdict
from typing import Any, get_args

from analysis.clinical.catalogue import GROUPS
from analysis.report import Severity
from frontend import overview
from frontend.compare.differences import Row, differences, unlike, why_not_judged
from frontend.compare.sides import Side
from frontend.metrics import KEY_METRICS
from frontend.patient.history import History
from frontend.walk.joints import Joints, joints_section
from frontend.walk.profile import profile_section
from frontend.wording import days_in_words
from gaitweb.results.angle_curves import mean_angle_curves
from gaitweb.results.profiles import mean_profiles

# A profile lies in its analysis's largest column, and more walks than this no longer move the mean.
MAX_PROFILE_WALKS = 60


def comparison(history: History, a: Side, b: Side) -> dict[str, Any]:
    rows = differences(history, a, b)
    meaningful = [row for row in rows if row.is_meaningful]
    found = [row.difference for row in rows if row.difference and row.difference.margin is not None]
    leading = [row for row in rows if row.stands_out or row.metric.smallest_change or _leads(row)]
    return {
        "unlike": unlike(a, b),
        "not_judged": why_not_judged(a, b),
        "meaningful": [
            (way, own)
            for way in ("worse", "better", "lower", "higher")
            if (own := [row for row in meaningful if row.way == way])
        ],
        "standing_out": [row for row in rows if row.stands_out],
        "undecided": [
            row.name
            for row in rows
            if row.is_judged
            and row.metric.smallest_change
            and row.difference
            and row.difference.verdict in ("uncertain", "unknown")
        ],
        "over_days": all(each.over_days for each in found if each.metric.smallest_change),
        "groups": [
            (heading, [(row, row in leading) for row in own], any(row in leading for row in own))
            for group, heading in GROUPS.items()
            if (own := [row for row in rows if row.metric.group == group])
        ],
        "row_count": len(rows),
        "findings": _findings(a, b),
        "profiles": _profiles(a, b),
        "joints": _joints(history, a, b),
    }


def _leads(row: Row) -> bool:
    """A test's outcome, a key metric, and freezing where there was any."""
    group = row.metric.group
    return row.metric.key in KEY_METRICS or group == "outcome" or (group == "freezing" and bool(row.a or row.b))


def described(history: History, name: str, side: Side) -> dict[str, Any]:
    return {
        "name": name,
        "side": side,
        "kind": history.label(side.kind) if side.walks else "",
        "days": side.period and days_in_words(side.period.first_day, side.period.last_day),
        "day_count": len(set(map(history.day, side.walks))),
    }


def _findings(a: Side, b: Side) -> list[tuple[str, list[dict[str, Any]]]]:
    """For each pattern and side: in how many walks it was found, and at what worst."""
    overview.load_findings(a.walks + b.walks)
    severities: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for index, side in enumerate((a, b)):
        for walk in side.walks:
            upheld = [finding for finding in overview.findings(walk) if not overview.is_dismissed(finding)]
            worst = {finding.code: finding.severity for finding in reversed(upheld)}
            for code, severity in worst.items():
                severities[code][index].append(severity)
    return [
        (
            code,
            [
                {
                    "count": len(found),
                    "of": len(side.walks),
                    "worst": max(found, key=get_args(Severity).index, default=None),
                    "unjudged": overview.unjudged(side.walks[0]),
                }
                for side, found in zip((a, b), both, strict=True)
            ],
        )
        for code, both in sorted(severities.items(), key=lambda each: (-len(each[1][1]), each[0]))
    ]


def _profiles(a: Side, b: Side) -> dict[str, Any] | None:
    """A chart for each foot, on the same axes."""
    profiles = [
        (name, profile)
        for name, side in (("A", a), ("B", b))
        for profile in mean_profiles(walk.analysis for walk in side.walks[:MAX_PROFILE_WALKS] if walk.analysis)
    ]
    section = profile_section([profile for _, profile in profiles])
    if section is None:
        return None
    for (name, _), foot in zip(profiles, section["chart"]["feet"], strict=True):
        foot |= {"label": f"{name}, {foot['side']}", "behind": name == "A"}
    charts = {
        side: {"id": f"profile-{side}", "data": section["chart"] | {"feet": feet}}
        for side in ("left", "right")
        if (feet := [foot for foot in section["chart"]["feet"] if foot["side"] == side])
    }
    is_cut = max(len(a.walks), len(b.walks)) > MAX_PROFILE_WALKS
    return {"charts": charts, "rows": section["rows"], "cut_to": MAX_PROFILE_WALKS if is_cut else None}


def _joints(history: History, a: Side, b: Side) -> Joints | None:
    """A chart for each joint, over the band for the patient's age at B."""
    curves = [
        curve | {"label": f"{name}, {curve['side']}", "behind": name == "A", "bare": True}
        for name, side in (("A", a), ("B", b))
        for curve in mean_angle_curves(walk.analysis for walk in side.walks[:MAX_PROFILE_WALKS] if walk.analysis)
    ]
    curves.sort(key=lambda curve: curve["side"] == "right")
    return joints_section(curves, history.patient.age_on(history.day(b.walks[0])))
