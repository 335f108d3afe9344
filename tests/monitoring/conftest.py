import io
import json
import logging

import pytest

from gaitweb.clinic.models import User
from gaitweb.logs.formats import JsonFormatter
from tests.clinic_fixtures import PASSWORD


@pytest.fixture
def operator(db, raw_store):
    """At no site."""
    user = User(email="operator@example.org", name="Operator", is_operator=True)
    user.set_password(PASSWORD)
    user.save()
    return user


@pytest.fixture
def log():
    """`log()` gives the lines so far, parsed."""
    handler = logging.StreamHandler(stream := io.StringIO())
    handler.setFormatter(JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)
