"""Runs the best open peers, each in an environment of its own. Neither is ever a dependency of Gaitweb."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


class NoPeerError(Exception):
    """Why a peer cannot be run here."""


@dataclass(frozen=True)
class Peer:
    name: str
    packages: tuple[str, ...]
    options: tuple[str, ...] = ()

    @property
    def _environment(self) -> Path:
        return Path(f".venv-{self.name}")

    def install(self, reference: Path | None) -> Path:
        """Gives the folder of the recordings."""
        if reference is None or not self._script(reference).exists():
            raise NoPeerError(f"GAITWEB_REFERENCE_DATA does not name a folder with recordings and {self.name}'s script")
        stamp = self._environment / "installed"
        if not stamp.exists() or stamp.read_text().split() != list(self.packages):
            print(f"Installing {self.name} into {self._environment}.", flush=True)
            self._run(sys.executable, "-m", "venv", self._environment)
            self._python("-m", "pip", "install", "--quiet", "--prefer-binary", *self.packages)
            stamp.write_text("\n".join(self.packages))
        return reference / "data"

    def seconds(self, recording: Path, reference: Path | None = None) -> float:
        """Of a warm analysis, without reading the files. Name the `reference` for a recording outside it."""
        result = json.loads(self._python(self._script(reference or recording.parents[2]), recording, *self.options))
        if result.get("errors"):
            raise NoPeerError(f"{self.name} fails on {recording.name}")
        return float(result["seconds"])

    def _script(self, reference: Path) -> Path:
        return reference / "peers" / f"{self.name}_peer.py"

    def _python(self, *arguments: str | Path) -> str:
        return self._run(self._environment / "bin" / "python", *arguments)

    def _run(self, *command: str | Path) -> str:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise NoPeerError(f"{self.name} could not be installed or run: {done.stderr.strip()[-300:]}")
        return done.stdout


# In its fastest configuration.
GAITMAP = Peer("gaitmap", ("gaitmap==2.6.0", "gaitmap_mad==2.6.0"), ("--segmentation", "dtw", "--trajectory", "rts"))
MOBGAP = Peer("mobgap", ("mobgap==1.2.0", "scikit-learn==1.6.1"))
