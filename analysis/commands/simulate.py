"""`gaitweb simulate`: write a simulated walk in the plain format."""

import shlex
import sys
from pathlib import Path

from analysis.commands.simulate_flags import flag_parser
from analysis.commands.simulate_walk import described_walk
from analysis.simulator import Simulation, SimulationError, simulate
from analysis.simulator.limits import PLACEMENTS
from analysis.simulator.simulation import TRUTH_FILE, signal_path


def main(argv: list[str]) -> int:
    options = flag_parser().parse_args(argv)
    folder: Path = options.folder
    try:
        simulation = simulate(described_walk(options))
        _make_room(folder, force=options.force)
        simulation.write(folder)
    except SimulationError as error:
        return _refuse(str(error))
    except OSError as error:
        return _refuse(f"Cannot write to {folder}: {error.strerror}. Name a folder that you can write to, with room.")
    print(_summary(simulation, folder))
    return 0


def _make_room(folder: Path, *, force: bool) -> None:
    """A file that is there may be someone's real recording, and one left beside ours would be read as part of it."""
    taken = sorted(path.name for path in folder.glob("*") if path.suffix.lower() == ".csv" or path.name == TRUTH_FILE)
    if taken and not force:
        raise SimulationError(
            f"{folder} already holds {taken[0]}, which may be a real recording. Name another folder, or add --force to "
            "replace the sensors' files."
        )
    for placement in PLACEMENTS:
        signal_path(folder, placement).unlink(missing_ok=True)


def _summary(simulation: Simulation, folder: Path) -> str:
    truth, walk = simulation.truth, simulation.walk
    flags = f" --height-m {walk.body.height_m:g}" * (walk.back_sensor is not None) + " --protocol tug" * bool(truth.tug)
    return (
        f"Wrote a simulated walk to {folder}: {simulation.duration_s:.0f} s, strides: {len(truth.strides)}, "
        f"turns: {len(truth.turns)}.\nAnalyse it with: gaitweb analyze {shlex.quote(str(folder))}{flags}"
    )


def _refuse(message: str) -> int:
    print(message, file=sys.stderr)
    return 2
