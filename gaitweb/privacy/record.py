"""A patient's whole record as an export: JSON that a person can read, and the files as they were uploaded."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any
from uuid import UUID

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api.exports import making
from gaitweb.api.exports.archive import Archive
from gaitweb.api.exports.kinds import Kind
from gaitweb.api.exports.models import Export
from gaitweb.care.models import Correction
from gaitweb.clinic import access
from gaitweb.clinic.models import AuditEvent, Device, Patient, User
from gaitweb.privacy.contents import PARTS
from gaitweb.privacy.erasure import PERSONAL_INPUTS, before_a_move
from gaitweb.results import store
from gaitweb.results.angles import angles_within
from gaitweb.results.models import Analysis, AngleBlock, Measure, RawFile, Session
from gaitweb.results.reports import storable

README = """\
One patient's whole record from Gaitweb. It names the patient: keep it as safe as any health record.

record.json                 Details, consents, devices, messages, reported falls, notes, events, plans and alerts,
                            and a list of the walks.
access.json                 Who read, changed or exported the record, and when.
walks/*/walk.json           One walk: its details, notes and corrections, and a list of its files and analyses.
walks/*/analysis-*.json     Each analysis of it: metrics, findings, reviews, strides and joint angles.
                            The walk's "analysis" is the id of the one that counts.
