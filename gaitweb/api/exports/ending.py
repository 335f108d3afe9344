"""When an export may no longer be had. Each change that bears on it ends it there and then, and deletes its file."""

from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from gaitweb.api.exports import files
from gaitweb.api.exports.kinds import KINDS
from gaitweb.api.exports.models import Export
from gaitweb.care.models import Correction
from gaitweb.clinic import access, research
from gaitweb.clinic.models import Membership, Patient, User

# Time enough for its author to learn why an export has gone.
LISTED_AFTER_EXPIRY = timedelta(days=30)


def live() -> QuerySet[Export]:
    return Export.objects.exclude(status=Export.Status.ENDED).select_related("author").order_by("pk")


def objection(export: Export) -> Export.Ending | None:
    """Why the export must end, going by the rows as they are now."""
    kind, members = KINDS[export.kind], export.members
    if export.expires_at <= timezone.now():
        return Export.Ending.EXPIRED
    if members.count() != export.patient_count:
        return Export.Ending.ERASED
    if members.exclude(site_id=F("patient__site_id")).exists():
        return Export.Ending.MOVED
    if members.exclude(site_id__in=access.sites(export.author, kind.right(export.identified))).exists():
        return Export.Ending.RIGHTS
    patients = access.rows(access.SYSTEM, Patient).filter(pk__in=members.values("patient"))
    if kind.needs_research_consent and research.consenting(patients).count() != export.patient_count:
        return Export.Ending.CONSENT
    walks_given_away = Correction.objects.filter(kind=Correction.Kind.PATIENT, patient__in=patients)
    if walks_given_away.filter(created_at__gt=export.created_at).exists():
        return Export.Ending.WALK_MOVED
    return None


def review(exports: QuerySet[Export]) -> None:
    for export in exports.all():  # A copy: the caller's must not remember these rows.
        if reason := objection(export):
            end(export, reason)


@transaction.atomic
def end(export: Export, reason: Export.Ending, who: access.Actor = access.SYSTEM) -> None:
    if live().filter(pk=export.pk).update(status=Export.Status.ENDED, ending=reason):
        access.record(who, "delete", export)
        export.members.all().delete()
        transaction.on_commit(partial(files.remove, export.pk), robust=True)
    export.refresh_from_db()


def sweep() -> None:
    """End what has expired, and delete what a killed process left behind."""
    review(live())
    # Listed first, so that an export which is begun in between keeps its files.
    stored = files.stored_ids()
    for leftover in stored - {str(pk) for pk in live().values_list("pk", flat=True)}:
        files.remove(leftover)
    Export.objects.filter(expires_at__lt=timezone.now() - LISTED_AFTER_EXPIRY).delete()


def on_patient_changed(patient_id: UUID, **_: Any) -> None:
    review(live().filter(members__patient=patient_id))


def on_patient_erased(patient_id: UUID, **_: Any) -> None:
    for export in live().filter(members__patient=patient_id):
        end(export, Export.Ending.ERASED)


def on_role_changed(instance: Membership, **_: Any) -> None:
    review(live().filter(author=instance.user_id))


def on_account_changed(instance: User, **_: Any) -> None:
    if not instance.is_active:
        review(live().filter(author=instance))
