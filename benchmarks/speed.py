"""The warm analysis beside a peer's, and beside the cost of reading the files."""

import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import analysis
from analysis.simulator import Placement, Walk, back_and_forth, simulate
from benchmarks.peers import GAITMAP, MOBGAP, NoPeerError, Peer
from benchmarks.targets import Figure

MIN_TIMES_THE_PEER = 50
# Both sides get their best of several turns, so that a busy moment of the machine favours neither.
ROUNDS = 2
HEIGHT_M = 1.7


class Race(NamedTuple):
    placements: tuple[Placement, ...]
    peer: Peer
    recordings: tuple[str, ...]


FEET = Race(
    ("left_foot", "right_foot"),
    GAITMAP,
    ("gaitmap_example/healthy_2x20m", "gaitmap_example/ms_walk", "voisard_healthy/s01_t4"),
)
LOWER_BACK = Race(
    ("lower_back",),
    MOBGAP,
    ("mobilised_lab/ha001_daily_life_1", "mobilised_lab/ha001_straight_1", "voisard_healthy/s01_t4"),
)


def measure(race: Race, reference: Path | None) -> list[Figure]:
    try:
        data = race.peer.install(reference)
        return [figure for name in race.recordings for figure in _figures(data / name, race, race.peer)]
    except NoPeerError as reason:
        print(f"No peer is at hand, so these are simulated walks and there is no comparison: {reason}.")
    with TemporaryDirectory() as scratch:
        return [figure for folder in _simulated(Path(scratch), race) for figure in _figures(folder, race, None)]


def _simulated(scratch: Path, race: Race) -> Iterator[Path]:
    for passes in (4, 24):
        walk = Walk(route=back_and_forth(passes=passes)).wearing(*race.placements)
        yield simulate(walk).write(scratch / f"simulated_{passes}_passes")


def _figures(folder: Path, race: Race, peer: Peer | None) -> Iterator[Figure]:
    files = [folder / f"{placement}.csv" for placement in race.placements]
    recording = analysis.read(files)
    samples = sum(len(signal.time_s) for signal in recording.signals.values())
    reading_s, ours_s, theirs_s = [], [], []
    for _ in range(ROUNDS):
        reading_s.append(_best_s(lambda: analysis.read(files)))
        ours_s.append(_best_s(lambda: analysis.analyze(recording, height_m=HEIGHT_M)))
        theirs_s += [peer.seconds(folder)] if peer else []
    name = f"{folder.name}, {'feet' if race is FEET else 'lower back'}"
    yield Figure(f"{name}: samples analysed a second", samples / min(ours_s))
    yield Figure(f"{name}: the analysis, as a multiple of reading", min(ours_s) / min(reading_s))
    if peer:
        yield Figure(f"{name}: times as fast as {peer.name}", min(theirs_s) / min(ours_s), at_least=MIN_TIMES_THE_PEER)


def _best_s(work: Callable[[], object]) -> float:
    """By the wall clock, as the peers are timed."""
    return min(timeit.repeat(work, setup="gc.enable()", number=1, repeat=10))