walks/*/files/              The recordings, as they were uploaded.

The files are UTF-8. Times that end in Z are in UTC. A name ends in its unit: _m is metres, _s seconds, _m_s metres a
second and _deg degrees. null means unknown. Findings support a clinician, and are not a diagnosis.
"""

# Most file systems allow 255 bytes, and a character takes up to four.
MAX_NAME_CHARACTERS = 60

_ENCODER = DjangoJSONEncoder(indent=2, ensure_ascii=False)


def request_record(who: User, patient_id: UUID) -> Export:
    """Raises `Http404` unless `who` is an admin of their site, and what `request_export` raises."""
    patient = access.get(who, Patient, patient_id, access.Right.MANAGE)
    alone = access.rows(access.SYSTEM, Patient).filter(pk=patient.pk)
    summary = f"Patient id {patient.pk.hex[:8]}"
    return making.request_export(who, RECORD, alone, identified=True, summary=summary)


def _write(export: Export, archive: Archive) -> None:
    patient = making.patients_of(export).get()
    archive.add_text("README.txt", README)
    about = {"exported_at": timezone.now(), "site_name": patient.site.name, "site_time_zone": patient.site.time_zone}
    _add_json(archive, "record.json", about | _Writer(archive, patient).nested(patient))
    with _text_member(archive, "access.json") as member:
        member.write("[")
        for position, event in enumerate(_accesses(patient)):
            member.write(("," if position else "") + "\n  " + json.dumps(event, ensure_ascii=False))
        member.write("\n]\n")


class _Writer:
    """Walks and analyses become members of their own as they are reached, so that only one is in memory at a time."""

    def __init__(self, archive: Archive, patient: Patient) -> None:
        self.archive, self.patient, self.folder = archive, patient, ""
        self.staff = cache(lambda pk: str(User.objects.get(pk=pk)))
        moved_here = Correction.objects.filter(session__patient=patient)
        self.made_for_another = set(before_a_move(moved_here).values_list("pk", flat=True))

    def nested(self, row: Model) -> dict[str, Any]:
        part = PARTS.get(row._meta.label)
        hidden = (part.parent, *part.hidden) if part else ()
        found = {}
        for field in row._meta.concrete_fields:
            if field.name not in hidden:
                value = getattr(row, field.attname)
                found[field.name] = self.staff(value) if value and field.related_model is User else value
        for model in _models_inside(row._meta.label):
            found[PARTS[model._meta.label].key] = [self._entry(each) for each in self._rows(model, row).iterator(20)]
        return found

    def _rows(self, model: type[Model], parent: Model) -> QuerySet[Any]:
        rows = model._default_manager.filter(**{PARTS[model._meta.label].parent: parent})
        if model._meta.label in ("live.Stream", "tus.Upload"):
            # One whose walk was moved is about the patient who has it now.
            rows = rows.filter(Q(session=None) | Q(session__patient=self.patient))
        names = {field.name for field in model._meta.concrete_fields}
        times = [name for name in ("recorded_at", "sent_at", "given_at", "at", "since", "created_at") if name in names]
        return rows if rows.ordered else rows.order_by(*times, "pk")

    def _entry(self, row: Model) -> dict[str, Any]:
        if isinstance(row, Session):
            self.folder = f"walks/{row.recorded_at.astimezone(self.patient.zone):%Y-%m-%d}-{row.pk}"
            _add_json(self.archive, path := f"{self.folder}/walk.json", self.nested(row))
            return {"id": row.pk, "recorded_at": row.recorded_at, "status": row.status, "path": path}
        if isinstance(row, Analysis):
            if row.pk in self.made_for_another:
                row.inputs |= dict.fromkeys(PERSONAL_INPUTS)
                row.parts["pendulum"] = None
            _add_json(self.archive, path := f"{self.folder}/analysis-{row.version}.json", self.nested(row))
            return {"id": row.pk, "version": row.version, "created_at": row.created_at, "path": path}
        if isinstance(row, RawFile):
            return self.nested(row) | self._copy(row)
        if isinstance(row, AngleBlock):
            block = next(angles_within(row.analysis, row.start_s, row.end_s))
            columns = {"time_s": block.time_s, **block.joints}
            return {name: storable(values.tolist()) for name, values in columns.items()}
        if isinstance(row, Measure) and (metric := CATALOGUE.get(row.key)):
            return {"label": metric.label} | self.nested(row)
        return self.nested(row)

    def _copy(self, file: RawFile) -> dict[str, str | None]:
        if file.session.files_removed_at:
            return {"path": None, "missing": "It was removed under the site's retention setting."}
        name = re.sub(r"[^\w.-]", "_", file.name)[-MAX_NAME_CHARACTERS:].rstrip(".")
        try:
            source = store.open_checked(file.sha256)
        except (FileNotFoundError, store.DamagedFileError):
            return {"path": None, "missing": "The stored copy is damaged or missing."}
        with source:
            self.archive.add_file(path := f"{self.folder}/files/{file.pk}-{name}", source)
        return {"path": path}


@cache
def _models_inside(label: str) -> list[type[Model]]:
    parents = {model: model._meta.get_field(PARTS[model._meta.label].parent) for model in map(apps.get_model, PARTS)}
    return [model for model, field in parents.items() if field.related_model is apps.get_model(label)]


def _accesses(patient: Patient) -> Iterator[dict[str, str | None]]:
    """Without the other patients whom an event names."""
    events = AuditEvent.objects.filter(patients__contains=[patient.pk])
    actors = events.values("actor_id")
    names: dict[UUID | None, str] = {None: "Gaitweb"}
    names |= {user.pk: str(user) for user in User.objects.filter(pk__in=actors)}
    names |= Device.objects.filter(Q(patient=None) | Q(patient=patient), pk__in=actors).values_list("pk", "name")
    columns = events.order_by("pk").values_list("at", "actor_kind", "actor_id", "action", "subject")
    for at, kind, actor_id, action, subject in columns.iterator():
        yield {"at": _ENCODER.default(at), "who": names.get(actor_id), "kind": kind, "did": action, "what": subject}


def _add_json(archive: Archive, name: str, value: dict[str, Any]) -> None:
    with _text_member(archive, name) as member:
        member.writelines(_ENCODER.iterencode(value))
        member.write("\n")


@contextmanager
def _text_member(archive: Archive, name: str) -> Iterator[IO[str]]:
    with io.TextIOWrapper(archive.open(name), encoding="utf-8", newline="\n") as member:
        yield member


RECORD = Kind("record", "A patient's whole record", _write)
