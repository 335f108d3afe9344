"""Other databases and folders to restore into, and harm to do to files."""

import hashlib
import secrets
from contextlib import contextmanager
from unittest import mock

import psycopg
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.test import override_settings


@contextmanager
def another_installation(folder):
    """Its database's user owns that database, and is no superuser."""
    name = f"elsewhere_{secrets.token_hex(4)}"
    connection.close()
    with psycopg.connect(settings.TEST_DATABASE_FOLDER.database_url, autocommit=True) as server:
        server.execute(f"CREATE ROLE {name} LOGIN")
        server.execute(f"CREATE DATABASE {name} OWNER {name}")
        try:
            with (
                mock.patch.dict(connection.settings_dict, NAME=name, USER=name),
                override_settings(DATA_DIR=folder, RAW_STORE_DIR=folder / "raw"),
            ):
                yield
        finally:
            connection.close()
            ContentType.objects.clear_cache()
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def key_of(content):
    sha256 = hashlib.sha256(content).hexdigest()
    return f"{sha256[:2]}/{sha256}"


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.chmod(0o600)
    path.write_bytes(content)


def contents(folder):
    return {path.read_bytes() for path in folder.rglob("*") if path.is_file()}
