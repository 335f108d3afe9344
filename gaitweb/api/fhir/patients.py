"""Patient, and Device: the sensors that a patient wears."""

from collections.abc import Iterator, Sequence

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import CharField, Exists, Func, OuterRef

from gaitweb.api.fhir import codes, kinds
from gaitweb.api.fhir.codes import Json
from gaitweb.api.fhir.kinds import Place, heading, id_of, present, reference
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Analysis, Session

_SENSORS = "urn:gaitweb:sensors"
_RECORD_NUMBER = {"coding": [{"system": f"{codes.HL7}/v2-0203", "code": "MR", "display": "Medical record number"}]}
_SUBSETTED = {"system": f"{codes.HL7}/v3-ObservationValue", "code": "SUBSETTED", "display": "subsetted"}


class Patients(kinds.Kind):
    name = "Patient"
    documentation = "The site's patients. Without the scope identity:read, a Patient has no identity."
    model = Patient
    time_field = "created_at"
    parameters = {"_id": kinds.by_id(), "identifier": kinds.by_record_number()}

    def resources(self, places: Sequence[Place]) -> Iterator[Json]:
        patients = self._fetch(places)
        return (self._patient(patients[place.row]) for place in places if place.row in patients)

    def _patient(self, patient: Patient) -> Json:
        resource: Json = heading(self.name, str(patient.pk), patient) | {"active": patient.archived_at is None}
        if not self.reader.identifies:
            meta = resource.get("meta", {})
            return resource | {"meta": meta | {"tag": [*meta.get("tag", ()), _SUBSETTED]}}
        number = {"type": _RECORD_NUMBER, "system": self.reader.record_numbers, "value": patient.record_number}
        given = [patient.given_name] if patient.given_name else []
        return resource | present(
            identifier=[number] if patient.record_number else None,
            name=[present(text=patient.name, family=patient.family_name, given=given)] if patient.name else None,
            gender=patient.sex,
            birthDate=patient.birth_date and patient.birth_date.isoformat(),
        )


class Devices(kinds.KindOfParts):
    name = "Device"
    documentation = "A patient's sensors: one Device for each set-up that they have walked with."
    model = Patient
    time_field = "created_at"
    parts = Analysis.objects.all()
    row_path, link, name_field = "session__patient", ("session__patient", "pk"), "setup"
    parameters = {
        **kinds.by_id_and_identifier(_SENSORS, row_path, name_field),
        "patient": kinds.by_patient("pk"),
        "patient.identifier": kinds.by_record_number(),
    }

    def places(self, count: int, after: Place | None, *, falling: bool) -> list[Place]:
        """Unless ids are asked for, the walks' `setups` save reading every analysis of a page's patients."""
        if not self.has_all_parts:
            return super().places(count, after, falling=falling)
        walks = Session.objects.filter(patient=OuterRef("pk"))
        setups = walks.values(setup=Func("setups", function="unnest", output_field=CharField())).distinct()
        analysed = self.rows.filter(Exists(walks.exclude(setups=[])))
        first = self._ordered(analysed, after, falling=falling).values("pk")[: count + 1]
        patients = self._ordered(Patient.objects.filter(pk__in=first), None, falling=falling)
        found = patients.values_list(self.time_field, "pk", ArraySubquery(setups))
        places = [Place(time, row, setup) for time, row, own in found for setup in sorted(own)]
        return [place for place in places if not after or place.row != after.row or place.part > after.part][:count]

    def resources(self, places: Sequence[Place]) -> Iterator[Json]:
        patients = self._fetch(places, "simulated")
        return (self._device(patients[place.row], place.part) for place in places if place.row in patients)

    def _device(self, patient: Patient, setup: str) -> Json:
        id = id_of(patient.pk, setup)
        return heading(self.name, id, patient) | {
            "identifier": [{"system": _SENSORS, "value": id}],
            "deviceName": [{"name": codes.SETUP.display(setup), "type": "user-friendly-name"}],
            "type": codes.SETUP.concept(setup),
            "patient": reference("Patient", patient.pk),
        }
