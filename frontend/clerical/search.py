"""Searching, filtering and sorting the list of patients."""

from typing import Any

from django import forms
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Length, NullIf

from gaitweb.clinic import access
from gaitweb.clinic.enrolment import assignable_staff
from gaitweb.clinic.folding import fold
from gaitweb.clinic.models import Patient, Site, User

MAX_WORDS = 12

_NUMBER = NullIf("record_number", Value(""))
_SORTS: dict[str, tuple[str, tuple[Any, ...]]] = {
    "": ("Family name", ()),
    # By length first, so that 99 comes before 100.
    "number": ("Record number", (Length(_NUMBER), "record_number")),
    "walked": ("Latest walk first", (F("summary__walked_at").desc(nulls_last=True),)),
    "silent": ("Longest without a walk", (F("summary__walked_at").asc(nulls_first=True),)),
    "age": ("Oldest first", ("birth_date",)),
    "enrolled": ("Newly enrolled first", ("-created_at",)),
}
_BY_NAME = ("summary__family_name", "summary__given_name", "id")


def matching(patients: QuerySet[Patient], text: str) -> QuerySet[Patient]:
    """Every word has to occur, in any of the fields and in any order: "Example, Ada" finds Ada Example.

    It looks in their summaries: call `keeping.catch_up` first.
    """
    for word in text.replace(",", " ").split()[:MAX_WORDS]:
        patients = patients.filter(summary__words__contains=fold(word))
    return patients


class FindForm(forms.Form):
    q = forms.CharField(required=False, max_length=200)
    site = forms.ChoiceField(required=False)
    diagnosis = forms.ChoiceField(required=False)
    assignee = forms.ChoiceField(required=False, label="Assigned to")
    status = forms.ChoiceField(required=False, choices=[("", "Current"), ("archived", "Archived"), ("all", "All")])
    sort = forms.ChoiceField(required=False, label="Order", choices=[(key, sort[0]) for key, sort in _SORTS.items()])

    def __init__(self, data: Any, who: User, sites: list[Site]) -> None:
        super().__init__(data)
        self.who = who
        # Asked of the sites, since a list of diagnoses hands out no patient's row and is not to be audited as one.
        diagnoses = access.sites(who).filter(patients__diagnosis__gt="").values_list("patients__diagnosis", flat=True)
        colleagues = [(str(user.pk), str(user)) for user in assignable_staff(sites).exclude(pk=who.pk)]
        self._offer("site", ("", "All sites"), *((str(site.pk), site.name) for site in sites))
        self._offer("diagnosis", ("", "Any"), *((name, name) for name in sorted(diagnoses.distinct(), key=fold)))
        self._offer("assignee", ("", "Anyone"), (str(who.pk), "Me"), ("nobody", "Nobody"), *colleagues)
        if len(sites) < 2:
            self.fields["site"].widget = forms.HiddenInput()

    def _offer(self, name: str, *choices: tuple[str, str]) -> None:
        field: Any = self.fields[name]
        field.choices = choices

    @property
    def narrowed(self) -> bool:
        return any(self.data.get(name) for name in self.fields if name != "sort")

    def matches(self) -> QuerySet[Patient]:
        """Current and archived alike."""
        patients = access.rows(self.who, Patient).select_related("site")
        if not self.is_valid():
            return patients.none()
        chosen = self.cleaned_data
        filters = {name: chosen[name] for name in ("site", "diagnosis", "assignee") if chosen[name]}
        if chosen["assignee"] == "nobody":
            filters["assignee"] = None
        return matching(patients, chosen["q"]).filter(**filters).order_by(*_SORTS[chosen["sort"]][1], *_BY_NAME)
