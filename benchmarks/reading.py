"""Reading the plain format, beside a bare `polars.read_csv` of the same file."""

import time
import timeit
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import analysis
from analysis.simulator import Walk, back_and_forth, simulate
from benchmarks.long_recording import write_repeated
from benchmarks.targets import Figure

HOURS = 3
ROUNDS = 5
# Beyond parsing, the reader decodes the text, copies columns into rows and checks the units.
MAX_TIMES_POLARS = 1.5


def measure() -> list[Figure]:
    stretch = simulate(Walk(route=back_and_forth(passes=4)).wearing("left_foot"))
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        path = write_repeated(stretch, HOURS * 3600, Path(scratch, "walk")) / "left_foot.csv"
        size_mb = path.stat().st_size / 1e6
        rounds = [(_cpu_s(lambda: analysis.read(path)), _cpu_s(lambda: pl.read_csv(path))) for _ in range(ROUNDS)]
    ours_s, polars_s = map(min, zip(*rounds, strict=True))
    return [
        Figure("The plain format: MB read in a CPU second", size_mb / ours_s),
        Figure("The plain format: CPU time, as a multiple of polars'", ours_s / polars_s, at_most=MAX_TIMES_POLARS),
    ]


def _cpu_s(work: Callable[[], object]) -> float:
    return timeit.timeit(work, timer=time.process_time, number=1)
