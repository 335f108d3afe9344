"""Eight hours of both feet and a day of the lower back, at 100 Hz: the peak of memory, and how the time grows."""

from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from analysis.simulator import Pause, Simulation, Walk, back_and_forth, simulate
from benchmarks import fresh_process
from benchmarks.targets import Figure

HOURS = 8
MAX_PEAK_MB = 1000
MAX_TENFOLD_TIME = 12
# About six minutes, with the walker standing for four seconds of them.
STRETCH = Walk(route=back_and_forth(passes=24))
ROUNDS = 2
DAY_HOURS = 24
# A quarter of the time on the move: 40,000 steps in the day.
DAY_STRETCH = Walk(route=(*back_and_forth(passes=8), Pause(360))).wearing("lower_back")


def measure() -> list[Figure]:
    stretch = simulate(STRETCH)
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        short = stretch.write(Path(scratch, "short"))
        tenth = write_repeated(stretch, HOURS * 360, Path(scratch, "tenth"))
        whole = write_repeated(stretch, HOURS * 3600, Path(scratch, "whole"))
        # Compiles the kernels if need be, which happens once an installation.
        fresh_process.run(short, short)
        runs = [[fresh_process.run(folder, short) for folder in (tenth, whole)] for _ in range(ROUNDS)]
    small, large = (min(each, key=attrgetter("cpu_s")) for each in zip(*runs, strict=True))
    name = f"{HOURS} hours"
    return [
        # The other figures count only if the walking was really analysed.
        Figure(
            f"{name}: strides found, % of those simulated",
            100 * large.strides / (len(stretch.truth.strides) * HOURS * 3600 / stretch.duration_s),
            at_least=98,
        ),
        Figure(f"{name}: peak memory after reading, MB", large.reading.peak_mb, at_most=MAX_PEAK_MB),
        Figure(f"{name}: peak memory after the analysis, MB", large.analysis.peak_mb, at_most=MAX_PEAK_MB),
        Figure(f"{name}: peak memory after writing JSON, MB", large.json.peak_mb, at_most=MAX_PEAK_MB),
        Figure(f"{name}: CPU seconds for all three", large.cpu_s),
        Figure(f"{name}: time, as a multiple of a tenth's", large.cpu_s / small.cpu_s, at_most=MAX_TENFOLD_TIME),
        Figure(f"{name}: the analysis, as a multiple of reading", large.analysis.cpu_s / large.reading.cpu_s),
    ]


def measure_day() -> list[Figure]:
    stretch = simulate(DAY_STRETCH)
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        short = stretch.write(Path(scratch, "short"))
        fresh_process.run(short, short)
        day = fresh_process.run(write_repeated(stretch, DAY_HOURS * 3600, Path(scratch, "day")), short)
    name, simulated = "A day at the lower back", len(stretch.truth.strides) * DAY_HOURS * 3600 / stretch.duration_s
    return [
        # The trunk misses some of the steps in a turn.
        Figure(f"{name}: strides found, % of those simulated", 100 * day.strides / simulated, at_least=90),
        Figure(f"{name}: peak memory after reading, MB", day.reading.peak_mb, at_most=MAX_PEAK_MB),
        Figure(f"{name}: peak memory after the analysis and its JSON, MB", day.json.peak_mb, at_most=MAX_PEAK_MB),
        Figure(f"{name}: CPU seconds for all three", day.cpu_s),
    ]


def write_repeated(stretch: Simulation, duration_s: float, folder: Path) -> Path:
    """The stretch over and over on a clock that runs on. It begins and ends standing, so the joins do not show."""
    folder.mkdir()
    rate_hz = stretch.walk.rate_hz
    samples = round(duration_s * rate_hz)
    for placement in stretch.walk.worn:
        signal = stretch.signal(placement)
        with (folder / f"{placement}.csv").open("wb") as file:
            for first in range(0, samples, len(signal.time_s)):
                part = slice(samples - first)
                time_s = (signal.time_s[part] + first / rate_hz).round(4)
                rates = None if signal.gyr_deg_s is None else signal.gyr_deg_s[part]
                piece = replace(signal, time_s=time_s, acc_m_s2=signal.acc_m_s2[part], gyr_deg_s=rates)
                piece.write_csv(file, header=first == 0)
    return folder
