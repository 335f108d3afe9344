"""Finds the server programs: an installed build if there is one, else the copy that comes inside a Python package."""

import importlib.util
import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gaitweb.embedded.errors import StartError

VERSION_WAIT_S = 10


@dataclass(frozen=True)
class Program:
    """Any build of `major_version` can read the files of any other, so a data folder is tied to none of them."""

    name: str
    major_version: int
    package: str
    in_package: str  # a pattern for its folder there
    variable: str  # names an external server
    off_path: tuple[str, ...] = ()  # where distributions keep it

    def find(self) -> Path:
        if binary := self.installed() or self.packaged():
            return binary
        raise StartError(
            f"{self.name} {self.major_version} is not installed, and the package {self.package} is missing or has no "
            f"build for this platform. Install it, set {self.variable} to a server of your own, or use Docker Compose."
        )

    def installed(self) -> Path | None:
        for folder in (*os.get_exec_path(), *self.off_path):
            if (binary := shutil.which(self.name, path=folder)) and _major_version(binary) == self.major_version:
                return Path(binary).absolute()
        return None

    def packaged(self) -> Path | None:
        """Looks without importing the package, whose own wrapper is not used."""
        spec = importlib.util.find_spec(self.package)
        locations = (spec and spec.submodule_search_locations) or ()
        return next((each for root in locations for each in Path(root).glob(f"{self.in_package}/{self.name}")), None)


def _major_version(binary: str) -> int | None:
    with suppress(OSError, subprocess.SubprocessError):
        said = subprocess.run([binary, "--version"], capture_output=True, check=True, timeout=VERSION_WAIT_S)
        if number := re.search(rb"(\d+)\.\d", said.stdout):
            return int(number[1])
    return None
