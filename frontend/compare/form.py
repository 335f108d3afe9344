"""Choosing the two sides."""

from typing import Any

from django import forms

from frontend import wording
from frontend.compare.presets import PERIOD
from frontend.compare.sides import Choice, Period
from frontend.forms import DayInput
from frontend.patient.history import History, kind_key
from gaitweb.care.changes import kind_of

# A menu of more is no use. An older walk is picked in the patient's list of walks, or by its day.
MAX_WALKS_OFFERED = 100
NO_SUCH_WALK = "That is not one of this patient's measured walks. Choose one from the list."


class CompareForm(forms.Form):
    def __init__(self, history: History, data: dict[str, str] | None) -> None:
        super().__init__(data)
        self.walks = {str(walk.pk): walk for walk in history.walks}
        self.kinds = {kind_key(kind): kind for kind in history.reliable}
        offered = [
            (
                pk,
                f"{wording.when(walk.recorded_at, history.zone)} \N{MIDDLE DOT} {history.label(kind_of(walk))}",
            )
            for place, (pk, walk) in enumerate(self.walks.items())
            if place < MAX_WALKS_OFFERED or pk in (self.data.get("a"), self.data.get("b"))
        ]
        kinds = [("", "Best match"), *((key, history.label(kind)) for key, kind in self.kinds.items())]
        for name in "ab":
            self.fields[name] = forms.ChoiceField(
                label="Walk or period",
                choices=[(PERIOD, "A period"), *offered],
                error_messages={"invalid_choice": NO_SUCH_WALK, "required": "Choose a walk or a period."},
            )
            for end in ("from", "to"):
                self.fields[f"{name}_{end}"] = forms.DateField(label=end.title(), required=False, widget=DayInput())
            self.fields[f"{name}_kind"] = forms.ChoiceField(
                label="Kind of walk",
                choices=kinds,
                required=False,
                error_messages={"invalid_choice": "The patient has no such walks. Choose another kind."},
            )

    def sides(self) -> list[tuple[str, forms.BoundField, list[forms.BoundField]]]:
        return [(name.upper(), self[name], [self[f"{name}_{end}"] for end in ("from", "to", "kind")]) for name in "ab"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in "ab":
            if data.get(name) != PERIOD:
                continue
            first, last = data.get(f"{name}_from"), data.get(f"{name}_to")
            for field in (f"{name}_from", f"{name}_to"):
                if not data.get(field) and field not in self.errors:
                    self.add_error(field, "A period needs its first and last day.")
            if first and last and first > last:
                self.add_error(f"{name}_to", "The period ends before it starts. Swap the two days.")
        return data

    def choice(self, name: str) -> Choice:
        data = self.cleaned_data
        if data[name] != PERIOD:
            return self.walks[data[name]]
        return Period(data[f"{name}_from"], data[f"{name}_to"], self.kinds.get(data[f"{name}_kind"]))
