"""`python -m tests.releases.make` makes this release's fixture anew: a backup, and a record of what is in it.

Run it just before a release, and never for a version that has been released.
"""

import gzip
import json
import logging
import os
import re
import shutil
import socket
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import get_args
from unittest import mock

import django

HERE = Path(__file__).resolve().parent
MAX_BYTES = 1_500_000
SECRET_KEY = "the key of a test fixture, which guards nothing"

# Libraries bring these, and nothing in Gaitweb writes to them.
UNUSED_TABLES = {
    *("auth_group", "auth_group_permissions"),
    *(f"oauth2_provider_{name}" for name in ("grant", "refreshtoken", "idtoken", "devicegrant")),
}


def main():
    with tempfile.TemporaryDirectory() as name:
        data, made = Path(name) / "data", Path(name) / "made"
        _set_up(data)
        from django.core.management import call_command

        from gaitweb.backup import database, saving

        with database.reached(alone=True), mock.patch("socket.gethostname", return_value="worker"):
            call_command("migrate", verbosity=0)
            recorded = _record()
            saving.back_up(made / "backup")
        from tests.releases.reading import RECORDED

        (made / RECORDED).write_bytes(gzip.compress(json.dumps(recorded).encode(), mtime=0))
        size_bytes = _check_fit_to_commit(made, name)
        target = HERE / version("gaitweb")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(made, target, copy_function=shutil.copyfile)
    print(f"Wrote {target}: {size_bytes:,} bytes, {len(recorded['rows'])} tables, {len(recorded['answers'])} answers.")


def _set_up(data):
    """The product's own settings, with its real password hasher, and nothing of the caller's."""
    for name in [name for name in os.environ if re.match(r"GAITWEB_|(DATABASE|REDIS|EMAIL)_URL$", name)]:
        del os.environ[name]
    data.mkdir(mode=0o700)
    (data / "secret_key").write_text(SECRET_KEY)
    os.environ.update(
        DJANGO_SETTINGS_MODULE="gaitweb.settings",
        GAITWEB_DATA_DIR=str(data),
        GAITWEB_URL="https://gait.example.org",
        GAITWEB_ALLOWED_HOSTS="testserver",
    )
    django.setup()
    logging.disable(logging.WARNING)  # There is no broker, and each request would have its line.


def _record():
    from django.utils import timezone

    from analysis.report import Setup
    from gaitweb.results.models import Analysis
    from tests.releases import clinic, reading

    keys = clinic.found()
    made_at = timezone.now().isoformat()
    with reading.at(made_at):
        client = reading.bearer(keys["access_token"])
        answers = {path: reading.answer(client, path) for path in _paths()}
    for each in answers.values():
        each.pop("next", None)  # A cursor's form may change.
    clinic.leave_unsettled()
    rows = reading.rows()
    if empty := sorted({table for table in rows if not rows[table]} - UNUSED_TABLES):
        sys.exit(f"These tables have no row: {', '.join(empty)}. Give each one in tests/releases/clinic.py.")
    if lacking := set(get_args(Setup)) - set(Analysis.objects.values_list("setup", flat=True)):
        sys.exit(f"No walk has the set-up {', '.join(lacking)}. Add one in tests/releases/clinic.py.")
    return {"made_at": made_at, "keys": keys, "rows": rows, "answers": answers}


def _paths():
    """All that the REST API says of each patient and each analysed walk."""
    from django.urls import get_resolver

    from gaitweb.clinic.models import Patient
    from gaitweb.results.models import Session

    ids = {"patients": Patient.objects.all(), "sessions": Session.objects.exclude(analysis=None)}
    yield from (f"/api/v1/{name}/" for name in ("patients", "sessions", "findings", "alerts"))
    for route in sorted(_routes(get_resolver().url_patterns)):
        if found := re.fullmatch(r"api/v1/(patients|sessions)/<uuid:id>/([\w-]+/)?", route):
            yield from (f"/{route.replace('<uuid:id>', str(row.pk))}" for row in ids[found[1]])


def _routes(patterns, prefix=""):
    for each in patterns:
        route = f"{prefix}{each.pattern}"
        yield from _routes(each.url_patterns, route) if hasattr(each, "url_patterns") else [route]


def _check_fit_to_commit(made, scratch):
    files = [path for path in made.rglob("*") if path.is_file()]
    ours = [scratch, str(HERE.parent.parent), sys.prefix, f"{Path.home()}/", f"{socket.gethostname()}:"]
    for path in files:
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        if named := [each for each in ours if each.encode() in content]:
            sys.exit(f"{path.name} names {named[0]}, which is of this machine.")
    if (size_bytes := sum(path.stat().st_size for path in files)) > MAX_BYTES:
        sys.exit(f"The fixture has {size_bytes:,} bytes, and may have {MAX_BYTES:,}. Shorten its walks.")
    return size_bytes


if __name__ == "__main__":
    main()
