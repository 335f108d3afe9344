"""Uploading a walk, and correcting one."""

import zipfile
from datetime import UTC, datetime
from typing import IO, Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils import timezone

from analysis.formats.placements import named_placement
from analysis.recording import PLACEMENTS
from frontend import wording
from frontend.clerical.answer_forms import PLACES
from frontend.clerical.fields import PatientField, WallClockField, wall_clock
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Session
from uploads.intake import Details, IncomingFile
from uploads.recording_time import EARLIEST, is_plausible


class _DetailsForm(forms.Form):
    recorded_at = WallClockField(required=False, label="Time of the walk")
    protocol = forms.ChoiceField(choices=Session.Protocol.choices)
    medication_state = forms.ChoiceField(
        choices=[(state, wording.medication(state)) for state in Session.MedicationState.values],
        initial=Session.MedicationState.UNKNOWN,
        label="Medication",
    )
    walking_aid = forms.CharField(required=False, max_length=100, help_text="Empty means none.")
    note = forms.CharField(required=False, max_length=10_000, widget=forms.Textarea)

    def details(self) -> Details:
        return Details(
            **{name: self.cleaned_data[name] for name in _DetailsForm.base_fields if name in self.cleaned_data}
        )

    def _place_in_time(self, patient: Patient) -> None:
        shown: datetime | None = self.cleaned_data.get("recorded_at")
        if shown is None:
            return
        moment = shown if shown.tzinfo else shown.replace(tzinfo=patient.zone)
        if not is_plausible(moment, timezone.now()):
            self.add_error("recorded_at", f"This is in the future or before {EARLIEST.year}. Check the date.")
        elif not shown.tzinfo and moment.astimezone(UTC).astimezone(patient.zone).replace(tzinfo=None) != shown:
            self.add_error("recorded_at", f"The clocks in {patient.zone} skipped this time. Check the hour.")
        else:
            self.cleaned_data["recorded_at"] = moment.astimezone(UTC)


class CorrectionForm(_DetailsForm):
    def __init__(self, data: Any, session: Session) -> None:
        self.patient = session.patient
        initial = {name: getattr(session, name) for name in self.base_fields}
        super().__init__(data, initial=initial | {"recorded_at": wall_clock(session.recorded_at, self.patient.zone)})
        estimated = " This is an estimate: the walk's own time is unknown." * session.recorded_at_estimated
        self.fields["recorded_at"].help_text = f"In the patient's zone, {self.patient.zone}.{estimated}"
        self.fields["recorded_at"].required = True
        # While the form is open, a worker may put the file's own time in place of the estimate that it shows.
        self.fields["recorded_at"].show_hidden_initial = True

    def clean(self) -> None:
        # A time that was not touched keeps its seconds, and stays an estimate if it was one.
        if (
            "recorded_at" not in self.changed_data
            or self.cleaned_data.get("recorded_at") == self.initial["recorded_at"]
        ):
            self.cleaned_data.pop("recorded_at", None)
        self._place_in_time(self.patient)


class MoveWalkForm(forms.Form):
    def __init__(self, data: Any, patients: QuerySet[Patient]) -> None:
        super().__init__(data)
        self.fields["patient"] = field = PatientField(label="Who walked")
        field.queryset = patients


class UploadForm(_DetailsForm):
    """Files come in `file`, or in the field named for where their sensor was worn."""

    def __init__(self, data: Any, files: Any, patients: QuerySet[Patient], patient: Patient | None) -> None:
        super().__init__(data, files, initial={"patient": patient, "walking_aid": patient and patient.walking_aid})
        self.patient = patient
        self.fields["patient"] = field = PatientField(widget=forms.HiddenInput if patient else None)
        field.queryset = patients
        self.fields["worn_at"] = forms.ChoiceField(
            required=False,
            choices=[("", "As the files say"), *PLACES.items()],
            label="If all files are one phone's or sensor's, where was it worn?",
        )
        self.order_fields(["worn_at", "patient"])
        zone = f", {patient.zone}" if patient else ""
        self.fields["recorded_at"].help_text = f"In the patient's zone{zone}. Empty takes the file's own clock."
        if patient is None:
            self.fields["walking_aid"].help_text = "Empty takes the patient's usual aid."

    def clean(self) -> None:
        if patient := self.cleaned_data.get("patient"):
            self._place_in_time(patient)
        if self.patient is None and not self.cleaned_data.get("walking_aid"):
            self.cleaned_data["walking_aid"] = None
        places = {"file": self.cleaned_data.get("worn_at") or None} | {place: place for place in PLACEMENTS}
        self.incoming = [
            _incoming(file, place, alone=len(self.files.getlist(field)) == 1)
            for field, place in places.items()
            for file in self.files.getlist(field)
        ]
        if not self.incoming:
            raise ValidationError("Add the walk's files: an app's or a sensor's export, or a zip of them.")
        placed = [placement for file in self.incoming if (placement := file.placement or named_placement(file.name))]
        # One sensor's export may be several files, but a file such as left_foot.csv is the whole of one.
        whole = {file.name.lower().removesuffix(".csv") for file in self.incoming}
        if twice := next((place for place in placed if placed.count(place) > 1 and place in whole), None):
            raise ValidationError(f"Two files are for the {twice.replace('_', ' ')}. Give one file for each sensor.")


def _incoming(file: "UploadedFile[bytes]", placement: str | None, *, alone: bool) -> IncomingFile:
    name, stream = str(file.name), cast(IO[bytes], file)
    # An app's export has empty files for what it did not record.
    if not file.size and (alone or named_placement(name)):
        raise ValidationError(f"{name} is empty. Copy it from the sensor again.")
    if name.lower().endswith(".zip") and not zipfile.is_zipfile(stream):
        raise ValidationError(f"{name} is a damaged or incomplete zip. Zip the files again.")
    stream.seek(0)
    return IncomingFile(stream, name, placement)
