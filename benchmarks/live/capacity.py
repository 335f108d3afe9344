"""How many live walkers a real `gaitweb serve` carries on two cores, with replies inside a chunk's duration."""

import asyncio
import json
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psycopg

from analysis.simulator import Straight, Walk, simulate
from benchmarks.isolation import GAITWEB, keep_to
from benchmarks.live.load import Chunks, Trial, walk
from benchmarks.targets import Figure

IN_TIME_SHARE = 0.99
# Of each trial: enough for strides and a pace to be worked out through most of it.
WALKED_S = 8.0
TRIALS = 5
FLAT_OUT_CHUNKS = 1200
MAX_WALKERS = 600

WALK = Walk(route=(Straight(steps=24),))
# Each walker has a token and a patient of their own, as in real use.
ENROL = f"""
from gaitweb.clinic import access, enrolment, tokens
site = enrolment.create_site("Benchmark")
for number in range({MAX_WALKERS}):
    patient = enrolment.enrol_patient(access.SYSTEM, site, family_name=f"W{{number}}", height_m=1.7, simulated=True)
    print(tokens.issue_token(site, "phone", "Phone", patient)[1])
"""


@dataclass(frozen=True)
class Server:
    port: int
    tokens: list[str]
    database_url: str

    def carry(self, walkers: int, chunks: Chunks, *, paced: bool = True) -> Trial:
        trial = asyncio.run(walk(self.port, self.tokens[:walkers], chunks, paced=paced))
        # Or they would fall silent, and be analysed all at once in a later trial.
        with psycopg.connect(self.database_url) as database:
            database.execute("TRUNCATE live_stream CASCADE")
        return trial


def measure() -> list[Figure]:
    setups = {
        "Phones at 60 Hz, 500 ms chunks": _chunks(replace(WALK, rate_hz=60).wearing("lower_back"), 0.5),
        "Two shoes at 100 Hz, 100 ms chunks": _chunks(WALK, 0.1),
    }
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch, _serving(Path(scratch)) as server:
        return [figure for name, chunks in setups.items() for figure in _search(server, name, chunks)]


def _search(server: Server, name: str, chunks: Chunks) -> list[Figure]:
    """By halving, below the number that would take all the chunks that the server can answer."""
    crowd = FLAT_OUT_CHUNKS // sum(map(len, chunks.bodies.values()))
    server.carry(crowd // 4, chunks, paced=False)  # The web server's threads connect to the database.
    flat_out = server.carry(crowd, chunks, paced=False)
    chunks_a_second = flat_out.chunks / flat_out.took_s
    carried, best = 0, None
    too_many = min(int(1.3 * chunks_a_second * chunks.duration_s / len(chunks.bodies)), MAX_WALKERS) + 1
    for _ in range(TRIALS):
        if (walkers := (carried + too_many) // 2) == carried:
            break
        trial = server.carry(walkers, chunks)
        if sum(delay_s <= chunks.duration_s for delay_s in trial.delays_s) >= IN_TIME_SHARE * trial.chunks:
            carried, best = walkers, trial
        else:
            too_many = walkers
    figures = [
        # The other figures count only if the walking was really followed.
        Figure(f"{name}: live strides a walker", flat_out.strides / crowd, at_least=5),
        Figure(f"{name}: chunks a second, flat out", chunks_a_second),
        Figure(f"{name}: walkers carried", carried, at_least=1),
    ]
    if best:
        delays_ms = {share: 1000 * float(np.percentile(best.delays_s, share)) for share in (50, 99)}
        figures += [Figure(f"{name}: {share} % of their replies within, ms", ms) for share, ms in delays_ms.items()]
    return figures


def _chunks(walked: Walk, duration_s: float) -> Chunks:
    bodies: dict[str, list[bytes]] = {}
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        folder = simulate(walked).write(Path(scratch))
        for placement in walked.worn:
            rows = np.loadtxt(folder / f"{placement}.csv", delimiter=",", skiprows=1)
            parts = np.split(rows[: round(WALKED_S * walked.rate_hz)], round(WALKED_S / duration_s))
            columns = ({"time_s": p[:, 0], "acc_m_s2": p[:, 1:4], "gyr_deg_s": p[:, 4:]} for p in parts)
            bodies[placement] = [
                json.dumps({"seq": seq, "placement": placement, **samples}, default=np.ndarray.tolist).encode()
                for seq, samples in enumerate(columns)
            ]
    return Chunks(duration_s, bodies)


@contextmanager
def _serving(scratch: Path) -> Iterator[Server]:
    folder, log = keep_to(scratch / "data"), scratch / "log"
    with log.open("w") as output:
        serve = [*GAITWEB, "serve", "--port", "0"]
        process = subprocess.Popen(serve, stdout=output, stderr=subprocess.STDOUT)
    try:
        while not (running := re.search(r"running at http://127\.0\.0\.1:(\d+)", log.read_text())):
            if process.poll() is not None:
                raise RuntimeError(f"Gaitweb did not start:\n{log.read_text()}")
            time.sleep(0.2)
        enrol = [*GAITWEB, "shell", "--no-imports", "--command", ENROL]
        tokens = subprocess.check_output(enrol, text=True).split()
        yield Server(int(running[1]), tokens, folder.database_url)
    finally:
        process.terminate()
        process.wait()
