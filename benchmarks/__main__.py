import argparse
import os
import sys

from rich.console import Console

from benchmarks.targets import table_of
from validation.reference import find_reference


def main() -> int:
    if sys.argv[1:2] == ["scale"]:
        from benchmarks.scale import command

        return command.main(sys.argv[2:])
    parser = argparse.ArgumentParser(
        prog="make bench",
        description="Speed and memory of the analysis. The exit status is 1 if a target is missed.",
        epilog="`python -m benchmarks scale` times pages and API lists in a network of clinics, and has its own help.",
    )
    parser.add_argument(
        "only",
        nargs="?",
        choices=("speed", "read", "long", "trunk", "day", "hour", "live", "job", "web-memory"),
        help="one part (default: all but live, job and web-memory)",
    )
    only = parser.parse_args().only
    _keep_to_cores(2 if only in ("live", "job", "web-memory") else 1)
    # The libraries size their thread pools when they load.
    from benchmarks import long_recording, reading, speed
    from benchmarks.job import figures as job
    from benchmarks.live import capacity, hour
    from benchmarks.web_memory import peaks

    parts = {
        "speed": lambda: speed.measure(speed.FEET, find_reference()),
        "read": reading.measure,
        "long": long_recording.measure,
        "trunk": lambda: speed.measure(speed.LOWER_BACK, find_reference()),
        "day": long_recording.measure_day,
        "hour": hour.measure,
    }
    with_servers = {
        "live": capacity.measure,
        "job": lambda: job.measure(find_reference()),
        "web-memory": peaks.measure,
    }
    chosen = [(parts | with_servers)[only]] if only else parts.values()
    figures = [figure for measure in chosen for figure in measure()]
    Console(width=110).print(table_of(figures))
    return 0 if all(figure.met for figure in figures) else 1


def _keep_to_cores(count: int) -> None:
    """The processes that this one starts inherit both."""
    os.environ.update(dict.fromkeys(("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-count:])


sys.exit(main())
