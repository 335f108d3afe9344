from django import forms
from django.http import QueryDict

from gaitweb.clinic.folding import fold
from gaitweb.clinic.models import Patient


class ErasureForm(forms.Form):
    confirmation = forms.CharField(widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}))

    def __init__(self, data: QueryDict | None, patient: Patient) -> None:
        super().__init__(data)
        # Two patients can have one name, but not one record number.
        self.asked = "record number" if patient.record_number else "full name"
        self.expected = patient.record_number or patient.name
        self.fields["confirmation"].label = f"To confirm, type the patient's {self.asked}"

    def clean_confirmation(self) -> str:
        typed: str = self.cleaned_data["confirmation"]
        if fold(typed).split() != fold(self.expected).split():
            raise forms.ValidationError(f"This is not their {self.asked}, and nothing was erased. Is this the patient?")
        return typed
