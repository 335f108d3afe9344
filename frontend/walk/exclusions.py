"""What clinicians have left out of a walk, and the forms for leaving out more."""

from dataclasses import dataclass
from typing import Any

from django import forms

from analysis import Stretch
from analysis.exclusion import strides_within
from gaitweb.results.models import Analysis, Exclusion, Session
from gaitweb.results.stretches import stretches_for, with_origin

# Django takes no more than a thousand fields in a request, and a page of the table has a hundred strides.
MAX_TICKED = 500


@dataclass(frozen=True)
class Listed:
    exclusion: Exclusion
    stretches: list[Stretch]  # in the feet and times of the analysis on the page
    applied: bool


def exclusions_section(session: Session, analysis: Analysis, *, earlier: bool) -> list[Listed]:
    """Those in `analysis`, and unless that is an earlier one, those that the next will have."""
    applied, sensors = analysis.inputs.get("exclusions", ()), analysis.inputs.get("sensors", {})
    return [
        Listed(exclusion, stretches_for(exclusion, sensors), str(exclusion.pk) in applied)
        for exclusion in with_origin(session.exclusions.select_related("author"))
        if str(exclusion.pk) in applied or (exclusion.undone_at is None and not earlier)
    ]


class ExclusionForm(forms.Form):
    """Once valid, it has the `stretches`. Its version is that on the page, which may not be the current one by then."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(max_length=500, widget=forms.TextInput({"autocomplete": "off"}))
    stretches: list[Stretch]

    def __init__(self, analysis: Analysis, data: Any = None) -> None:
        super().__init__(data, initial={"version": analysis.version}, auto_id=f"{type(self).__name__.lower()}-%s")
        self.analysis = analysis


class StretchForm(ExclusionForm):
    start_s = forms.FloatField(label="From, s", min_value=0)
    end_s = forms.FloatField(label="To, s", min_value=0)
    foot = forms.ChoiceField(choices=[("both", "Both"), ("left", "Left"), ("right", "Right")])
    field_order = ("start_s", "end_s", "foot", "reason")

    def __init__(self, analysis: Analysis, data: Any = None) -> None:
        super().__init__(analysis, data)
        if not analysis.strides.exclude(foot=None).exists():
            self.fields["foot"] = forms.ChoiceField(
                choices=[("both", "Both")], initial="both", widget=forms.HiddenInput
            )

    def clean(self) -> None:
        if self.errors:
            return
        start_s, end_s, foot = (self.cleaned_data[name] for name in ("start_s", "end_s", "foot"))
        if end_s <= start_s:
            self.add_error("end_s", "Give an end after the start.")
            return
        self.stretches = [Stretch(start_s, end_s, foot=None if foot == "both" else foot)]
        if not self._takes_something():
            raise forms.ValidationError(
                "No stride, turn or suspected freeze lies in this stretch. "
                f"Give seconds from the start of the recording, which lasts {self.analysis.duration_s:,.0f} s."
            )

    def _takes_something(self) -> bool:
        parts, foot = self.analysis.parts, self.stretches[0].foot
        offset_s = parts.get("clock_offset_s")
        # Turns and freezes have the left's times, and a stretch of either foot takes them.
        earlier_s = offset_s if offset_s and foot == "right" else 0.0
        of_both = [*parts["turns"], *(parts.get("freezing") or ())]
        spans = [(foot, each["start_s"] - earlier_s, each["end_s"] - earlier_s) for each in of_both]
        strides = self.analysis.strides.values_list("foot", "start_s", "end_s")
        return bool(strides_within(self.stretches, [*strides, *spans], offset_s).any())


class _Positions(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> set[int]:
        texts = value or ()
        if len(texts) > MAX_TICKED or not all(text.isdecimal() and len(text) < 10 for text in texts):
            raise forms.ValidationError("These are no strides.")
        return set(map(int, texts))


class StridesForm(ExclusionForm):
    strides = _Positions(required=False)

    def clean(self) -> None:
        ticked = self.cleaned_data.get("strides")
        if ticked is None:
            raise forms.ValidationError(f"Tick up to {MAX_TICKED} strides in the walk's table.")
        rows = self.analysis.strides.filter(position__in=ticked).values("start_s", "end_s", "foot")
        self.stretches = [Stretch(max(row["start_s"], 0.0), row["end_s"], foot=row["foot"]) for row in rows]  # type: ignore[arg-type]
        if not ticked or len(self.stretches) < len(ticked):
            raise forms.ValidationError("No stride of this walk was ticked. Go back, and tick those to exclude.")
