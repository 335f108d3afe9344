"""The script itself, from the embedded Postgres and a disk to Debian's older Postgres and a bucket."""

import json
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from gaitweb.backup.manifest import release
from gaitweb.embedded.postgres import ENVIRONMENT, choose_identity
from tests.backup.places import contents
from tests.programs import free_ports, program
from tests.stack_fixtures import GAITWEB, PATIENCE_S, users_environment, wait_until

FIXTURE = Path(__file__).parent.parent / "releases" / release() / "backup"


@pytest.fixture
def postgres_15(tmp_path):
    """The address of an empty database, for its owner, who has a password and is no superuser."""
    server = Path(program("postgres", "postgresql-15", ["/usr/lib/postgresql/15/bin"]))
    identity, folder, (port,) = choose_identity(), tmp_path / "external", free_ports(1)
    folder.mkdir(mode=0o700)
    identity.own(folder)
    quiet = {"env": ENVIRONMENT | {"PATH": "/usr/bin:/bin"}, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    initdb = [server.with_name("initdb"), folder, "--username=admin", "--encoding=UTF8", "--no-sync"]
    subprocess.run([*identity.prefix, *initdb], check=True, **quiet)
    (folder / "pg_hba.conf").write_text("host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n")

    def connected():
        try:
            return psycopg.connect(f"postgresql://admin@127.0.0.1:{port}/postgres", autocommit=True)
        except psycopg.OperationalError:
            return None

    options = ["-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
    with subprocess.Popen([*identity.prefix, server, *options], **quiet) as process:
        try:
            with closing(wait_until(connected, "Postgres answers")) as admin:
                admin.execute("CREATE ROLE gaitweb LOGIN PASSWORD 'p@ss word'")
                admin.execute("CREATE DATABASE gaitweb OWNER gaitweb")
            yield f"postgresql://gaitweb:p%40ss%20word@127.0.0.1:{port}/gaitweb"
        finally:
            process.terminate()


@pytest.mark.slow
def test_a_clinic_moves_from_the_embedded_services_to_external_ones(tmp_path, postgres_15, seaweed):
    def gaitweb(*arguments, **environment):
        command, given = [*GAITWEB, *map(str, arguments)], users_environment(**environment)
        done = subprocess.run(command, cwd=tmp_path, env=given, capture_output=True, text=True, timeout=PATIENCE_S)
        assert done.returncode == 0, done.stdout + done.stderr

    external = {"DATABASE_URL": postgres_15, **seaweed.environment("moved/")}
    gaitweb("restore", FIXTURE, "--data", "old")
    gaitweb("backup", "before", "--data", "old")
    gaitweb("restore", "before", "--data", "new", **external)
    gaitweb("backup", "after", "--data", "new", **external)

    before, after = (json.loads((tmp_path / name / "manifest.json").read_text()) for name in ("before", "after"))
    assert (before["postgres"], after["postgres"]) == (18, 15)
    assert (after["rows"], after["secret_key_mark"]) == (before["rows"], before["secret_key_mark"])
    assert contents(tmp_path / "after" / "raw") == contents(FIXTURE / "raw") != set()
    assert not (tmp_path / "new" / "raw").exists()
