from dataclasses import replace

import psycopg
import pytest

from gaitweb.embedded.broker import VALKEY, broker_answers, start_broker
from gaitweb.embedded.errors import StartError
from gaitweb.embedded.postgres import POSTGRES, start_postgres
from gaitweb.embedded.supervisor import Supervisor


def install(folder, version):
    folder.mkdir()
    (folder / "postgres").write_text(f"#!/bin/sh\necho 'postgres (PostgreSQL) {version}'\n")
    (folder / "postgres").chmod(0o755)
    return folder / "postgres"


def test_an_installed_build_is_taken_only_if_it_can_read_the_data_folder(tmp_path, monkeypatch):
    older, right = install(tmp_path / "a", "15.18 (Debian 15.18-0)"), install(tmp_path / "b", "18.6")
    monkeypatch.setenv("PATH", f"{older.parent}:{right.parent}")
    assert POSTGRES.find() == right

    monkeypatch.setenv("PATH", str(older.parent))
    with pytest.raises(StartError, match="DATABASE_URL"):
        replace(POSTGRES, package="no_such_package", off_path=()).find()


def test_a_data_folder_opens_with_the_packaged_servers_when_the_installed_ones_are_gone(folder, monkeypatch):
    with Supervisor(folder) as supervisor:
        start_postgres(supervisor, durable=False)
        start_broker(supervisor)
        with psycopg.connect(folder.database_url) as database:
            database.execute("CREATE TABLE kept AS SELECT 42")
    monkeypatch.setattr(type(VALKEY), "installed", lambda _: None)
    with Supervisor(folder) as supervisor:
        start_postgres(supervisor, durable=False)
        start_broker(supervisor)
        with psycopg.connect(folder.database_url) as database:
            assert database.execute("SELECT * FROM kept").fetchall() == [(42,)]
        assert broker_answers(folder.broker_url)
