"""Where finished exports lie: in the store, which web processes and workers share. Each name begins with its id."""

import os
from contextlib import suppress
from uuid import UUID

from gaitweb.results import store


def key_of(export_id: UUID | str) -> str:
    return f"exports/{export_id}.zip"


def remove(export_id: UUID | str) -> None:
    """This cuts off a download that is under way. From a bucket, that ends when it asks for its next range."""
    if path := store.current().local_path(key_of(export_id)):
        with suppress(FileNotFoundError):
            path.chmod(0o600)
            os.truncate(path, 0)
    store.current().delete(key_of(export_id))
    store.clear_scratch()


def stored_ids() -> set[str]:
    return {name.partition(".")[0] for name in store.current().names("exports")}
