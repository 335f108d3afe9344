"""Reads a walk's stored files with the answers that were given for it.

Answers are the fields of `analysis.ReadOptions` as JSON holds them, and `placements`: for each sensor's name within
the walk, where it was worn, or nothing to leave it out.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import analysis
from analysis.formats.counts import CountCalibration
from analysis.formats.options import CHOICES
from gaitweb.results import store
from gaitweb.results.reports import storable
from uploads.answers.sensors import Sensor, name_of, sensors_of

if TYPE_CHECKING:
    from analysis.formats.stream import Stream

Files = Sequence[Mapping[str, str]]  # as an analysis's inputs list them
Answers = Mapping[str, Any]

MAX_SENSORS = 64
MAX_CHOICES = 500
_ANY_RATE_HZ = 100.0


@dataclass(frozen=True)
class Survey:
    """What the files hold. Where `unanswered` names options, stand-ins were used, and the samples are wrong."""

    streams: list["Stream"]
    unanswered: list[str]
    trials: list[str]
    sensors: list[Sensor]


def survey(files: Files, answers: Answers) -> Survey:
    """It looks past a missing rate, unit or sign, so that a form can ask everything at once."""
    stand_ins: dict[str, Any] = {}
    refusals: list[analysis.RecordingError] = []
    while True:
        try:
            streams = _find(files, {**answers, **stand_ins})
            break
        except analysis.RecordingError as error:
            refusals.append(error)
            if error.needs not in (*CHOICES, "rate_hz", "trial") or error.needs in {**answers, **stand_ins}:
                raise refusals[0] from None
            stand_ins[str(error.needs)] = error.choices[0] if error.choices else _ANY_RATE_HZ
    offered = [choice for error in refusals if error.needs == "trial" for choice in error.choices]
    trials = offered or list(dict.fromkeys(stream.trial for stream in streams if stream.trial))
    trial = answers["trial"] if answers.get("trial") in trials else next(iter(trials), None)
    of_trial = [stream for stream in streams if stream.trial in (None, trial)][:MAX_SENSORS]
    return Survey(streams, list(stand_ins), storable(trials[:MAX_CHOICES]), sensors_of(of_trial))


def as_placed(found: Survey, answers: Answers) -> list[Sensor]:
    # Here and not above: the web process imports this module, and should not carry the readers.
    from analysis.formats.reading import chosen_streams

    try:
        used = chosen_streams(_placed(found.streams, answers), _options(answers))
    except analysis.RecordingError:
        used = found.streams
    placements = {name_of(stream): stream.placement for stream in used}
    return [replace(sensor, placement=placements.get(sensor.name, "")) for sensor in found.sensors]


def read(files: Files, answers: Answers, found: Survey | None = None) -> analysis.Recording:
    """A survey of the same files saves reading them twice, and is used up."""
    from analysis.formats.reading import recording_of

    streams = found.streams if found and not found.unanswered else _find(files, answers)
    return recording_of(_placed(streams, answers), _options(answers))


def _find(files: Files, answers: Answers) -> list["Stream"]:
    from analysis.formats.reading import find_streams

    with ExitStack() as copies:
        paths = [copies.enter_context(store.local_copy(file["sha256"])) for file in files]
        inputs = [
            analysis.InputFile(at, f["name"], placement=f["placement"] or None)
            for at, f in zip(paths, files, strict=True)
        ]
        return _named_apart(find_streams(inputs, _options(answers)))


def _named_apart(streams: list["Stream"]) -> list["Stream"]:
    """Files that are sent in different fields may have one name."""
    seen: Counter[tuple[str, str | None]] = Counter()
    named = []
    for stream in streams:
        seen[same := (name_of(stream), stream.trial)] += 1
        named.append(replace(stream, name=f"{stream.name} ({seen[same]})") if seen[same] > 1 else stream)
    return named


def _placed(streams: list["Stream"], answers: Answers) -> list["Stream"]:
    said = answers.get("placements", {})
    placed = [replace(each, placement=said.get(name_of(each), each.placement)) for each in streams]
    if kept := [stream for stream in placed if said.get(name_of(stream)) != ""]:
        return kept
    message = "Every sensor of this recording is left out. Say where at least one was worn."
    raise analysis.RecordingError(message, "unknown_placement", "placement")


def _options(answers: Answers) -> "analysis.ReadOptions":
    options = {name: value for name, value in answers.items() if name != "placements"}
    options["calibration"] = {
        place: CountCalibration(**entry) for place, entry in answers.get("calibration", {}).items()
    }
    return analysis.ReadOptions(**options)
