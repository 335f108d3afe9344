"""An export is its author's alone."""

from gaitweb.api.exports import files, kinds, making
from gaitweb.api.exports.models import Export
from gaitweb.clinic.models import Patient
from gaitweb.results import store
from tests.access.table import CLINICIAN, SIGNED_IN, get, post

KIND = kinds.Kind("empty", "Nothing", write=lambda export, archive: None)


def furnish(clinic):
    kinds.register(KIND)
    patients = Patient.objects.filter(pk=clinic.patient.pk)
    export = making.request_export(clinic.clinician, KIND, patients, identified=False)
    clinic.export = export.pk
    Export.objects.filter(pk=clinic.export).update(status=Export.Status.READY, size_bytes=0)


def write_file(clinic):
    """For each row, since no savepoint brings a deleted file back."""
    with store.staged(files.key_of(clinic.export), []) as draft:
        draft.publish()


ROWS = [
    get("exports", SIGNED_IN, personal=False),
    get("download_export", CLINICIAN, before=write_file, own=True),
    post("delete_export", CLINICIAN, own=True),
]
