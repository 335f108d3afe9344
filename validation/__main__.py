"""`make validate`: rewrites the figures of docs/validation.md."""

import argparse
import sys
from pathlib import Path

from validation import (
    clinical,
    freezing,
    histories,
    joints,
    live_foot,
    live_trunk,
    scores,
    simulated_tables,
    strides,
    trunk,
)
from validation.page import fill
from validation.reference import Reference, find_reference

PAGE = Path(__file__).parent.parent / "docs" / "validation.md"
PLOT = PAGE.with_suffix("") / "agreement.png"


def main() -> int:
    parser = argparse.ArgumentParser(prog="make validate", description=f"Rewrite the figures of docs/{PAGE.name}.")
    parser.add_argument("only", nargs="?", choices=("real", "simulated"), help="one half of the page (default: both)")
    only = parser.parse_args().only
    parts: dict[str, str] = {}
    if only != "simulated":
        if (folder := find_reference()) is None:
            print(
                "The public recordings were not found. Set GAITWEB_REFERENCE_DATA to the folder that holds data/ and "
                "score.py, or run `make validate ARGS=simulated`.",
                file=sys.stderr,
            )
            return 2
        reference = Reference(folder)
        parts |= scores.parts(reference) | strides.parts(reference, PLOT) | clinical.parts(reference)
        parts |= trunk.parts(reference) | live_trunk.parts(reference) | live_foot.parts(reference)
        parts |= joints.parts(reference)
        parts |= freezing.parts(reference)
    if only != "real":
        parts |= simulated_tables.parts() | histories.parts()
    PAGE.write_text(fill(PAGE.read_text("utf-8"), parts), "utf-8")
    print(f"Rewrote {len(parts)} parts of docs/{PAGE.name}.")
    return 0


sys.exit(main())
