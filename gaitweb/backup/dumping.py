"""Running pg_dump. Its output is plain SQL, which `loading` reads with no program of Postgres's, into any version."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from django.db import connection
from psycopg.conninfo import make_conninfo

from gaitweb.embedded.binaries import Program
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.postgres import POSTGRES
from gaitweb.results.store import BLOCK_BYTES

OPTIONS = (
    *("--format=plain", "--encoding=UTF8", "--no-password"),
    # None of these would suit another server.
    *("--no-owner", "--no-privileges", "--no-tablespaces", "--no-comments", "--no-security-labels"),
    *("--no-publications", "--no-subscriptions"),
    # A migration that waits for the snapshot's transaction would otherwise hold pg_dump up for ever.
    "--lock-wait-timeout=60s",
)


def server_version() -> int:
    connection.ensure_connection()
    return int(connection.connection.info.server_version) // 10_000


def find_pg_dump(server: int) -> Path:
    """One as new as the server or newer. An installed one comes first, since the packaged one has no TLS."""
    programs = [
        Program("pg_dump", major, POSTGRES.package, POSTGRES.in_package, "", (f"/usr/lib/postgresql/{major}/bin",))
        for major in range(server, max(server, POSTGRES.major_version) + 3)
    ]
    found = next(filter(None, (program.installed() for program in programs)), None)
    if found := found or (programs[0].packaged() if server <= POSTGRES.major_version else None):
        return found
    raise StartError(f"No pg_dump suits Postgres {server}. Install its client programs (postgresql-client-{server}).")


def dump(program: Path, snapshot_id: str, schema: str, into: IO[bytes]) -> None:
    address, environment = _address()
    command = [str(program), *OPTIONS, f"--snapshot={snapshot_id}", f"--schema={schema}", f"--dbname={address}"]
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors, env=environment
        ) as process:
            assert process.stdout
            try:
                shutil.copyfileobj(process.stdout, into, BLOCK_BYTES)
            except BaseException:
                process.kill()
                raise
        if process.returncode:
            errors.seek(0)
            raise StartError(_explained(program, errors.read(2000).decode(errors="replace").strip()))


def _address() -> tuple[str, dict[str, str]]:
    """Anyone on the machine can read a command line, so the password goes in the environment."""
    given = {name: value for name, value in connection.get_connection_params().items() if type(value) in (str, int)}
    environment = dict(os.environ)
    if password := given.pop("password", None):
        environment["PGPASSWORD"] = str(password)
    given.pop("sslpassword", None)
    # Otherwise a pg_dump without TLS would quietly fetch every record in the clear.
    sslmode = given.get("sslmode") or environment.get("PGSSLMODE", "prefer")
    if connection.connection.pgconn.ssl_in_use and sslmode in ("allow", "prefer"):
        given["sslmode"] = "require"
    return make_conninfo(**given), environment


def _explained(program: Path, said: str) -> str:
    if "SSL support is not compiled in" in said:
        client = f"postgresql-client-{server_version()}"
        return f"The database is reached by TLS, which {program} lacks. Install Postgres's client programs ({client})."
    return f"{program} failed, and no new backup was made. It said:\n{said or 'nothing; it may have been killed.'}"
