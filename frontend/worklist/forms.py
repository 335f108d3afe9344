"""The worklist's filters, and what its buttons send."""

from collections.abc import Iterable, Sequence

from django import forms
from django.core.signing import BadSignature
from django.db.models import Q, QuerySet
from django.http import QueryDict

from frontend.worklist import sightings
from frontend.worklist.rows import SHELVES, SNOOZES
from gaitweb.care.alerts import lists
from gaitweb.care.alerts.answers import Sighting
from gaitweb.care.models import Alert
from gaitweb.clinic import access
from gaitweb.clinic.models import Patient, Site, User

_REASONS = [(reason.value, reason.label) for reason in Alert.Reason if reason != Alert.Reason.IMPROVEMENT]


class Filters(forms.Form):
    """One that is not valid, as in a bookmark of a site that the user has left, is left out."""

    def __init__(self, query: QueryDict, who: User, sites: Sequence[Site], colleagues: Iterable[User]) -> None:
        super().__init__(query)
        self.who = who
        by_name = sorted(set(colleagues) - {who}, key=lambda each: str(each).casefold())
        others = [(str(each.pk), str(each)) for each in by_name]
        choices = {
            "show": [(name, name) for name in SHELVES],
            "site": [("", "All sites"), *((str(site.pk), site.name) for site in sites)],
            "reason": [("", "Any reason"), *_REASONS],
            "assignee": [("", "Anyone"), ("me", "Me"), ("nobody", "Nobody"), *others],
        }
        self.fields = {name: forms.ChoiceField(choices=each, required=False) for name, each in choices.items()}
        self.full_clean()

    @property
    def shelf(self) -> str:
        return self.cleaned_data.get("show") or "open"

    @property
    def narrows(self) -> bool:
        return any(self.cleaned_data.get(name) for name in ("site", "reason", "assignee"))

    def patients_on(self, shelf: str) -> QuerySet[Patient]:
        which = SHELVES[shelf][1]()
        patients = self.narrow(lists.patients_with(self.who, which))
        if reason := self.cleaned_data.get("reason"):
            return patients.filter(lists.has_alert(which & Q(reason=reason)))
        return patients

    def counts(self) -> dict[str, int]:
        """Of the patients on each shelf."""
        reason = Q(reason=self.cleaned_data["reason"]) if self.cleaned_data.get("reason") else Q()
        patients = self.narrow(access.rows(self.who, Patient))
        return lists.count_with(patients, {name: which() & reason for name, (_, which) in SHELVES.items()})

    def narrow(self, patients: QuerySet[Patient]) -> QuerySet[Patient]:
        """By site and assignee."""
        if site := self.cleaned_data.get("site"):
            patients = patients.filter(site=site)
        assignee = self.cleaned_data.get("assignee")
        if assignee == "nobody":
            return patients.filter(~lists.has_assignee())
        if assignee:
            return patients.filter(lists.has_assignee(), assignee=self.who.pk if assignee == "me" else assignee)
        return patients


class Seen(forms.Form):
    seen = forms.CharField()

    def clean_seen(self) -> list[Sighting]:
        try:
            return sightings.unseal(self.cleaned_data["seen"])
        except BadSignature:
            raise forms.ValidationError("This is not what the page showed.") from None


class Snooze(Seen):
    days = forms.TypedChoiceField(choices=list(SNOOZES.items()), coerce=int)


class Assignment(forms.Form):
    assignee = forms.UUIDField(required=False)
