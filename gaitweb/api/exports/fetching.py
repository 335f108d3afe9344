"""What an author does with their exports. To anyone else they do not exist."""

from typing import IO
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from gaitweb.api.exports import ending, files
from gaitweb.api.exports.models import Export
from gaitweb.clinic import access
from gaitweb.clinic.models import User
from gaitweb.results import store


def exports_of(who: User) -> QuerySet[Export]:
    ending.review(ending.live().filter(author=who))
    return who.exports.order_by("-created_at")


def open_export(who: User, export_id: UUID) -> tuple[Export, IO[bytes]]:
    """Checks consent and rights once more, and writes the audit trail. Raises `ValidationError` with why not."""
    ending.review(ending.live().filter(author=who, pk=export_id))
    export = get_object_or_404(who.exports, pk=export_id)
    if export.status == Export.Status.PENDING:
        raise ValidationError("This export is still being made. Try again in a moment.")
    if export.status == Export.Status.READY:
        # Before the file is opened: an export that ends in between has no patients left to name.
        access.record(who, "download", export)
        try:
            return export, store.current().open(files.key_of(export.pk))
        except FileNotFoundError:
            ending.end(export, Export.Ending.LOST)
    raise ValidationError(f"This export can no longer be downloaded. {export.get_ending_display()}")


def delete_export(who: User, export_id: UUID) -> None:
    ending.end(get_object_or_404(who.exports, pk=export_id), Export.Ending.DELETED, who)
