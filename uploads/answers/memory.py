"""What a dock remembers of its sensors, and which of it holds for a walk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

import numpy as np
from django.db.models import F, QuerySet

from analysis.formats.counts import CountCalibration
from analysis.recording import Notice, in_words
from gaitweb.clinic.models import Device
from gaitweb.clinic.queries import built_once
from gaitweb.results.models import DockSensor, Session
from uploads.answers import stored
from uploads.answers.sensors import Sensor, name_of
from uploads.answers.stored import Answers, Survey

# In words. A trial is never remembered: it is one walk's.
OPTIONS = {
    "rate_hz": "samples a second",
    "time_unit": "unit of time",
    "acc_unit": "unit of acceleration",
    "gyr_unit": "unit of angular rate",
    "acc_sign": "sign of acceleration",
}
# These must not overrule the clock of a file that has one.
_ONLY_WHEN_ASKED = ("rate_hz", "time_unit")


@dataclass
class Recalled:
    """As `Session.recalled` holds it. `sources` are the walks and the calibrations that the answers came from."""

    answers: dict[str, Any] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)

    def under(self, own: Answers) -> dict[str, Any]:
        """What was said of the walk itself comes first."""
        merged = {**self.answers, **own}
        for name in {"placements", "calibration"} & self.answers.keys() & own.keys():
            merged[name] = self.answers[name] | own[name]
        return merged

    def notices(self) -> tuple[Notice, ...]:
        said = [f"{name} as {in_words(at) if at else 'left out'}" for name, at in self._each("placements")]
        said += options_in_words(self.answers)
        said += [f"the calibration of the {in_words(at)}'s sensor" for at, _ in self._each("calibration")]
        message = f"Read with what its dock remembers: {'; '.join(said)}. If that has changed, correct this walk."
        return (Notice("remembered_answers", message),) if said else ()

    def _each(self, name: str) -> list[tuple[Any, Any]]:
        return list(self.answers.get(name, {}).items())


def options_in_words(answers: Answers) -> list[str]:
    shown = {name: f"{value:g}" if isinstance(value, float) else value for name, value in answers.items()}
    return [f"{words}: {shown[name]}" for name, words in OPTIONS.items() if name in answers]


def dock_of(session: Session) -> Device | None:
    docks = session.senders.filter(kind=Device.Kind.DOCK, site=session.patient.site_id)
    return docks.order_by(F("revoked_at").desc(nulls_first=True), "created_at").first()


def recall(session: Session, found: Survey) -> Recalled:
    """A walk that was read once keeps what it was read with: its sensors may have been moved since."""
    if session.recalled is not None:
        return Recalled(**session.recalled)
    own, recalled = session.reading_options, Recalled()
    rows = _known_to_senders(session.pk)
    dock = dock_of(session) if rows else None
    if dock is None or not (known := {row.key: row for row in rows if row.dock_id == dock.pk}):
        return recalled
    for sensor in stored.as_placed(found, own):
        if sensor.placement is None and (row := known.get(sensor.key or "")) and row.placement is not None:
            recalled.answers.setdefault("placements", {})[sensor.name] = row.placement
            recalled.sources.append(str(row.walk_id))
    used = [sensor for sensor in stored.as_placed(found, recalled.under(own)) if sensor.placement != ""]
    _recall_options(recalled, used, known, [name for name in OPTIONS if _is_open(name, own, found)])
    _recall_calibrations(recalled, used, known, found, own)
    return recalled


@built_once
def _known_to_senders(session_id: UUID) -> QuerySet[DockSensor]:
    return DockSensor.objects.filter(dock__sessions=session_id)


def _is_open(option: str, own: Answers, found: Survey) -> bool:
    return option not in own and (option in found.unanswered or option not in _ONLY_WHEN_ASKED)


def _recall_options(recalled: Recalled, used: list[Sensor], known: Mapping[str, DockSensor], names: list[str]) -> None:
    """An option holds for all of a walk's sensors, so it has to be remembered of each."""
    rows = [row for sensor in used if (row := known.get(sensor.key or "")) and row.layout == sensor.layout]
    for name in names if len(rows) == len(used) else ():
        if len(values := {row.options.get(name) for row in rows}) == 1 and None not in values:
            recalled.answers[name] = values.pop()
            recalled.sources += [str(row.walk_id) for row in rows]


def _recall_calibrations(
    recalled: Recalled, used: list[Sensor], known: Mapping[str, DockSensor], found: Survey, own: Answers
) -> None:
    streams = {name_of(stream): stream for stream in found.streams}
    for sensor in used:
        rows = (known.get(key or "") for key in (sensor.key, sensor.stated or sensor.placement))
        row = next((row for row in rows if row and row.calibration), None)
        if row is None or not sensor.placement or sensor.placement in own.get("calibration", {}):
            continue
        acc = streams[sensor.name].acc
        if acc.unit == "counts" or _is_in_counts(acc.values, acc.unit, CountCalibration(**row.calibration)):
            recalled.answers.setdefault("calibration", {})[sensor.placement] = row.calibration
            recalled.sources.append(calibration_source(row))


def _is_in_counts(values: np.ndarray, unit: str | None, calibration: CountCalibration) -> bool:
    """A dock may send other files too. Only those that show gravity with the calibration, and not without, take it."""
    from analysis.formats.physics import SAMPLES_JUDGED, median_size
    from analysis.formats.units import FACTORS, PLAUSIBLE_M_S2

    low, high = PLAUSIBLE_M_S2
    some = values[:: len(values) // SAMPLES_JUDGED + 1]
    as_declared = median_size(some) * FACTORS[unit] if unit else 0
    return low <= median_size(calibration.acc_m_s2(some)) <= high and not low <= as_declared <= high


def calibration_source(row: DockSensor) -> str:
    return f"calibration {row.pk}"


def row_for(dock: Device, key: str, title: str) -> DockSensor:
    return DockSensor.objects.select_for_update().get_or_create(dock=dock, key=key, defaults={"title": title})[0]


def remember(
    dock: Device, session: Session, sensors: Sequence[Sensor], at: datetime, options: Answers | None
) -> set[str]:
    """Keep where the sensors were as of `at`, and any `options`. Returns the keys of which something new is known."""
    changed = set()
    for sensor in sorted(sensors, key=lambda sensor: sensor.key or ""):
        if sensor.key is None or not (sensor.has_identity or options or dock.sensors.filter(key=sensor.key).exists()):
            continue
        row = row_for(dock, sensor.key, sensor.title)
        if row.answered_at and row.answered_at > at:
            continue
        before = (row.placement, row.options, row.layout if row.options else "")
        if sensor.has_identity and sensor.placement is not None:
            row.placement = sensor.placement
        if options is not None:
            row.options, row.layout = {name: options[name] for name in OPTIONS if name in options}, sensor.layout
        if before != (row.placement, row.options, row.layout if row.options else ""):
            row.walk_id = session.pk
            changed.add(sensor.key)
        row.answered_at = at
        row.save()
    return changed


def learn_from_sender(session: Session, sensors: Sequence[Sensor]) -> tuple[Device | None, set[str]]:
    """A dock that says where a sensor was worn need not say it again."""
    if session.recalled is not None or session.feet_swapped or "placements" in session.reading_options:
        return None, set()
    chosen = bool(session.reading_options.get("sensor"))
    said = [each for each in sensors if each.has_identity and each.placement and (each.stated or chosen)]
    dock = dock_of(session) if said else None
    return dock, remember(dock, session, said, session.received_at, None) if dock else set()
