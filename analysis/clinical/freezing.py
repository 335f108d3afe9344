"""The measures of suspected freezing, and its finding."""

from analysis.clinical.catalogue import CATALOGUE
from analysis.clinical.reach import NO_WALKING
from analysis.report import SEVERITIES, Finding, Measure, Measures, Report

KEYS = tuple(key for key, metric in CATALOGUE.items() if metric.group == "freezing")
SOURCE = "Any suspected episode; graded by Gaitweb's own limits"
NO_GYROSCOPE = "Without a gyroscope, a turn cannot be told from walking on."
# The longest episode, and the share of the walking time, from which freezing is moderate and severe.
LONGEST_S = (3.0, 10.0)
SHARE_PCT = (10.0, 30.0)


def freezing_measures(report: Report) -> list[Measure]:
    if report.freezing is None:
        return []
    if not (report.freezing or report.strides or (report.setup == "legs" and report.walking_s)):
        return [Measure(key, "both", None, reason=NO_WALKING) for key in KEYS]
    counted = [freeze for freeze in report.freezing if freeze.excluded is None]
    frozen_s = sum(freeze.duration_s for freeze in counted)
    excluded_s = sum(freeze.duration_s for freeze in report.freezing if freeze.excluded is not None)
    situations = [freeze.situation for freeze in counted]
    values = {
        "freeze_count": len(counted),
        "freeze_time_s": round(frozen_s, 1),
        "freeze_share_pct": frozen_s and round(100 * frozen_s / max((report.walking_s or 0) - excluded_s, frozen_s), 2),
        "freeze_longest_s": max((freeze.duration_s for freeze in counted), default=0.0),
        "freeze_start_count": situations.count("start"),
        "freeze_turn_count": None if None in situations else situations.count("turn"),
    }
    return [
        Measure(key, "both", value, reason=NO_GYROSCOPE if value is None else None) for key, value in values.items()
    ]


def freezing_findings(measures: Measures) -> list[Finding]:
    """It needs no steady strides: a walk that freezes has few."""
    if ("freeze_count", "both") not in measures:
        return []
    count, time_s, share, longest_s, at_starts, in_turns = (measures[key, "both"].value or 0 for key in KEYS)
    if not count:
        return []
    what = f"{count:,.0f} episodes, {time_s:.1f} s in all and the longest {longest_s:.1f} s"
    what = f"one episode of {time_s:.1f} s" if count == 1 else what
    places = ((at_starts, "at a start"), (in_turns, "in a turn"))
    where = ", ".join(f"{n:,.0f} {place}" if count > 1 else place for n, place in places if n)
    what += f" ({where})" if where else ""
    message = (
        f"Freezing of gait is suspected: {what}, or {CATALOGUE['freeze_share_pct'].format(share)} of the walking time."
    )
    grade = max(sum(longest_s >= limit for limit in LONGEST_S), sum(share >= limit for limit in SHARE_PCT))
    return [Finding("suspected_freezing", SEVERITIES[grade], message, "freeze_count", count, 0, SOURCE)]
