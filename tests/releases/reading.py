"""How a release's fixture is read, both when it is made and when a later release has restored it."""

import json
from datetime import datetime
from unittest import mock

from django.test import Client

from gaitweb.backup import database

RECORDED = "recorded.json.gz"


def bearer(token):
    return Client(headers={"Authorization": f"Bearer {token}"})


def access_token(form):
    return Client().post("/oauth/token/", form, "application/x-www-form-urlencoded").json()["access_token"]


def at(moment):
    """Ages, alerts and expiries stay as they were on the day that the fixture was made."""
    return mock.patch("django.utils.timezone.now", return_value=datetime.fromisoformat(moment))


def rows():
    query = "SELECT to_jsonb(whole)::text FROM {} whole"
    return {table: list(map(json.loads, database.column(query.format(table)))) for table in database.tables()}


def answer(client, path):
    response = client.get(path)
    assert response.status_code == 200, (path, response.content)
    return response.json()


def differences(recorded, found, where):
    """Where `found` lacks or has changed something. What it has gained is no difference."""
    if isinstance(recorded, dict) and isinstance(found, dict):
        for key, value in recorded.items():
            yield from differences(value, found[key], f"{where}.{key}") if key in found else [f"{where}.{key} is gone"]
    elif isinstance(recorded, list) and isinstance(found, list) and len(recorded) == len(found):
        for index, pair in enumerate(zip(recorded, found, strict=True)):
            yield from differences(*pair, f"{where}[{index}]")
    elif recorded != found:
        yield f"{where} was {recorded!r:.200} and is {found!r:.200}"


def lost_rows(recorded, found):
    """The recorded rows that no row matches in all of the recorded columns."""
    for table, before in recorded.items():
        columns = list(before[0]) if before else []
        now = {json.dumps([row.get(name, "no such column") for name in columns]) for row in found.get(table, ())}
        yield from (f"{table}: {row!r:.300}" for row in before if json.dumps(list(row.values())) not in now)
