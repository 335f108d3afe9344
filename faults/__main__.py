import argparse
import math
import shutil
import signal
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import django
from rich import box
from rich.console import Console
from rich.table import Table

from faults import stores
from faults.installation import Installation, confine_to
from faults.waiting import DrillError
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.supervisor import Supervisor

if TYPE_CHECKING:
    from faults.drill import Outcome

WALKS, SHORT_WALKS, MAX_WALKS = 300, 21, 2000
# The short form waits less for what only time brings.
SHORT_SETTINGS = {"GAITWEB_JOB_LEASE_S": "4", "GAITWEB_JOB_SWEEP_S": "0.5"}
SHORT_PAUSE_S = 0.5
LONGEST_RUN_S = 1800
# Each walk takes under a third of this in the store, and the faults send some forty of their own.
STORE_BYTES_A_WALK, FAULTS_WALKS = 2**20, 50
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)
MAX_VIOLATIONS_SHOWN = 20

console = Console(width=120, highlight=False, markup=False)


def main() -> int:
    options = _parse()
    for number in STOP_SIGNALS:
        signal.signal(number, _stop)
    signal.alarm(LONGEST_RUN_S)
    console.print(f"Seed {options.seed}. This takes {'about a minute' if options.short else 'some minutes'}.")
    try:
        with ExitStack() as cleanup:
            try:
                root = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="gaitweb-faults-"))).resolve()
                outcome = _drill(root, options, cleanup)
                _show(outcome)
                if outcome.violations:
                    kept = tempfile.mkdtemp(prefix="gaitweb-faults-logs-", dir=root.parent)
                    console.print(f"Logs: {shutil.copytree(root / 'data' / 'logs', kept, dirs_exist_ok=True)}")
            finally:
                _ignore_stop_signals()
    except KeyboardInterrupt:
        return 130
    except (DrillError, StartError) as error:
        console.print(f"FAILED. {error}")
        return 1
    return 1 if outcome.violations else 0


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m faults",
        description="Starts a Gaitweb of its own, and breaks each part while walks arrive. "
        "The exit status is 1 if anything is then lost, doubled or stuck.",
    )
    parser.add_argument("--short", action="store_true", help="every fault, with few walks and short waits")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the walks and the faults' order")
    parser.add_argument("--walks", type=int, metavar="N", help=f"default: {WALKS}, or {SHORT_WALKS} with --short")
    parser.add_argument("--s3", action="store_true", help="keep the store in a SeaweedFS of its own (needs weed)")
    options = parser.parse_args()
    if options.walks is None:
        options.walks = SHORT_WALKS if options.short else WALKS
    if not 0 <= options.walks <= MAX_WALKS:
        parser.error(f"--walks is a number from 0 to {MAX_WALKS}")
    if sys.platform != "linux":
        parser.error("the drill runs on Linux only")
    return options


def _drill(root: Path, options: argparse.Namespace, cleanup: ExitStack) -> "Outcome":
    folder = confine_to(root, SHORT_SETTINGS if options.short else {})
    size_bytes = (options.walks + FAULTS_WALKS) * STORE_BYTES_A_WALK
    store = stores.prepare(cleanup, root, folder.raw, size_bytes, s3=options.s3)
    parent = cleanup.enter_context(Supervisor(DataFolder(root / "drill")))

    # numpy starts threads as it loads, and Django reads the environment.
    from faults.walks import Walk, sha256_of

    deaths = root / f"{sha256_of(Walk(options.seed, 0).files['left_foot'])}.deaths"
    deaths.touch()
    gaitweb = Installation.start(parent, folder, deaths)
    django.setup()
    from faults import drill

    pause_s = SHORT_PAUSE_S if options.short else math.inf
    return drill.run(gaitweb, store, deaths, seed=options.seed, walks=options.walks, longest_pause_s=pause_s)


def _show(outcome: "Outcome") -> None:
    table = Table("Fault", "What it hit", box=box.SIMPLE_HEAD)
    table.add_column("Recovered in", justify="right")
    for row in outcome.rows:
        table.add_row(row.fault, row.hit, f"{row.recovered_s:.1f} s")
    console.print(table)
    heard = Counter(each.status for sending in outcome.sendings for each in sending.heard)
    console.print(
        f"{sum(bool(each.session) for each in outcome.sendings)} of {len(outcome.sendings)} walks were acknowledged. "
        f"Of {heard.total()} requests, {heard[503]} got a 503 and {heard[None]} were cut."
    )
    for violation in outcome.violations[:MAX_VIOLATIONS_SHOWN]:
        console.print(violation)
    console.print(
        f"FAILED. Violations: {len(outcome.violations)}."
        if outcome.violations
        else "Passed. The poison has a stated failure, each other walk its one right result, and nothing is stuck."
    )


def _stop(number: int, frame: object) -> NoReturn:
    raise DrillError(f"The drill took more than {LONGEST_RUN_S} s.") if number == signal.SIGALRM else KeyboardInterrupt


def _ignore_stop_signals() -> None:
    """A second Ctrl-C must not cut the clearing up short."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


sys.exit(main())
