"""DiagnosticReport: one analysed walk, with its Observations, findings and warnings."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from uuid import UUID

from django.contrib.postgres.aggregates import StringAgg
from django.db.models import Exists, OuterRef, Q, Subquery

from analysis.clinical.catalogue import CATALOGUE, code_in_words
from gaitweb.api.fhir import codes, kinds, walks
from gaitweb.api.fhir.codes import Json
from gaitweb.api.fhir.kinds import Parameter, Place, Reader, heading, id_of, present
from gaitweb.api.fhir.values import Token, with_id
from gaitweb.care import evidence
from gaitweb.care.models import SignOff, Verdict
from gaitweb.clinic import access
from gaitweb.clinic.queries import among
from gaitweb.results.models import Finding, Session

_SESSIONS = "urn:gaitweb:session"
_RESULTS = [(key, id_of("", key), metric.label) for key, metric in CATALOGUE.items()]
_VERDICTS = {True: " A clinician has confirmed this.", False: " A clinician has dismissed this.", None: ""}


def _with_code(reader: Reader, text: str) -> Q:
    token = Token.parse(text)
    return Q(analysis__protocol__in=[code for code in codes.PROTOCOL.terms if token.matches(codes.PROTOCOL.url, code)])


class Reports(kinds.Kind):
    name = "DiagnosticReport"
    documentation = f"One analysed walk. {codes.NO_DIAGNOSIS}"
    model = Session
    time_field, sorts = "recorded_at", walks.SORTS
    parameters = {
        **kinds.by_id_and_identifier(_SESSIONS),
        **walks.PARAMETERS,
        "code": Parameter("token", f"The test that was walked, of {codes.PROTOCOL.url}.", _with_code),
    }

    def __init__(self, reader: Reader) -> None:
        super().__init__(reader)
        self.rows = self.rows.filter(analysis__isnull=False)

    def resources(self, places: Sequence[Place]) -> Iterator[Json]:
        sign_offs = SignOff.objects.filter(analysis=OuterRef("analysis"))
        found = walks.fetch(self.rows.annotate(signed_off=Exists(sign_offs)), places)
        analyses = [walk.analysis_id for walk in found.values()]
        known = walks.KNOWN.filter(among("analysis", analyses)).values_list("analysis")
        keys = {analysis: set(text.split()) for analysis, text in known.annotate(keys=StringAgg("key", " "))}
        newest = Verdict.objects.filter(finding=OuterRef("pk")).order_by("-created_at").values("confirmed")[:1]
        findings: dict[UUID | None, list[tuple[Finding, bool | None]]] = defaultdict(list)
        for finding in Finding.objects.filter(among("analysis", analyses)).annotate(confirmed=Subquery(newest)):
            findings[finding.analysis_id].append((finding, finding.confirmed))
        for walk in (found[place.row] for place in places if place.row in found):
            yield self._report(walk, keys.get(walk.analysis_id, ()), findings[walk.analysis_id])

    def was_withdrawn(self, id: str) -> bool:
        return access.rows(self.reader.device, Session).filter(with_id("pk", id), analyses__isnull=False).exists()

    def _report(self, walk: Session, keys: Collection[str], findings: Sequence[tuple[Finding, bool | None]]) -> Json:
        id, protocol = str(walk.pk), walks.analysis_of(walk).protocol
        standing = [finding for finding, confirmed in findings if confirmed is not False]
        return heading(self.name, id, walk.patient) | present(
            identifier=[{"system": _SESSIONS, "value": id}],
            code=codes.PROTOCOL.concept(protocol, f"Gait analysis: {codes.PROTOCOL.display(protocol)}"),
            **walks.common(self.reader, walk),
            result=[
                {"reference": f"Observation/{id}{ending}", "display": label}
                for key, ending, label in _RESULTS
                if key in keys
            ],
            conclusion="\n".join(self._conclusion(walk, findings)),
            conclusionCode=[
                codes.FINDING.concept(finding.code, f"For review, not a diagnosis: {finding.message}")
                for finding in standing
            ],
        )

    def _conclusion(self, walk: Session, findings: Sequence[tuple[Finding, bool | None]]) -> Iterator[str]:
        analysis = walks.analysis_of(walk)
        yield " ".join(walks.conditions(self.reader, walk))
        if analysis.calibrated is False:
            yield "Lengths and speeds are from the lower back, and not calibrated for this patient."
        if not evidence.is_reliable(walk):
            yield "Its strides are no reliable evidence of the patient's own gait."
        for finding, confirmed in findings:
            yield f"Finding ({finding.severity}): {finding.message}{_VERDICTS[confirmed]}"
        if not findings:
            yield "No pattern was flagged, which does not rule one out."
        # A warning's message can quote a file's name.
        for warning in analysis.warnings:
            yield f"Warning: {warning['message'] if self.reader.identifies else code_in_words(warning['code']) + '.'}"
        if self.reader.identifies and walk.note.strip():
            yield f"Note sent with the walk: {' '.join(walk.note.split())}"
        who = "A clinician" if getattr(walk, "signed_off", False) else "No clinician"
        yield f"Analysis {analysis.version}, by algorithm {analysis.algorithm_version}. {who} has signed it off."
        yield codes.NO_DIAGNOSIS
