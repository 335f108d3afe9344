"""The live analyser's work and memory at the end of an hour's walk, beside those at its start."""

import time

import numpy as np

from analysis.live import LiveAnalyzer, warm_up
from analysis.recording import Floats, Placement, in_words
from analysis.simulator import Signal, Straight, Walk, simulate
from benchmarks.targets import Figure

MINUTES = 60
CHUNKS_A_MINUTE = 600
ROUNDS = 3
# The first minute begins with nothing remembered, so it has a little less to do.
MAX_GROWTH = 1.25
PLACEMENTS: tuple[Placement, ...] = ("left_foot", "lower_back")


def measure() -> list[Figure]:
    warm_up()
    # A minute at the usual pace. It begins and ends standing, so the joins do not show.
    minute = simulate(Walk(route=(Straight(99),)).wearing(*PLACEMENTS))
    return [figure for placement in PLACEMENTS for figure in _of_sensor(placement, minute.signal(placement))]


def _of_sensor(placement: Placement, minute: Signal) -> list[Figure]:
    analyzer = LiveAnalyzer(placement, height_m=1.7)
    at_start = analyzer.save()
    for number in range(MINUTES - 1):
        analyzer.push(_clock_s(minute, number), minute.acc_m_s2, minute.gyr_deg_s)
    rounds = [(_follow(at_start, minute, 0), _follow(analyzer.save(), minute, MINUTES - 1)) for _ in range(ROUNDS)]
    work, size, strides = (last / first for first, last in np.min(rounds, axis=0).T.tolist())
    name = f"Live, {in_words(placement)}: minute {MINUTES} over minute 1"
    return [
        # The other figures count only if the walker is still followed.
        Figure(f"{name}, strides", strides, at_least=0.95),
        Figure(f"{name}, CPU time a sample", work, at_most=MAX_GROWTH),
        Figure(f"{name}, mean saved state", size, at_most=MAX_GROWTH),
    ]


def _follow(saved: bytes, minute: Signal, number: int) -> tuple[float, int, int]:
    """The CPU seconds of this minute, the bytes of its states after each chunk, and its strides."""
    analyzer, time_s = LiveAnalyzer.restore(saved), _clock_s(minute, number)
    cpu_s, size, strides = 0.0, 0, 0
    for part in np.array_split(np.arange(len(time_s)), CHUNKS_A_MINUTE):
        rates = None if minute.gyr_deg_s is None else minute.gyr_deg_s[part]
        chunk, began_s = (time_s[part], minute.acc_m_s2[part], rates), time.process_time()
        strides += len(analyzer.push(*chunk))
        cpu_s += time.process_time() - began_s
        size += len(analyzer.save())
    return cpu_s, size, strides


def _clock_s(minute: Signal, number: int) -> Floats:
    return minute.time_s + number * (minute.time_s.item(-1) + minute.time_s.item(1) - 2 * minute.time_s.item(0))
