"""Walks on medication against those off it, in the latest weeks that have both."""

from typing import Any

from frontend.compare.differences import differences
from frontend.compare.presets import address, on_and_off
from frontend.compare.sections import described
from frontend.compare.sides import resolve
from frontend.patient.history import History
from frontend.patient.trends import key_metrics, known_metrics
from gaitweb.care.evidence import value

METRICS_COMPARED = 3


def medication_section(history: History) -> dict[str, Any] | None:
    pair = on_and_off(history)
    if pair is None:
        return None
    on, off = resolve(history, *pair)
    walks = [*on.walks, *off.walks]
    keys = key_metrics(known_metrics(walks))[:METRICS_COMPARED]
    if "freeze_share_pct" not in keys and any(value(walk, "freeze_count") for walk in walks):
        keys.append("freeze_share_pct")
    return {
        "kind": history.label(on.kind, with_medication=False),
        "on": described(history, "On", on),
        "off": described(history, "Off", off),
        "rows": differences(history, on, off, keys),
        "url": address(history, pair),
    }
