"""What a reanalysis would change. It holds ids, numbers and codes: no names, and no text from anyone's files."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from statistics import median
from typing import Any
from uuid import UUID

from django.db import Error as DatabaseError
from django.db.models import Exists, OuterRef

from analysis import report
from analysis.clinical.catalogue import CATALOGUE
from gaitweb.care.models import SignOff
from gaitweb.jobs.outages import OutageError
from uploads.analysis_job import SERVER_FAULT
from uploads.reanalysis.differences import Differences
from uploads.reanalysis.models import PENDING, State
from uploads.reanalysis.selection import Selection
from uploads.reanalysis.trial import try_again

logger = logging.getLogger(__name__)

# Of a change that befalls one walk in fifty, a sample of this size shows at least one with a chance of 98 %.
DEFAULT_SAMPLE = 200

Json = dict[str, Any]


def preview(selection: Selection, sample: int, on_walk: Callable[[int, int], object]) -> Json:
    """As `--preview --json` prints it. `on_walk` is told how many walks are done, and of how many."""
    walks = selection.walks().annotate(signed=Exists(SignOff.objects.filter(analysis=OuterRef("analysis"))))
    # Ids are random, so the first so many are a fair sample, and the same one the next time.
    chosen = list(walks.filter(files_removed_at=None).order_by("pk").values_list("pk", "signed")[:sample])
    tried = []
    for session_id, signed in chosen:
        tried.append(_tried(session_id, signed))
        on_walk(len(tried), len(chosen))
    counts = Counter(walk["outcome"] for walk in tried)
    return {
        "algorithm_version": report.ALGORITHM_VERSION,
        "selected": walks.count(),
        "without_files": walks.exclude(files_removed_at=None).count(),
        "signed_off": walks.filter(signed=True).count(),
        "tried": len(tried),
        "outcomes": {state.value: counts[state] for state in State if state not in PENDING},
        "metrics": _by_metric(tried),
        "findings": _by_finding(tried),
        "walks": [walk for walk in tried if walk["outcome"] != State.UNCHANGED],
    }


def _tried(session_id: UUID, signed: bool) -> Json:
    state, code, found = State.SUPERSEDED, "", Differences()
    try:
        if trial := try_again(session_id):
            state, code, found = trial.state, trial.code, trial.differences
    except (DatabaseError, OutageError):
        raise
    except Exception:
        logger.exception("Could not analyse session %s.", session_id)
        state, code = State.FAULT, SERVER_FAULT
    metrics = [asdict(each) | {"difference": each.difference, "real": each.is_real} for each in found.metrics]
    walk = {"id": str(session_id), "outcome": state.value, "code": code or None, "signed_off": signed}
    return walk | asdict(found) | {"metrics": metrics}


def _by_metric(walks: Iterable[Json]) -> list[Json]:
    """A walk counts once for a metric, by the side that changed most."""
    changes: dict[str, list[Json]] = defaultdict(list)
    for walk in walks:
        by_size = sorted(walk["metrics"], key=lambda each: (each["real"], abs(each["difference"] or 0)))
        for key, change in {each["key"]: each for each in by_size}.items():
            changes[key].append(change)
    rows = []
    for key, own in changes.items():
        sizes = [each["difference"] for each in own if each["difference"] is not None]
        rows.append(
            {
                "key": key,
                "smallest_real_change": CATALOGUE[key].smallest_change if key in CATALOGUE else None,
                "walks": len(own),
                "real": sum(each["real"] for each in own),
                "median_difference": round(median(sizes), 9) if sizes else None,
                "largest_difference": max(sizes, key=abs, default=None),
            }
        )
    return sorted(rows, key=lambda row: (not row["smallest_real_change"], -row["real"], -row["walks"]))


def _by_finding(walks: Iterable[Json]) -> list[Json]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for walk in walks:
        for code, how in {(each["code"], _how(each)) for each in walk["findings"]}:
            counts[code][how] += 1
    kinds = ("added", "removed", "regraded")
    return [{"code": code, **{how: counts[code][how] for how in kinds}} for code in sorted(counts)]


def _how(change: Json) -> str:
    return "added" if change["before"] is None else "removed" if change["after"] is None else "regraded"
