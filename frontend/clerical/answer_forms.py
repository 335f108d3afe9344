"""Saying how to read a walk's files, and calibrating a sensor that gives raw counts."""

import hashlib
import zipfile
from collections.abc import Sequence
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

import analysis
from analysis.formats.counts import CountCalibration
from analysis.formats.options import CHOICES, RATES_HZ
from analysis.formats.resting import calibration_from_rests
from analysis.recording import PLACEMENTS, in_words
from gaitweb.results.models import Session
from gaitweb.results.stretches import OPPOSITE
from uploads.answers import memory
from uploads.answers.giving import sensors_in
from uploads.answers.sensors import Sensor

PLACES = {place: in_words(place).capitalize() for place in PLACEMENTS} | {"lower_back": "Lower back, or belt"}
# Ten minutes at 200 Hz. It is read while the person waits.
MAX_RESTING_BYTES = 10 * 1024**2

_LEFT_OUT = "left_out"
_WORDS = {
    "s": "Seconds",
    "ms": "Milliseconds",
    "us": "Microseconds",
    "ns": "Nanoseconds",
    "m/s^2": "m/s²",
    "usual": "+1 g, as on most sensors",
    "ios": "\N{MINUS SIGN}1 g, as on an iPhone",
}
_LABELS = {name: words.capitalize() for name, words in memory.OPTIONS.items()}
_LABELS["acc_sign"] = "At rest, an axis that points up reads"


def can_be_answered(session: Session) -> bool:
    return session.status == Session.Status.FAILED and bool(session.needs or session.contents)


class AnswerForm(forms.Form):
    """It shows what the walk was read with, and all of it becomes the clinician's word."""

    def __init__(self, data: Any, session: Session) -> None:
        super().__init__(data, initial=memory.Recalled(**session.recalled or {}).under(session.reading_options))
        self.needs, self.sensors = session.needs, sensors_in(session)
        shared = _shared_folder(self.sensors)
        for index, sensor in enumerate(self.sensors):
            label = sensor.name.removeprefix(shared)
            self.fields[f"placement_{index}"] = _placement_field(sensor, label, session.feet_swapped)
        trials = session.choices if self.needs == "trial" else session.contents.get("trials", ())
        if len(trials) > 1 or self.needs == "trial":
            self.fields["trial"] = forms.ChoiceField(choices=[("", "Choose…"), *zip(trials, trials, strict=True)])
        self.fields["rate_hz"] = forms.FloatField(
            required=self.needs == "rate_hz",
            min_value=RATES_HZ[0],
            max_value=RATES_HZ[1],
            label=_LABELS["rate_hz"],
            help_text="For a file without a clock. See the sensor's settings.",
        )
        for name, choices in CHOICES.items():
            unsaid = ("", "Choose…" if name == self.needs else "As the file has it")
            self.fields[name] = forms.ChoiceField(
                choices=[unsaid, *((each, _WORDS.get(each, each)) for each in choices)],
                required=False,
                label=_LABELS[name],
            )
        if session.reading_options.get("calibration"):
            self.fields["uncalibrate"] = forms.BooleanField(required=False, label="Drop this walk's calibrations")
        self.fields["sensors_shown"] = forms.CharField(
            required=False, widget=forms.HiddenInput, initial=self._shown(), strip=False
        )
        _offer_to_remember(self, session)

    def asked(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name != "remember" and not self._is_further(field)]

    def further(self) -> list[forms.BoundField]:
        """The options that nothing calls for."""
        return [field for field in self if self._is_further(field)]

    def clean(self) -> None:
        if self.cleaned_data.get("sensors_shown", "") != self._shown():
            raise ValidationError("The walk has been read anew since this form was shown. Open it again.")
        worn = [place for place in self._placements().values() if place]
        if twice := next((place for place in worn if worn.count(place) > 1), None):
            raise ValidationError(f"Two sensors are at the {in_words(twice)}. Move one, or leave it out.")
        if self.sensors and not worn and not self.errors:
            raise ValidationError("Every sensor is left out. Say where at least one was worn.")

    def answers(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in (*memory.OPTIONS, "trial")}
        answers = {name: value for name, value in (given | {"placements": self._placements()}).items() if value}
        return answers | ({"calibration": {}} if self.cleaned_data.get("uncalibrate") else {})

    def _is_further(self, field: forms.BoundField) -> bool:
        return field.name in memory.OPTIONS and field.name != self.needs and not field.value()

    def _shown(self) -> str:
        return hashlib.sha256(repr([sensor.name for sensor in self.sensors]).encode()).hexdigest()

    def _placements(self) -> dict[str, Any]:
        places = (self.cleaned_data.get(f"placement_{index}") for index in range(len(self.sensors)))
        return {each.name: "" if at == _LEFT_OUT else at for each, at in zip(self.sensors, places, strict=True)}


