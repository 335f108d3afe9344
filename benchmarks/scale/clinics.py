"""The two data folders: making them, and serving each with a Postgres and a gunicorn of its own."""

import os
import shutil
import socket
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

from benchmarks.isolation import GAITWEB
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.folder import DataFolder
from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.processes import Service
from gaitweb.embedded.supervisor import Supervisor


@dataclass(frozen=True)
class Clinic:
    folder: DataFolder
    port: int

    def query(self, sql: str, values: Any = None) -> list[Any]:
        with psycopg.connect(self.folder.database_url, autocommit=True) as database:
            cursor = database.execute(sql, values)
            return cursor.fetchall() if cursor.description else []

    def call(self, function: Callable[[], None]) -> str:
        """What it prints in a process that has this clinic's settings."""
        code = f"import {function.__module__} as module; module.{function.__name__}()"
        command = [*GAITWEB, "shell", "--data", str(self.folder.path), "--no-imports", "--command", code]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def make_demo(demo: Path) -> None:
    if (demo / "demo.json").exists():
        return
    print("Filling the demo clinic.", flush=True)
    command = [*GAITWEB, "demo", "--data", str(demo), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            if not any(line.startswith("Gaitweb is running") for line in process.stdout):
                raise StartError(f"The demo clinic could not be filled. See {demo / 'logs'}.")
        finally:
            process.terminate()
            process.communicate()


def make_network(demo: Path, network: Path) -> None:
    """It has its `demo.json` only once it is whole."""
    if (network / "demo.json").exists():
        return
    from django.db import connection

    from benchmarks.scale.network import Size, grow

    print("Multiplying it into a network.", flush=True)
    shutil.rmtree(network, ignore_errors=True)
    shutil.copytree(demo, network, ignore=shutil.ignore_patterns("demo.json", "run"))
    with _migrated(network, durable=False):
        grow(Size())
        connection.close()
    os.sync()
    shutil.copy(demo / "demo.json", network)


@contextmanager
def served(path: Path) -> Iterator[Clinic]:
    with _migrated(path) as supervisor, socket.create_server(("127.0.0.1", 0)) as listener:
        clinic = Clinic(supervisor.folder, listener.getsockname()[1])
        clinic.query("VACUUM ANALYZE")  # As autovacuum would have, in time.
        command = [*GAITWEB, "service", "web", f"--bind=fd://{listener.fileno()}"]
        supervisor.start(Service("web", command, {"GAITWEB_DATA_DIR": str(path)}, (listener.fileno(),)))
        yield clinic


@contextmanager
def _migrated(path: Path, *, durable: bool = True) -> Iterator[Supervisor]:
    with Supervisor(DataFolder(path)) as supervisor:
        start_postgres(supervisor, durable=durable)
        supervisor.run(Service("migrate", [*GAITWEB, "migrate", "--skip-checks"], {"GAITWEB_DATA_DIR": str(path)}))
        yield supervisor
