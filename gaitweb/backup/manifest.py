"""What a backup says of itself. Every later release has to read every format."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, fields
from importlib.metadata import version
from typing import Any

from django.utils.crypto import salted_hmac

from gaitweb.embedded.errors import StartError

FORMAT = 1


@dataclass(frozen=True)
class Manifest:
    format: int
    release: str
    taken_at: str
    snapshot: str  # the folder with the dump and the list of files
    sha256: dict[str, str]  # of each file in that folder
    postgres: int
    schema: str
    migrations: list[str]
    rows: dict[str, int]
    last_audited: tuple[int, str] | None  # the id and time of a row by which this database is known again
    secret_key_mark: str
    files: int
    files_bytes: int
    files_not_saved: int

    def to_json(self) -> str:
        return json.dumps({**asdict(self), "checksum": _checksum(asdict(self))}, indent=1) + "\n"

    @classmethod
    def from_json(cls, text: bytes) -> "Manifest":
        """Raises `ValueError` if it is damaged."""
        said = json.loads(text)
        if not isinstance(said, dict) or not isinstance(said.get("format"), int):
            raise ValueError("It names no format.")
        if said["format"] > FORMAT:
            raise newer_release(said.get("release"))
        if said.pop("checksum", None) != _checksum(said) or not said.keys() >= {each.name for each in fields(cls)}:
            raise ValueError("It does not have its checksum.")
        return cls(**{each.name: said[each.name] for each in fields(cls)})


def release() -> str:
    return version("gaitweb")


def numbers(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)[:3]))


def newer_release(made_by: object) -> StartError:
    return StartError(
        f"This backup was made by a newer Gaitweb ({made_by}) than this one ({release()}). "
        "Install that release or a later one, and run this again."
    )


def mark_of(secret_key: str) -> str:
    """Tells one key from another, and gives neither away."""
    return salted_hmac("gaitweb.backup", "secret key", secret_key, algorithm="sha256").hexdigest()[:16]


def _checksum(said: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()
