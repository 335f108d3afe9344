"""From a walk's stored files, and all that was said of it, to its report. Nothing is written here."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

import analysis
from gaitweb.care import calibration
from gaitweb.clinic.models import Patient
from gaitweb.clinic.queries import built_once
from gaitweb.results.models import Exclusion, RawFile, Session
from gaitweb.results.stretches import OPPOSITE, fingerprints, stretches_for, with_origin
from uploads.answers import memory, stored
from uploads.answers.sensors import Sensor
from uploads.recording_time import from_file_clock


@dataclass(frozen=True)
class Measured:
    report: analysis.Report
    inputs: dict[str, Any]  # as `Analysis.inputs` holds them
    recalled: memory.Recalled
    sensors: list[Sensor]
    file_time: datetime | None  # where the file's own clock is to count


def measure(session: Session, on_contents: Callable[[dict[str, Any]], object] = lambda contents: None) -> Measured:
    """Raises `analysis.RecordingError`. `on_contents` is given `Session.contents` as soon as they are known."""
    files = [{"sha256": file.sha256, "name": file.name, "placement": file.placement} for file in _files(session.pk)]
    exclusions = list(with_origin(session.exclusions.filter(undone_at=None))) if _exclusions(session.pk) else []
    found = stored.survey(files, session.reading_options)
    recalled = memory.recall(session, found)
    answers = recalled.under(session.reading_options)
    placed = stored.as_placed(found, answers)
    on_contents({"sensors": [asdict(sensor) for sensor in placed], "trials": found.trials})
    recording = read_stored(files, answers, found, feet_swapped=session.feet_swapped)
    del found  # it holds the arrays of unused sensors and trials too
    sensors = fingerprints(recording)
    exclude = [stretch for exclusion in exclusions for stretch in stretches_for(exclusion, sensors)]
    file_time = from_file_clock(session, recording.started_at)
    options = options_for(session, file_time)
    report = analysis.analyze(recording, exclude=exclude, cues=[analysis.Cue(**cue) for cue in session.cues], **options)
    inputs = {
        "files": files,
        "reading_options": answers,
        "feet_swapped": session.feet_swapped,
        "sensors": sensors,
        "exclude": [asdict(stretch) for stretch in exclude],
        "exclusions": [str(exclusion.pk) for exclusion in exclusions],
        "cues": session.cues,
        **options,
    }
    report = replace(report, warnings=(*report.warnings, *recalled.notices()))
    return Measured(report, inputs, recalled, placed, file_time)


def read_stored(
    files: stored.Files, answers: stored.Answers, found: stored.Survey | None = None, *, feet_swapped: bool
) -> analysis.Recording:
    recording = stored.read(files, answers, found)
    return with_feet_swapped(recording) if feet_swapped else recording


def options_for(session: Session, file_time: datetime | None) -> dict[str, Any]:
    """What the analysis is told of the walk and the person."""
    patient = session.patient
    return {
        "protocol": session.protocol,
        **scale_of(patient),
        "age_years": patient.age_on((file_time or session.recorded_at).astimezone(patient.zone).date()),
        "sex": patient.sex if patient.sex in (Patient.Sex.FEMALE, Patient.Sex.MALE) else None,
    }


def scale_of(patient: Patient) -> dict[str, float | None]:
    """What lengths from the lower back rest on, by the names that the analysis takes."""
    in_force = calibration.in_force(patient)
    measures = {name: getattr(patient, name) for name in calibration.BODY_MEASURES}
    return measures | {"step_length_factor": in_force.factor if in_force else None}


def with_feet_swapped(recording: analysis.Recording) -> analysis.Recording:
    """For sensors that were worn on the wrong side. Shanks and thighs go with their feet."""
    signals = {OPPOSITE.get(placement, placement): signal for placement, signal in recording.signals.items()}
    return replace(recording, signals=dict(sorted(signals.items())))


@built_once
def _files(session_id: UUID) -> QuerySet[RawFile]:
    return RawFile.objects.filter(session=session_id)


@built_once
def _exclusions(session_id: UUID) -> QuerySet[Exclusion]:
    return Exclusion.objects.filter(session=session_id)
