import gc
import os
import shutil
from contextlib import suppress
from pathlib import Path
from unittest import mock

import pytest
from django.conf import settings
from django.db import OperationalError, connection

from gaitweb.embedded.postgres import start_postgres
from gaitweb.embedded.supervisor import Supervisor

pytest_plugins = ["tests.browser_fixtures", "tests.clinic_fixtures", "tests.s3_fixtures", "tests.stack_fixtures"]


def pytest_collection_finish():
    """Otherwise the collector walks every loaded library and collected test, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_unconfigure():
    shutil.rmtree(settings.TEST_ROOT, ignore_errors=True)


@pytest.fixture(scope="session")
def postgres():
    """The embedded Postgres, started for the first test that needs a database."""
    with Supervisor(settings.TEST_DATABASE_FOLDER) as supervisor:
        start_postgres(supervisor, durable=False)
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres):
    """pytest-django asks for this just before it creates the test database.

    The flush after a test that commits must empty the audit trail too. It does so as only the table's owner can.
    """
    operations = type(connection.ops)
    flush = operations.execute_sql_flush
    lift = "ALTER TABLE clinic_auditevent DISABLE TRIGGER append_only"
    restore = "ALTER TABLE clinic_auditevent ENABLE ALWAYS TRIGGER append_only"

    def patiently(self, sql):
        """It can deadlock with a round of a real scheduler."""
        for _ in range(3):
            with suppress(OperationalError):
                return flush(self, [lift, *sql, restore])
        return flush(self, [lift, *sql, restore])

    with mock.patch.object(operations, "execute_sql_flush", patiently):
        yield


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public recordings and clinical figures that GAITWEB_REFERENCE_DATA names."""
    folder = os.environ.get("GAITWEB_REFERENCE_DATA")
    if not folder:
        pytest.skip("GAITWEB_REFERENCE_DATA is not set, so there are no real recordings to test with")
    if not (Path(folder) / "data").is_dir():
        pytest.fail(f"GAITWEB_REFERENCE_DATA names {folder}, which holds no data folder")
    return Path(folder).resolve()
