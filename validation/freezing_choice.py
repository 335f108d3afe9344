"""The thresholds that matter most to freezing, chosen without the person on whom they are tried."""

from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import analysis
from analysis import pipeline
from analysis.conditioning.sensors import Sensors
from analysis.freezing import stalls, struggles
from analysis.freezing.episodes import with_freezing
from validation.freezing_tally import Tally, rated_freezes, signals_of
from validation.page import table
from validation.reference import Reference

FACTORS = (0.8, 1.0, 1.2)

Unsearched = tuple[analysis.Report, Sensors]


class Choice(NamedTuple):
    faltering: float
    missed: float
    clear_index: float
    edge_index: float


def by_person(reference: Reference) -> str:
    """With all sensors that were worn. A choice that finds an episode in a healthy recording is never taken."""
    shipped = Choice(stalls.FALTERING, stalls.MISSED, struggles.CLEAR[0].freeze_index, struggles.EDGE_INDEX)
    healthy, rated = [], []
    for walk in reference.recordings():
        meta = reference.meta(walk)
        if (freezes := rated_freezes(walk)) is not None:
            rated.append((f"`{walk.parent.name}` {meta['subject']}", freezes, _unsearched(walk)))
        elif meta["condition"] == "healthy":
            healthy.append(_unsearched(walk))

    tallies: dict[Choice, dict[str, Tally]] = {}
    for choice in (Choice(*each) for each in product(*([value * by for by in FACTORS] for value in shipped))):
        if choice == shipped or not any(_search(each, choice).freezing for each in healthy):
            tallies[choice] = {person: Tally() for person, _, _ in rated}
            for person, freezes, unsearched in rated:
                report = _search(unsearched, choice)
                tallies[choice][person].add_rated(freezes, report.freezing or (), report.duration_s)

    own = tallies[shipped]
    chosen = {person: choose(tallies, without=person) for person in own}
    left_out = {person: tallies[choice][person] for person, choice in chosen.items()}
    rows = [
        [person, *own[person].cells(), ", ".join(f"{value:.2g}" for value in choice), *left_out[person].cells()]
        for person, choice in chosen.items()
    ]
    rows.append(["All", *_pooled(own.values()).cells(), "", *_pooled(left_out.values()).cells()])
    figures = ["Sensitivity", "Specificity", "Episodes"]
    return table(["Person", *figures, "Chosen on the others", *(f"{each}, left out" for each in figures)], rows)


def choose(tallies: Mapping[Choice, Mapping[str, Tally]], without: str) -> Choice:
    """The best sum of sensitivity and specificity in everybody else. A tie goes to the lowest thresholds."""

    def merit(choice: Choice) -> float:
        others = _pooled(tally for person, tally in tallies[choice].items() if person != without)
        return float(np.mean(others.frozen) + np.mean(others.free))

    return max(sorted(tallies), key=merit)


def _pooled(tallies: Iterable[Tally]) -> Tally:
    pooled = Tally()
    for tally in tallies:
        pooled.frozen += tally.frozen
        pooled.free += tally.free
        pooled.episodes += tally.episodes
    return pooled


def _unsearched(walk: Path) -> Unsearched:
    """What the search for freezes is given, so that only it is repeated for each choice."""
    with patch.object(pipeline, "with_freezing", wraps=with_freezing) as search:
        analysis.analyze(analysis.Recording(signals_of(walk)))
    report, sensors = search.call_args.args
    return report, sensors


def _search(unsearched: Unsearched, choice: Choice) -> analysis.Report:
    clear = (struggles.CLEAR[0]._replace(freeze_index=choice.clear_index), *struggles.CLEAR[1:])
    with (
        patch.multiple(stalls, FALTERING=choice.faltering, MISSED=choice.missed),
        patch.multiple(struggles, CLEAR=clear, EDGE_INDEX=choice.edge_index),
    ):
        return with_freezing(*unsearched)
