"""Reads the files of one walk into a recording."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from analysis.errors import RecordingError
from analysis.formats import limits, plain
from analysis.formats.files import File
from analysis.formats.generic.layout import holds_summaries
from analysis.formats.merging import signal_of
from analysis.formats.options import ReadOptions, ask
from analysis.formats.physics import usual_step
from analysis.formats.placements import is_about_a_walk, named_placement
from analysis.formats.readers import READERS
from analysis.formats.sources import Source, list_files
from analysis.formats.stream import Reader, Stream
from analysis.formats.table import MAX_COLUMNS, is_too_wide
from analysis.formats.units import in_standard_units
from analysis.formats.wrapping import on_one_clock
from analysis.recording import PLACEMENTS, Placement, Recording

# A clock within these years counts from 1970; one outside them counts from some moment of its own.
_CALENDAR_S = (datetime(2010, 1, 1, tzinfo=UTC).timestamp(), datetime(2100, 1, 1, tzinfo=UTC).timestamp())


def read(source: Source, *, options: ReadOptions | None = None) -> Recording:
    """Read a file, folder or zip, a list of them, or a mapping from placements to files.

    Files that hold no signal and are not named for a sensor are ignored. Raises `RecordingError`.
    """
    options = options or ReadOptions()
    return recording_of(find_streams(source, options), options)


def recording_of(found: list[Stream], options: ReadOptions) -> Recording:
    """The second half of `read`. The streams' arrays are used up."""
    placed = _by_placement(_settled(found, options))
    streams = {placement: placed[placement] for placement in PLACEMENTS if placement in placed}
    merged = {placement: signal_of(stream) for placement, stream in streams.items()}
    return Recording(
        {placement: signal for placement, (signal, _) in merged.items()},
        started_at=min(filter(None, map(started_at, streams.values())), default=None),
        warnings=tuple(
            dict.fromkeys(each for at, stream in streams.items() for each in (*stream.notices, *merged[at][1]))
        ),
    )


def read_streams(source: Source, options: ReadOptions | None = None) -> list[Stream]:
    """Each chosen sensor in m/s^2 and deg/s with the usual sign, whether or not its placement is known."""
    options = options or ReadOptions()
    return _settled(find_streams(source, options), options)


def find_streams(source: Source, options: ReadOptions) -> list[Stream]:
    """The first half of `read`: every sensor and trial, in the units of its files."""
    with TemporaryDirectory(prefix="gaitweb-") as scratch:
        streams = _read_files(list_files(source, Path(scratch)), options)
    for stream in streams:
        if len(stream.acc.time_s) == 0:
            raise RecordingError(f"{stream.name} has a header and no samples. Record the walk again.", "empty")
        limits.check_sensor_samples(stream.name, len(stream.acc.time_s))
        # Not its last time less its first: a stray stamp or a clock that was set is mended later.
        limits.check_duration(stream.name, len(stream.acc.time_s) * usual_step(stream.acc.time_s))
    return on_one_clock(streams)


def _settled(streams: list[Stream], options: ReadOptions) -> list[Stream]:
    return [in_standard_units(stream, options) for stream in chosen_streams(streams, options)]


def _read_files(files: Sequence[File], options: ReadOptions) -> list[Stream]:
    # Beside files that are named for their sensors, the others in a folder or zip are not the walk's.
    any_named = any(file.placement and not file.given_itself for file in files)
    wanted = [file for file in files if file.placement or file.given_itself or not any_named]
    if any(file.placement for file in wanted):
        wanted = [file for file in wanted if file.placement or not is_about_a_walk(file.name)]
    groups: dict[tuple[Reader, str, Placement | None], list[File]] = defaultdict(list)
    for file in wanted:
        if reader := next((reader for reader in READERS if reader.sniff(file)), None):
            groups[reader, file.folder, file.placement].append(file)
            limits.check_recordings(file.name.partition("/")[0], len(groups))
    taken = {file for group in groups.values() for file in group}
    left = [file for file in files if file not in taken]
    streams: list[Stream] = []
    read_for: set[Placement | None] = set()
    empty: list[File] = []
    for (reader, folder, placement), group in groups.items():
        beside = [file for file in left if file.name.startswith(folder) and file.placement in (placement, None)]
        found = reader.read(group, beside, options)
        count = len(_distinct(found, "label"))
        streams += [replace(each, placement=_placement(each, placement, count, options)) for each in found]
        limits.check_samples(folder or group[0].name, sum(len(each.acc.time_s) for each in streams))
        read_for |= {placement} if found else set()
        empty += [] if found else group
    _refuse_unread([*empty, *left], read_for)
    return streams


