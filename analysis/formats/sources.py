"""Turns what the user points at (files, folders, zips) into a flat list of files."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from pathlib import Path

from analysis.errors import RecordingError
from analysis.formats import archives, limits
from analysis.formats.archives import Budget
from analysis.formats.files import HEAD_BYTES, File
from analysis.formats.placements import named_placement
from analysis.formats.private import is_private
from analysis.recording import Placement, require_placement

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class InputFile:
    """A file, under the name that its sender knows it by. Without a placement, that name must give it."""

    path: PathLike
    name: str
    _: KW_ONLY
    placement: str | None = None


Source = PathLike | InputFile | Mapping[str, PathLike] | Sequence[PathLike | InputFile]


def list_files(source: Source, scratch: Path) -> list[File]:
    """What is read of a zip is unpacked into `scratch`, under names of our own. The limits hold for all together."""
    budget = Budget(scratch)
    return [file for given in _inputs(source) for file in _expand(given, budget)]


def _inputs(source: Source) -> list[InputFile]:
    if isinstance(source, Mapping):
        return [InputFile(path, Path(path).name, placement=placement) for placement, path in source.items()]
    items = [source] if isinstance(source, str | os.PathLike | InputFile) else source
    return [item if isinstance(item, InputFile) else InputFile(item, Path(item).name or ".") for item in items]


def _expand(given: InputFile, budget: Budget) -> list[File]:
    path, name = Path(given.path), given.name.replace("\\", "/")
    stated = None if given.placement is None else require_placement(given.placement)
    budget.take(name, members=1)
    search = _Search(name, budget)
    with _opening(name):
        is_folder = path.is_dir()
        if not is_folder and not path.is_file():
            raise RecordingError(f"There is no file or folder {path}. Check the path.", "not_found")
    if not is_folder and is_private(name):
        return []
    files = search.among(search.in_folder(path, name)) if is_folder else search.unpacked(_on_disk(path, name, budget))
    if search.faults and not files:
        raise search.faults[0]
    if not is_folder and len(files) == 1 and not files[0].name.startswith(f"{name}/"):
        return [replace(files[0], placement=stated or named_placement(name))]
    inner = _with_named_placements(files, name)
    if stated and len({file.placement for file in inner} - {None}) > 1:
        message = f"{name} holds several sensors, so it cannot be {stated}. Give it without a placement."
        raise RecordingError(message, "ambiguous_placement")
    if stated or not any(file.placement for file in inner):
        return [replace(file, placement=stated or named_placement(name)) for file in inner]
    return inner


def _with_named_placements(files: list[File], container: str) -> list[File]:
    """A file is named for its placement, or lies in what is. Those named deeper down than others are another walk's."""
    named: dict[File, tuple[int, Placement]] = {}
    for file in files:
        parts = enumerate(file.name.removeprefix(container).split("/"))
        if found := [(depth, placement) for depth, part in parts if (placement := named_placement(part))]:
            named[file] = found[-1]
    top = min((depth for depth, _ in named.values()), default=0)
    return [
        replace(file, placement=named[file][1] if file in named else None, given_itself=False)
        for file in files
        if file not in named or named[file][0] == top
    ]


@contextmanager
def _opening(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"{name} cannot be opened ({error.strerror}). Check the file and its permissions."
        raise RecordingError(message, "unreadable") from error


def _on_disk(path: Path, name: str, budget: Budget) -> File:
    with _opening(name):
        size_bytes = path.stat().st_size

    @cache
    def fetch() -> Path:
        limits.check_bytes(name, size_bytes, limits.MAX_FILE_BYTES)
        budget.take(name, size_bytes=0 if peek().startswith(archives.MARKS) else size_bytes)
        return path

    def peek() -> bytes:
        with _opening(name), path.open("rb") as file:
            return file.read(HEAD_BYTES)

    return File(name, size_bytes, fetch, peek)


def _is_hidden(name: str) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part.strip(".")) for part in name.split("/"))


class _Search:
    """Through one input. A folder or zip that cannot be opened is passed over, unless it is named for a sensor."""

    def __init__(self, name: str, budget: Budget) -> None:
        self._name, self._budget = name, budget
        self._fatal = False
        self.faults: list[RecordingError] = []

    def in_folder(self, folder: Path, name: str, depth: int = 1) -> list[File]:
        """A link to a folder could lead anywhere, and is followed only if it is named for a sensor."""
        if depth > limits.MAX_FOLDER_DEPTH:
            raise _too_deep(name, f"{limits.MAX_FOLDER_DEPTH} folders")
        entries, files = [], []
        with _opening(name), os.scandir(folder) as listing:
            for entry in listing:
                self._budget.take(self._name, members=1)
                entries.append(entry)
        for entry in sorted((entry for entry in entries if not _is_hidden(entry.name)), key=lambda entry: entry.name):
            inner = f"{name}/{entry.name}"
            with self._unless_stray(inner), _opening(inner):
                if entry.is_dir(follow_symlinks=entry.is_symlink() and self._is_named(inner)):
                    files += self.in_folder(Path(entry), inner, depth + 1)
                elif entry.is_file():
                    files.append(_on_disk(Path(entry), inner, self._budget))
                else:
                    entry.stat()  # Fails for a link that leads nowhere.
        return files

    def among(self, found: list[File], zips: int = 0) -> list[File]:
        """With archives unpacked. Those that lie beside or below files named for sensors are not the walk's."""
        found = [file for file in found if not is_private(file.name)]
        named = {file for file in found if self._is_named(file.name)}
        top = min((file.name.count("/") for file in named), default=None)
        files = []
        for file in found:
            is_packed = file.name.lower().endswith((".zip", ".gz"))
            if file not in named and top is not None and file.name.count("/") >= top:
                files += [] if is_packed else [file]
            elif is_packed or (not zips and file.head.startswith(archives.MARKS)):
                with self._unless_stray(file.name):
                    files += self.unpacked(file, zips)
            else:
                files.append(file)
        return files

    def unpacked(self, file: File, zips: int = 0) -> list[File]:
        if file.head.startswith(archives.GZIP_MARK):
            return [archives.gunzipped(file, self._budget)]
        if not file.head.startswith(archives.ZIP_MARKS):
            return [file]
        if zips >= limits.MAX_ZIP_DEPTH:
            raise _too_deep(file.name, f"{limits.MAX_ZIP_DEPTH} zips")
        if (members := archives.zip_members(file, self._budget)) is None:
            return [file]
        return self.among([each for each in members if not _is_hidden(each.name.removeprefix(file.name))], zips + 1)

    def _is_named(self, name: str) -> bool:
        return any(map(named_placement, name.removeprefix(self._name).split("/")))

    @contextmanager
    def _unless_stray(self, name: str) -> Iterator[None]:
        try:
            yield
        except RecordingError as fault:
            if fault.code == "too_large" or self._is_named(name):
                self._fatal = True
            if self._fatal:  # It passes through the folders and zips around it, whatever their names.
                raise
            self.faults.append(fault)


def _too_deep(name: str, limit: str) -> RecordingError:
    return RecordingError(f"{name} lies deeper than the limit of {limit}. Give it by itself.", "too_deep")
