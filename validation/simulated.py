"""The analysis of simulated walks beside their truth."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace

import numpy as np

import analysis
from analysis.recording import FEET, SIDES, Floats
from analysis.simulator import Pause, ShoeOn, Sitting, Straight, Tapping, Tremor, Walk, random_walk, simulate
from analysis.simulator.activities import Feet
from validation.matching import TOLERANCE_S, Row, match

# The strides that Gaitweb promises to find.
LENGTH_RANGE_M = (0.1, 1.8)
# A gentler change of direction is not reported as a turn.
MIN_TURN_DEG = 45.0


@dataclass(frozen=True)
class Pair:
    """Something that happened in the walk of this seed, and what the analysis made of it, if anything."""

    seed: int
    true: Row
    found: Row | None


@dataclass(frozen=True)
class Idle:
    """A time in which the feet moved without stepping."""

    seed: int
    kind: str
    duration_s: float
    false_strides: int


@dataclass
class Comparison:
    strides: list[Pair] = field(default_factory=list)
    turns: list[Pair] = field(default_factory=list)
    idle: list[Idle] = field(default_factory=list)
    reported_strides: int = 0
    reported_turns: int = 0
    refused: list[int] = field(default_factory=list)

    @property
    def promised_strides(self) -> list[Pair]:
        return [pair for pair in self.strides if LENGTH_RANGE_M[0] <= pair.true["length_m"] <= LENGTH_RANGE_M[1]]

    @property
    def promised_turns(self) -> list[Pair]:
        return [pair for pair in self.turns if abs(pair.true["angle_deg"]) >= MIN_TURN_DEG]


def compare(seeds: Iterable[int]) -> Comparison:
    return compare_walks(random_walk(seed) for seed in seeds)


def compare_walks(walks: Iterable[Walk]) -> Comparison:
    """The sensors must be on the walk's clock, with no offset or late start."""
    comparison = Comparison()
    for walk in walks:
        _add(walk, comparison)
    return comparison


def idle_walk(seed: int) -> Walk:
    """That seed's walker and sensors, with each movement that is not walking, and a few steps between them."""
    random = np.random.default_rng(seed)
    feet: Feet = SIDES[seed % 3 - 1] if seed % 3 else "both"
    spells = (
        ShoeOn(20),
        Tremor(10, frequency_hz=random.uniform(3, 7), amplitude_deg=random.uniform(0.5, 6), feet=feet),
        Tapping(
            10,
            frequency_hz=random.uniform(1, 4),
            using=("toe", "heel")[seed % 2],
            feet=feet,
            amplitude_deg=random.uniform(5, 25),
        ),
        Sitting(30),
    )
    route = tuple(part for spell in spells for part in (spell, Pause(1), Straight(6), Pause(1)))
    return replace(random_walk(seed), route=route)


def found(pairs: Iterable[Pair]) -> list[tuple[Row, Row]]:
    """The true and the measured, of those that were found."""
    return [(pair.true, pair.found) for pair in pairs if pair.found]


def errors(pairs: Iterable[Pair], key: str) -> Floats:
    """Measured less true, of what was found and has a true value. NaN where the analysis withholds its own."""
    values = [(true[key], measured[key]) for true, measured in found(pairs) if true[key] is not None]
    return np.diff(np.array(values, float).reshape(-1, 2))[:, 0]


def _add(walk: Walk, comparison: Comparison) -> None:
    simulation = simulate(walk)
    truth, seed = simulation.truth, walk.seed
    signals = {side: simulation.signal(side) for side in walk.sensors}
    recording = analysis.Recording(
        {FEET[side]: analysis.Signal(own.time_s, own.acc_m_s2, own.gyr_deg_s) for side, own in signals.items()}
    )
    try:
        report = analysis.analyze(recording).to_dict()
    except analysis.RecordingError:
        comparison.refused.append(seed)
        report = {"strides": [], "turns": []}
    strides, turns = report["strides"], report["turns"]
    comparison.strides += [Pair(seed, true, match(true, strides)) for true in map(asdict, truth.strides)]
    comparison.turns += [Pair(seed, true, _most_overlapping(true, turns)) for true in map(asdict, truth.turns)]
    comparison.reported_strides += len(strides)
    comparison.reported_turns += len(turns)
    for spell in truth.activities:
        false = sum(spell.start_s + TOLERANCE_S < stride["end_s"] < spell.end_s for stride in strides)
        comparison.idle.append(Idle(seed, spell.kind, spell.end_s - spell.start_s, false))


def _most_overlapping(true: Row, turns: list[Row]) -> Row | None:
    def overlap_s(turn: Row) -> float:
        return min(turn["end_s"], true["end_s"]) - max(turn["start_s"], true["start_s"])

    return max((turn for turn in turns if overlap_s(turn) > 0), key=overlap_s, default=None)
