"""The peak memory of a real gunicorn worker that moves something large, beside its peak for something small.

Each kind of request gets a new worker, so that none profits from memory that another has left. Linux only.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from http.client import HTTPConnection, HTTPMessage
from itertools import chain, repeat
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

from benchmarks.isolation import GAITWEB, keep_to
from benchmarks.seaweed import Seaweed
from benchmarks.targets import Figure
from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.supervisor import Supervisor


class Size(NamedTuple):
    megabytes: int
    strides: int
    seconds: int


SIZES = {"small": Size(2, 200, 120), "large": Size(300, 100_000, 24 * 3600)}
# Buffers fill up once. To hold a tenth of the large file would miss this.
MAX_RATIO_PERCENT = 110

_TIMEOUT_S = 300
_TUS = {"Tus-Resumable": "1.0.0"}


@dataclass(frozen=True)
class Caller:
    port: int
    headers: dict[str, str]
    paths: dict[str, dict[str, str]]

    def ask(
        self, method: str, path: str, headers: dict[str, str] | None = None, body: Iterable[bytes] | None = None
    ) -> tuple[int, HTTPMessage, int]:
        """The status, the headers, and how many bytes came."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=_TIMEOUT_S)) as line:
            line.request(method, path, body, self.headers | (headers or {}))
            answer = line.getresponse()
            return answer.status, answer.headers, sum(map(len, iter(partial(answer.read, 2**20), b"")))

    def send_form(self, size: str) -> None:
        head = b'--edge\r\nContent-Disposition: form-data; name="file"; filename="walk.bin"\r\n\r\n'
        tail, (length, blocks) = b"\r\n--edge--\r\n", _content(size)
        headers = {
            "Content-Type": "multipart/form-data; boundary=edge",
            "Content-Length": str(len(head + tail) + length),
        }
        status, _, _ = self.ask("POST", "/api/v1/sessions/", headers, chain([head], blocks, [tail]))
        _require(status == 202, f"A form upload got {status}.")

    def send_tus(self, size: str) -> None:
        length, blocks = _content(size)
        path = self.ask("POST", "/api/v1/uploads/", _TUS | {"Upload-Length": str(length)})[1]["Location"]
        headers = {
            "Content-Type": "application/offset+octet-stream",
            "Content-Length": str(length),
            "Upload-Offset": "0",
        }
        status, told, _ = self.ask("PATCH", path, _TUS | headers, blocks)
        deadline = time.monotonic() + _TIMEOUT_S
        while status == 503 and time.monotonic() < deadline:  # It is still being put together.
            status, told, _ = self.ask("HEAD", path, _TUS)
        _require("Gaitweb-Session" in told, f"A tus upload got {status}.")

    def fetch(self, what: str, least_bytes: Callable[[Size], int], size: str) -> None:
        status, _, count = self.ask("GET", self.paths[size][what])
        _require(status == 200 and count >= least_bytes(SIZES[size]), f"The {what} got {status} and {count} bytes.")


def measure() -> list[Figure]:
    weed = shutil.which("weed")
    if not weed or not Path("/proc/self/status").exists():
        sys.exit("This benchmark needs Linux, and `weed` on PATH. Install seaweedfs from conda-forge.")
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        folder = keep_to(Path(scratch) / "data")
        plain = os.environ | {"GAITWEB_WEB_PROCESSES": "1"}
        with Supervisor(folder) as supervisor, Seaweed(weed, Path(scratch)) as seaweed:
            start_postgres(supervisor, durable=False)
            subprocess.run([*GAITWEB, "migrate", "--skip-checks", "--verbosity=0"], env=plain, check=True)
            stores = {"Disk": plain, "S3": plain | seaweed.environment("bench")}
            return [figure for name, environment in stores.items() for figure in _of_store(name, environment)]


def _of_store(name: str, environment: dict[str, str]) -> Iterator[Figure]:
    with _serving(environment) as (web, caller):
        requests: dict[str, Callable[[str], None]] = {"form upload": caller.send_form, "tus upload": caller.send_tus}
        least_bytes: dict[str, Callable[[Size], int]] = {
            "raw download": lambda size: size.megabytes * 10**6,
            "export download": lambda size: size.megabytes * 10**6,
            "strides CSV": lambda size: size.strides * 100,
            "whole signal": lambda size: 10_000,
        }
        requests |= {what: partial(caller.fetch, what, least) for what, least in least_bytes.items()}
        for what, request in requests.items():
            request("small")
            request("small")
            (worker,) = web.children()
            small_mb = _peak_mb(worker)
            request("large")
            ratio = 100 * _peak_mb(worker) / small_mb
            yield Figure(f"{name}, {what}: large in % of small ({small_mb:.0f} MB)", ratio, at_most=MAX_RATIO_PERCENT)
            worker.kill()
            psutil.wait_procs([worker])


@contextmanager
def _serving(environment: dict[str, str]) -> Iterator[tuple[psutil.Process, Caller]]:
    """With no broker and no worker, so that what is uploaded is never read."""
    sizes = {name: tuple(size) for name, size in SIZES.items()}
    furnish = [*GAITWEB, "shell", "--no-imports", "-c", f"import benchmarks.web_memory.rows as r; r.furnish({sizes})"]
    with socket.create_server(("127.0.0.1", 0)) as listener:
        caller = Caller(listener.getsockname()[1], **json.loads(subprocess.check_output(furnish, env=environment)))
        command = [*GAITWEB, "service", "web", f"--bind=fd://{listener.fileno()}"]
        with subprocess.Popen(command, env=environment, pass_fds=[listener.fileno()], stderr=subprocess.DEVNULL) as web:
            try:
                yield psutil.Process(web.pid), caller
            finally:
                web.terminate()


def _content(size: str) -> tuple[int, Iterable[bytes]]:
    """New each time, so that no upload is a repeat."""
    return SIZES[size].megabytes * 10**6, repeat(os.urandom(10**6), SIZES[size].megabytes)


def _peak_mb(process: psutil.Process) -> float:
    (kib,) = re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(kib) * 1024 / 1e6


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise RuntimeError(otherwise)
