import io
from types import SimpleNamespace

import pytest
from django.core.management import call_command

from tests.backup.places import another_installation


@pytest.fixture
def raw_store(settings, tmp_path):
    settings.DATA_DIR, settings.RAW_STORE_DIR = tmp_path / "data", tmp_path / "data" / "raw"
    return settings.RAW_STORE_DIR


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "backup"


@pytest.fixture
def elsewhere(tmp_path, django_db_setup, django_db_blocker):
    """`with elsewhere():` this process is another Gaitweb, with a new data folder and a new database."""
    with django_db_blocker.unblock():
        yield lambda: another_installation(tmp_path / "elsewhere")


@pytest.fixture
def command():
    """Runs one in this process, and gives its exit status and output."""

    def run(*arguments):
        output = io.StringIO()
        try:
            call_command(*map(str, arguments), stdout=output)
        except SystemExit as end:
            return SimpleNamespace(status=end.code, output=output.getvalue())
        return SimpleNamespace(status=0, output=output.getvalue())

    return run


@pytest.fixture
def send(upload):
    """Uploads these bytes as a walk, and gives its id."""
    return lambda content, **fields: upload({"left_foot": content}, **fields).json()["id"]