def _placement(stream: Stream, of_its_files: Placement | None, count: int, options: ReadOptions) -> Placement | None:
    """A file's placement is not that of each of several sensors in it, until one is chosen."""
    own = stream.placement or named_placement(stream.label or "")
    return (of_its_files or own) if count <= 1 or not stream.label or len(options.sensor) == 1 else own


def _refuse_unread(left: Sequence[File], read: set[Placement | None]) -> None:
    for file in left:
        meant = file.given_itself or file.name.lower().endswith((".csv", ".tsv", ".xls", ".xlsx"))
        if meant and (not read or (file.placement and file.placement not in read)):
            raise _unknown_format(file)
    if not read:
        raise RecordingError(
            "No sensor's file was found. Give an app's or a sensor's export, or files such as left_foot.csv.",
            "no_signals",
        )


def _unknown_format(file: File) -> RecordingError:
    if file.size_bytes == 0:
        return RecordingError(f"{file.name} is empty. Copy it from the sensor again.", "empty")
    if is_too_wide(file):
        return limits.too_large(
            file.name, f"{MAX_COLUMNS} columns", "Export only times, acceleration and angular rates."
        )
    if holds_summaries(file):
        message = f"{file.name} holds summaries, such as means or step counts. Export the sensor's raw samples."
        return RecordingError(message, "summaries")
    return RecordingError(
        f"{file.name} is not a table of sensor samples that Gaitweb knows. "
        f"Save it as CSV with this header: {plain.HEADER}",
        "unknown_format",
    )


def chosen_streams(streams: list[Stream], options: ReadOptions) -> list[Stream]:
    if options.trial and (trials := _distinct(streams, "trial")):
        trial = _meant(options.trial, trials, "trial")
        streams = [stream for stream in streams if stream.trial in (None, trial)]
    if not options.sensor or not (labels := _distinct(streams, "label")):
        return streams
    chosen = {_meant(name, labels, "sensor"): place for name, place in options.chosen_sensors().items()}
    return [
        replace(stream, placement=chosen.get(stream.label or "") or stream.placement)
        for stream in streams
        if stream.label is None or stream.label in chosen
    ]


def _distinct(streams: Sequence[Stream], field: str) -> list[str]:
    return list(dict.fromkeys(name for stream in streams if (name := getattr(stream, field))))


def _meant(text: str, names: Sequence[str], option: str) -> str:
    """The name itself in any case, or else the only one that has it as a part."""
    same = [name for name in names if name.casefold() == text.casefold()]
    same = same or [name for name in names if _bare(name) == _bare(text)]
    # "Trial1" is no part of "Trial12".
    part = re.compile(rf"(?<!\d(?=\d)){re.escape(text.casefold())}(?!(?<=\d)\d)")
    found = same or [name for name in names if part.search(name.casefold())]
    if len(found) != 1:
        raise ask(option, f"{text!r} does not name one {option} of the recording.", names)
    return found[0]


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _by_placement(streams: list[Stream]) -> dict[Placement, Stream]:
    if len(trials := _distinct(streams, "trial")) > 1:
        raise ask("trial", f"{streams[0].name} holds several trials, and one is needed.", trials)
    placed: dict[Placement, Stream] = {}
    for stream in streams:
        labels = _distinct([each for each in streams if each.name == stream.name], "label")
        if stream.placement in placed and placed[stream.placement].label in set(labels) - {stream.label}:
            raise ask("sensor", f"{stream.name} holds several sensors for {stream.placement}. Choose one.", labels)
        if stream.placement in placed:
            raise RecordingError(
                f"{placed[stream.placement].name} and {stream.name} are both {stream.placement}. "
                "Give one walk at a time, with one recording of each sensor.",
                "repeated_placement",
            )
        if stream.placement:
            placed[stream.placement] = stream
        elif len(labels) > 1:
            problem = f"{stream.name} holds several sensors. Say which was worn where, as lower_back=NAME."
            raise ask("sensor", problem, labels)
        else:
            raise RecordingError(
                f"{stream.name} does not say where its sensor was worn. Name it for its placement, such as "
                "left_foot.csv or lower_back.csv, send it in the field of that name, or give it as left_foot=FILE.",
                "unknown_placement",
                "placement",
                PLACEMENTS,
            )
    return placed


def started_at(stream: Stream) -> datetime | None:
    first_s = float(stream.acc.time_s[0])
    return stream.started_at or (
        datetime.fromtimestamp(first_s, UTC) if _CALENDAR_S[0] < first_s < _CALENDAR_S[1] else None
    )