def _shared_folder(sensors: Sequence[Sensor]) -> str:
    """The zip or folder that they are all in, which does not tell them apart."""
    folders = {"".join(sensor.name.partition("/")[:2]) for sensor in sensors}
    return folders.pop() if len(folders) == 1 and len(sensors) > 1 else ""


def _placement_field(sensor: Sensor, label: str, feet_swapped: bool) -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=[("", "Where was it worn?"), *PLACES.items(), (_LEFT_OUT, "Leave it out")],
        initial=_LEFT_OUT if sensor.placement == "" else worn_at(sensor, feet_swapped),
        label=label,
    )


def worn_at(sensor: Sensor, feet_swapped: bool) -> Any:
    placement: Any = sensor.placement
    return OPPOSITE.get(placement, placement) if feet_swapped else placement


def _offer_to_remember(form: forms.Form, session: Session) -> None:
    if (dock := memory.dock_of(session)) and any(sensor.key for sensor in sensors_in(session)):
        form.fields["remember"] = forms.BooleanField(
            required=False,
            initial=True,
            label=f"Remember this for {dock.name}",
            help_text="For its next walks from the same sensors, and those that wait for the same answer.",
        )


class CalibrationForm(forms.Form):
    """The six readings, or a recording of the six positions."""

    ROWS = {"acc_up": "Axis pointing up", "acc_down": "Axis pointing down", "gyr_rest": "Gyroscope at rest"}

    def __init__(self, data: Any, files: Any, sensors: Sequence[tuple[str, str]]) -> None:
        super().__init__(data, files if data is not None else None)
        choose = [("", "Choose…")] if len(sensors) > 1 else []
        self.fields["sensor"] = forms.ChoiceField(choices=[*choose, *sensors])
        for name, label in self.ROWS.items():
            for axis in "xyz":
                widget = forms.NumberInput({"aria-label": f"{label}, {axis}"})
                self.fields[f"{name}_{axis}"] = forms.FloatField(required=False, widget=widget)
        self.fields["recording"] = forms.FileField(
            required=False,
            label="Or a recording of the six positions",
            help_text="Five seconds on each face, in one file. The readings are taken from it.",
        )
        self.fields["gyr_counts_per_deg_s"] = forms.FloatField(
            required=False,
            label="Gyroscope's counts for 1 deg/s",
            help_text="From its data sheet, such as 16.4. Empty if it has none.",
        )

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(label, [self[f"{name}_{axis}"] for axis in "xyz"]) for name, label in self.ROWS.items()]

    def clean(self) -> None:
        if self.errors:
            return
        rows = {name: [self.cleaned_data[f"{name}_{axis}"] for axis in "xyz"] for name in self.ROWS}
        typed: dict[str, Any] = {name: row for name, row in rows.items() if row != [None] * 3}
        recording, scale = self.cleaned_data["recording"], self.cleaned_data["gyr_counts_per_deg_s"]
        if recording and typed:
            raise ValidationError("Give either the readings or a recording, not both.")
        if not recording and (lacking := [name for name in ("acc_up", "acc_down", *typed) if None in rows[name]]):
            raise ValidationError(f"{self.ROWS[lacking[0]]}: give the readings of x, y and z.")
        try:
            self.calibration = (
                _from_recording(recording, scale)
                if recording
                else CountCalibration(**typed, gyr_counts_per_deg_s=scale)
            )
        except analysis.RecordingError as error:
            raise ValidationError(str(error)) from None


def walk_calibration_form(data: Any, files: Any, session: Session) -> CalibrationForm:
    """Its `sensor` is a name within the walk."""
    placed = [
        (each.name, PLACES[worn_at(each, session.feet_swapped)]) for each in sensors_in(session) if each.placement
    ]
    form = CalibrationForm(data, files, [(name, f"{place} ({name})") for name, place in placed])
    _offer_to_remember(form, session)
    return form


def _from_recording(file: "UploadedFile[bytes]", gyr_counts_per_deg_s: float | None) -> CountCalibration:
    # Here and not above: the web process should not carry the readers until someone needs them.
    from analysis.formats.reading import find_streams

    if (file.size or 0) > MAX_RESTING_BYTES:
        raise ValidationError(f"The recording is over {MAX_RESTING_BYTES // 1024**2} MB. Half a minute is enough.")
    if zipfile.is_zipfile(file):
        raise ValidationError("Give the recording's own file, not a zip or a workbook.")
    with NamedTemporaryFile() as copy:
        copy.writelines(file.chunks())
        copy.flush()
        # The readings do not depend on the rate, so any will do for a file without a clock.
        streams = find_streams(analysis.InputFile(Path(copy.name), str(file.name)), analysis.ReadOptions(rate_hz=100))
    if len(streams) != 1:
        raise ValidationError("The recording holds several sensors. Give one sensor's.")
    acc, gyr = streams[0].acc, streams[0].gyr
    return calibration_from_rests(acc.values, gyr.values if gyr else None, gyr_counts_per_deg_s)
