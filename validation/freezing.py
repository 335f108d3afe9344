"""Suspected freezes beside the rated ones, for each subset of the sensors, and in people who have none."""

from collections.abc import Iterator
from pathlib import Path

import analysis
from validation.freezing_choice import by_person
from validation.freezing_tally import Tally, count, rated_freezes, signals_of
from validation.page import table
from validation.reference import Reference

# What a placement's name ends with.
SUBSETS = {
    "All that were worn": ("foot", "shank", "thigh", "back"),
    "Shanks": ("shank",),
    "Thighs": ("thigh",),
    "Lower back": ("back",),
    "Shoes": ("foot",),
}


def parts(reference: Reference) -> dict[str, str]:
    tallies = tally(reference)
    rows = [
        [
            subset,
            "as recorded" if gyroscope else "none",
            *each.cells(),
            each.unrated,
            count(each.healthy),
            count(each.others),
        ]
        for (subset, gyroscope), each in tallies.items()
    ]
    titles = ["Sensors", "Gyroscope", "Sensitivity", "Specificity", "Rated episodes found", "Episodes not rated"]
    return {
        "freezing": table([*titles, "Healthy recordings with one", "Unrated patients with one"], rows),
        "freezing_people": by_person(reference),
    }


def tally(reference: Reference) -> dict[tuple[str, bool], Tally]:
    """By subset, and by whether the gyroscopes were used."""
    tallies = {(subset, gyroscope): Tally() for subset in SUBSETS for gyroscope in (True, False)}
    for walk in reference.recordings():
        rated, is_healthy = rated_freezes(walk), reference.meta(walk)["condition"] == "healthy"
        for key, report in _reports(walk):
            if rated is not None:
                tallies[key].add_rated(rated, report.freezing or (), report.duration_s)
            else:
                (tallies[key].healthy if is_healthy else tallies[key].others).append(bool(report.freezing))
    return tallies


def _reports(walk: Path) -> Iterator[tuple[tuple[str, bool], analysis.Report]]:
    """A subset that the recording lacks, or that is refused, has none."""
    signals = signals_of(walk)
    for subset, endings in SUBSETS.items():
        for gyroscope in (True, False):
            worn = {
                place: signal if gyroscope else analysis.Signal(signal.time_s, signal.acc_m_s2, None)
                for place, signal in signals.items()
                if place.endswith(endings)
            }
            try:
                yield (subset, gyroscope), analysis.analyze(analysis.Recording(worn))
            except analysis.RecordingError:
                continue
