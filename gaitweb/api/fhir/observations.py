"""Observation: one metric of one walk. Its sides are components, so that a search by code gives one value a walk."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from analysis.clinical.catalogue import CATALOGUE, Metric
from analysis.recording import SIDES
from gaitweb.api import picking
from gaitweb.api.fhir import codes, kinds, walks
from gaitweb.api.fhir.codes import Json
from gaitweb.api.fhir.kinds import Parameter, Place, Reader, heading, id_of, present, reference
from gaitweb.api.fhir.values import EVERYTHING, NOTHING, Token
from gaitweb.care import evidence
from gaitweb.clinic.queries import among
from gaitweb.results.models import Measure, Session
from gaitweb.results.scale import SCALED_METRICS

_OBSERVATIONS = "urn:gaitweb:observation"
_ACTIVITY = {"system": f"{codes.HL7}/observation-category", "code": "activity", "display": "Activity"}
_UNKNOWN = {"coding": [{"system": f"{codes.HL7}/data-absent-reason", "code": "unknown", "display": "Unknown"}]}

# LOINC's Up and Go is over 3 m and back. With this warning it was not.
_UP_AND_GO, _OTHER_COURSE = "tug_time_s", "tug_course"

_FEWEST_USUAL_METRICS = 15  # of one walk

_CAUTIONS = {
    "left-out": "This value is of the part without it.",
    "included": "This value includes the part walked to it.",
    "uncalibrated": "It rests on lengths from the lower back that are not calibrated for this patient.",
    "unreliable": "It is no reliable evidence of the patient's own gait: see the walk's report.",
}


def _with_code(reader: Reader, text: str) -> Q:
    token = Token.parse(text)
    own = [key for key in CATALOGUE if token.matches(codes.METRIC.url, key)]
    standard = [key for key, metric in CATALOGUE.items() if metric.code and token.matches(*metric.code)]
    if _UP_AND_GO not in standard:
        return Q(key__in=own + standard)
    return Q(key__in=own + standard) & ~(Q(key=_UP_AND_GO) & evidence.warned(frozenset({_OTHER_COURSE})))


def _with_method(reader: Reader, text: str) -> Q:
    token = Token.parse(text)
    setups = [code for code in codes.SETUP.terms if token.matches(codes.SETUP.url, code)]
    return Q(setups__overlap=setups, analysis__setup__in=setups)


def _in_category(reader: Reader, text: str) -> Q:
    return EVERYTHING if Token.parse(text).matches(_ACTIVITY["system"], _ACTIVITY["code"]) else NOTHING


class Observations(kinds.KindOfParts):
    name = "Observation"
    documentation = "One metric of one walk. The sides and the conditions of the walk are its components."
    model = Session
    time_field, sorts = "recorded_at", walks.SORTS
    parts = walks.KNOWN
    row_path, link, name_field = "analysis__session", ("analysis", "analysis"), "key"
    parameters = {
        **kinds.by_id_and_identifier(_OBSERVATIONS, row_path, name_field),
        **walks.PARAMETERS,
        "code": Parameter("token", f"Of {codes.METRIC.url}, or a metric's SNOMED CT or LOINC code.", parts=_with_code),
        "method": Parameter("token", f"The set-up, of {codes.SETUP.url}.", _with_method),
        "category": Parameter("token", "It is always activity.", _in_category),
    }

    def places(self, count: int, after: Place | None, *, falling: bool) -> list[Place]:
        """A few walks are tried first, since they fill a page unless a code is asked for."""
        if self.has_all_parts:
            tried = count // _FEWEST_USUAL_METRICS + 2
            places = self._places_in(tried, count, after, falling=falling)
            if len(places) == count or len({place.row for place in places}) < tried - 1:
                return places
        return super().places(count, after, falling=falling)

    def _parts_of_first(self, ordered: QuerySet[Any], count: int) -> QuerySet[Any]:
        known = self.parts.filter(analysis=picking.ANALYSIS)
        return self.parts.filter(among("analysis", picking.first(ordered, count, known, column="analysis_id")))

    def resources(self, places: Sequence[Place]) -> Iterator[Json]:
        found = walks.fetch(self.rows, places)
        measures: dict[tuple[UUID | None, str], dict[str, Measure]] = defaultdict(dict)
        analyses = [walk.analysis_id for walk in found.values()]
        for measure in walks.KNOWN.filter(among("analysis", analyses), key__in={place.part for place in places}):
            measures[measure.analysis_id, measure.key][measure.side] = measure
        for _, row, key in places:
            if row in found and (sides := measures.get((found[row].analysis_id, key))):
                yield self._observation(found[row], CATALOGUE[key], sides)

    def was_withdrawn(self, id: str) -> bool:
        row, key = kinds.parse_id(id)
        return walks.KNOWN.filter(analysis__session__in=self.rows.filter(pk=row).values("pk"), key=key).exists()

    def _observation(self, walk: Session, metric: Metric, sides: Mapping[str, Measure]) -> Json:
        id, setup, both = id_of(walk.pk, metric.key), walks.analysis_of(walk).setup, sides.get("both")
        side = _side(sides)
        return heading(self.name, id, walk.patient) | present(
            identifier=[{"system": _OBSERVATIONS, "value": id}],
            category=[{"coding": [_ACTIVITY]}],
            code=_code(walk, metric),
            **walks.common(self.reader, walk),
            valueQuantity=both and _quantity(metric, both.value),
            dataAbsentReason=None if both else _UNKNOWN,
            note=[{"text": " ".join([*walks.conditions(self.reader, walk), *_cautions(walk, metric, side)])}],
            bodySite=side and codes.SIDE.concept(side),
            method=codes.SETUP.concept(setup),
            device=reference("Device", id_of(walk.patient_id, setup)),
            component=[*_details(metric, sides), *self._conditions(walk, metric)],
        )

    def _conditions(self, walk: Session, metric: Metric) -> Iterator[Json]:
        yield _component("protocol", valueCodeableConcept=codes.PROTOCOL.concept(walks.analysis_of(walk).protocol))
        if walk.medication_state == Session.MedicationState.UNKNOWN:
            yield _component("medication-state", dataAbsentReason=_UNKNOWN)
        else:
            state = codes.MEDICATION_STATE.concept(walk.medication_state)
            yield _component("medication-state", valueCodeableConcept=state)
        if walk.last_dose_at:
            yield _component("last-dose", valueDateTime=self.reader.time(walk.last_dose_at))
        yield _component("walking-aid", valueCodeableConcept=walks.walking_aid(self.reader, walk))
        yield _component("cueing", valueCodeableConcept=codes.CUEING.concept(_cueing(walk, metric)))
        if (calibrated := _calibrated(walk, metric)) is not None:
            yield _component("calibrated", valueBoolean=calibrated)
        yield _component("time-estimated", valueBoolean=walk.recorded_at_estimated)
        yield _component("reliable", valueBoolean=_is_reliable(walk, metric))


def _code(walk: Session, metric: Metric) -> Json:
    codings = [codes.METRIC.coding(metric.key)]
    if metric.code and not _is_off_course(walk, metric):
        codings.insert(0, {"system": metric.code[0], "code": metric.code[1]})
    return {"coding": codings, "text": metric.label}


def _quantity(metric: Metric, value: float | None) -> Json:
    number = int(value) if metric.counts and value is not None and value.is_integer() else value
    return {"value": number, "unit": metric.unit or metric.counts or "ratio", "system": codes.UCUM, "code": metric.ucum}


def _side(sides: Mapping[str, Measure]) -> str | None:
    """None for a metric of the whole walk, and where the sensors cannot tell left from right."""
    known = [side for side in SIDES if side in sides]
    if len(known) == 1 and ("both" not in sides or sides["both"].value == sides[known[0]].value):
        return known[0]
    return "both" if known else None


def _details(metric: Metric, sides: Mapping[str, Measure]) -> Iterator[Json]:
    yield from (_component(side, valueQuantity=_quantity(metric, sides[side].value)) for side in SIDES if side in sides)
    if both := sides.get("both"):
        if both.ci_low is not None and both.ci_high is not None:
            interval = {"low": _quantity(metric, both.ci_low), "high": _quantity(metric, both.ci_high)}
            yield _component("confidence-interval", valueRange=interval)
        if both.count:
            yield _component("sample-size", valueInteger=both.count)


def _component(code: str, **value: object) -> Json:
    return {"code": {"coding": [codes.COMPONENT.coding(code)]}, **value}


def _cautions(walk: Session, metric: Metric, side: str | None) -> Iterator[str]:
    if (cueing := _cueing(walk, metric)) != "none":
        yield _CAUTIONS[cueing]
    if side in SIDES:
        yield f"Only the {side} side was measured."
    if _calibrated(walk, metric) is False:
        yield _CAUTIONS["uncalibrated"]
    if not _is_reliable(walk, metric):
        yield _CAUTIONS["unreliable"]


def _cueing(walk: Session, metric: Metric) -> str:
    if not evidence.is_cued(walk):
        return "none"
    return "included" if metric.group == "freezing" or metric.key == "stride_count" else "left-out"


def _calibrated(walk: Session, metric: Metric) -> bool | None:
    return walks.analysis_of(walk).calibrated if metric.key in SCALED_METRICS else None


def _is_reliable(walk: Session, metric: Metric) -> bool:
    return evidence.speaks_of(walk, metric.key) and not _is_off_course(walk, metric)


def _is_off_course(walk: Session, metric: Metric) -> bool:
    warnings = walks.analysis_of(walk).warnings
    return metric.key == _UP_AND_GO and any(warning["code"] == _OTHER_COURSE for warning in warnings)
