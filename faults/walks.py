"""Simulated walks, each unlike any other."""

import hashlib
import io
import random
import zipfile
from dataclasses import dataclass
from functools import cached_property

from analysis import simulator


@dataclass(frozen=True)
class Walk:
    """10 to 25 seconds with a sensor on each foot. The same seed and number give the same bytes."""

    seed: int
    number: int

    @cached_property
    def files(self) -> dict[str, bytes]:
        """By placement."""
        draw = random.Random(f"{self.seed} {self.number}")
        gait = simulator.Gait(stride_length_m=draw.uniform(0.6, 1.3), cadence_steps_min=draw.uniform(90, 115))
        walk = simulator.Walk(gait=gait, route=(simulator.Straight(draw.randint(16, 32)),), seed=draw.getrandbits(32))
        simulation, files = simulator.simulate(walk), {}
        for placement in walk.worn:
            simulation.write_csv(placement, file := io.BytesIO())
            files[str(placement)] = file.getvalue()
        return files

    def zipped(self) -> bytes:
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for placement, file in self.files.items():
                archive.writestr(zipfile.ZipInfo(f"{placement}.csv"), file)
        return content.getvalue()


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
