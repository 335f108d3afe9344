"""The public recordings, which are no part of the project."""

import json
import os
import runpy
from pathlib import Path

from validation.matching import Row

# Where .ci/run looks for them too.
BESIDE_THE_CHECKOUT = Path("../shared")


def find_reference() -> Path | None:
    folder = Path(os.environ.get("GAITWEB_REFERENCE_DATA") or BESIDE_THE_CHECKOUT)
    return folder if (folder / "data").is_dir() else None


class Reference:
    """The recordings, the script that scores them, and Gaitweb's report on each."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._script = runpy.run_path(str(folder / "score.py"))
        self._reports: dict[Path, Row] = {}

    def scores(
        self, remount: int | None = None, method: str = "foot", *, gyroscope: bool = True, data: Path | None = None
    ) -> dict[str, dict[str, dict[str, float]]]:
        """By set, then by who made them, then by figure. `data` is an altered copy of the recordings."""
        return self._script["score"](method, data or self.folder / "data", remount=remount, gyro=gyroscope)

    def recordings(self) -> list[Path]:
        return sorted(path.parent for path in (self.folder / "data").glob("*/*/meta.json"))

    def walks(self, pattern: str = "*/*") -> list[Path]:
        """The recordings that have a foot sensor."""
        return sorted({path.parent for path in (self.folder / "data").glob(f"{pattern}/*_foot.csv")})

    def meta(self, walk: Path) -> Row:
        return json.loads((walk / "meta.json").read_text())

    def true_strides(self, walk: Path) -> list[Row]:
        return self._script["reference"](walk, "strides")

    def peer_report(self, walk: Path) -> Row:
        return json.loads((walk / "peer_gaitmap.json").read_text())

    def report(self, walk: Path) -> Row:
        """Empty if the recording is refused."""
        if walk not in self._reports:
            self._reports[walk] = self._script["analyze"](walk, self.meta(walk), self._script["FEET"], None, True)
        return self._reports[walk]

    def report_from(self, walk: Path, placements: list[str]) -> Row:
        """From these sensors alone."""
        return self._script["analyze"](walk, self.meta(walk), placements, None, True)
