"""Which patients, period, metric and kind of walk the pages of figures are about, read from the address."""

from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django import forms
from django.core.exceptions import BadRequest
from django.http import Http404, QueryDict

from analysis.clinical.catalogue import CATALOGUE, GROUPS, Metric
from frontend import wording
from gaitweb.care.cohorts import NOT_OFF, Cohort, Kind
from gaitweb.care.summaries import keeping
from gaitweb.care.summaries.making import MAX_WEEKS, UNCALIBRATED
from gaitweb.clinic import access
from gaitweb.clinic.models import Site, User
from gaitweb.results.models import Session

PERIODS_WEEKS = (4, 12, 26, MAX_WEEKS)
# The page opens with the first of these that some walk measured.
DEFAULT_METRICS = ("speed_m_s", "cadence_steps_min", "freeze_share_pct")
METRICS_BY_GROUP = {title: [each for each in CATALOGUE.values() if each.group == key] for key, title in GROUPS.items()}

# An empty parameter means every diagnosis. Keys are in lower case, so none of them is this.
NO_DIAGNOSIS = "NONE"


class _Query(forms.Form):
    site = forms.UUIDField(required=False)
    diagnosis = forms.CharField(required=False, strip=False, max_length=400)
    weeks = forms.TypedChoiceField(required=False, coerce=int, choices=[(each, each) for each in PERIODS_WEEKS])
    metric = forms.ChoiceField(required=False, choices=[(key, key) for key in CATALOGUE])
    kind = forms.CharField(required=False, max_length=100)


@dataclass(frozen=True)
class Selection:
    sites: list[Site]  # all of the user's
    cohort: Cohort
    metric: Metric
    asked_kind: str

    @classmethod
    def read(cls, who: User, query: QueryDict) -> "Selection":
        form = _Query(query)
        if not form.is_valid():
            raise BadRequest("A filter has a value that the page does not offer.")
        asked, sites = form.cleaned_data, list(access.sites(who).order_by("name", "id"))
        site = next((site for site in sites if site.pk == asked["site"]), None)
        if asked["site"] and site is None:
            raise Http404("No site with this id is open to you.")
        diagnosis = "" if asked["diagnosis"] == NO_DIAGNOSIS else asked["diagnosis"] or None
        keeping.catch_up([site] if site else sites)
        cohort = Cohort(who, asked["weeks"] or PERIODS_WEEKS[0], site, diagnosis)
        key = asked["metric"] or next(filter(cohort.has_measured, DEFAULT_METRICS), DEFAULT_METRICS[0])
        return cls(sites, cohort, CATALOGUE[key], asked["kind"])

    def kind_among(self, kinds: dict[Kind, int]) -> Kind | None:
        """The one asked for, if some walk of it measured the metric. Else the one that has most patients."""
        return next((kind for kind in kinds if kind_code(kind) == self.asked_kind), next(iter(kinds), None))

    def with_kind(self, kind: Kind | None) -> "Selection":
        return replace(self, asked_kind=kind_code(kind) if kind else "")

    @property
    def kind(self) -> Kind | None:
        parts = self.asked_kind.split(".")
        return Kind(*parts) if len(parts) == len(Kind._fields) else None

    @property
    def diagnosis(self) -> str:
        return _diagnosis_code(self.cohort.diagnosis)

    @property
    def query(self) -> str:
        return self.query_of(self.cohort.site, self.cohort.diagnosis)

    def query_of(self, site: Site | None, diagnosis: str | None) -> str:
        parameters = {
            "site": site and site.pk,
            "diagnosis": _diagnosis_code(diagnosis),
            "weeks": self.cohort.weeks,
            "metric": self.metric.key,
            "kind": self.asked_kind,
        }
        return urlencode({name: value for name, value in parameters.items() if value})


def _diagnosis_code(key: str | None) -> str:
    return NO_DIAGNOSIS if key == "" else key or ""


def kind_code(kind: Kind) -> str:
    return ".".join(kind)


def kind_in_words(kind: Kind) -> str:
    protocol = dict(Session.Protocol.choices).get(kind.protocol, kind.protocol)
    state = kind.medication_state
    medication = "On medication or unknown" if state == NOT_OFF else wording.medication(state)
    setup = kind.setup.removesuffix(UNCALIBRATED)
    return f"{wording.setup(setup)}{'' if setup == kind.setup else ', uncalibrated'} · {protocol} · {medication}"
