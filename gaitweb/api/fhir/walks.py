"""What a walk's Observations and its DiagnosticReport both say of it."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api.fhir import codes, kinds
from gaitweb.api.fhir.codes import Json
from gaitweb.api.fhir.kinds import Parameter, Place, Reader, reference
from gaitweb.api.fhir.values import at_date
from gaitweb.care import evidence
from gaitweb.care.changes import kind_of
from gaitweb.care.models import Correction
from gaitweb.clinic.models import Patient
from gaitweb.clinic.queries import among
from gaitweb.results.models import Analysis, Measure, Session

KNOWN = Measure.objects.filter(key__in=list(CATALOGUE), value__isnull=False)

_UNREAD = (
    *("contents", "recalled", "reading_options", "choices", "cues", "setups", "analysis__parts", "analysis__inputs"),
    *(f"patient__{field.name}" for field in Patient._meta.concrete_fields if field.name not in ("id", "simulated")),
)

SORTS = ("-date", "date")

# The aid is free text. Only a whole match is coded: "no cane" is not a cane.
_AIDS = {
    "": "none", "cane": "cane", "stick": "cane", "walking stick": "cane", "crutch": "crutches", "crutches": "crutches",
    "rollator": "rollator", "walker": "walker", "frame": "walker", "walking frame": "walker",
}  # fmt: skip


def _at_date(reader: Reader, text: str) -> Q:
    return at_date("recorded_at", text, reader.device.site.zone)


PARAMETERS = {
    "patient": kinds.by_patient("patient_id"),
    "subject": kinds.by_patient("patient_id"),
    "patient.identifier": kinds.by_record_number("patient__"),
    "subject.identifier": kinds.by_record_number("patient__"),
    "date": Parameter(
        "date", "When the recording began. Any prefix but ap. Without an offset, in the site's time zone.", _at_date
    ),
}


def fetch(rows: QuerySet[Session], places: Sequence[Place]) -> dict[UUID, Session]:
    """Those that have a current analysis, with it and with whether they were `corrected` since."""
    corrections = Correction.objects.filter(session=OuterRef("pk"), created_at__gt=OuterRef("analysis__created_at"))
    walks = rows.filter(analysis__isnull=False).select_related("analysis", "patient")
    walks = walks.defer(*_UNREAD)
    walks = walks.annotate(corrected=Exists(corrections)).filter(among("pk", {place.row for place in places}))
    return {walk.pk: walk for walk in walks}


def analysis_of(walk: Session) -> Analysis:
    assert walk.analysis is not None
    return walk.analysis


def common(reader: Reader, walk: Session) -> Json:
    analysis = analysis_of(walk)
    return {
        "status": "amended" if analysis.version > 1 or getattr(walk, "corrected", False) else "final",
        "subject": reference("Patient", walk.patient_id),
        "effectiveDateTime": reader.time(walk.recorded_at),
        "issued": reader.time(analysis.created_at),
    }


def walking_aid(reader: Reader, walk: Session) -> Json:
    words = walk.walking_aid.strip() if reader.identifies else ""
    return codes.WALKING_AID.concept(_AIDS.get(kind_of(walk).walking_aid, "other"), words)


def conditions(reader: Reader, walk: Session) -> list[str]:
    """In sentences, for a receiver that shows a person the text and not the codes."""
    analysis, aid = analysis_of(walk), walking_aid(reader, walk)
    sentences = [
        f"{codes.PROTOCOL.display(analysis.protocol)}, {codes.SETUP.display(analysis.setup).lower()}.",
        f"Medication state: {walk.medication_state}.",
        "No walking aid." if aid["coding"][0]["code"] == "none" else f"Walking aid: {aid['text']}.",
    ]
    if walk.recorded_at_estimated:
        sentences.append("The time of the walk is an estimate.")
    if evidence.is_cued(walk):
        sentences.append("A metronome sounded.")
    return sentences
