"""A token's pages of the feed, and the cursors between them."""

import hashlib
import re
from collections.abc import Collection
from http import HTTPStatus
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q
from rest_framework.exceptions import ValidationError

from gaitweb.api.feed.models import Entry, Round
from gaitweb.api.feed.numbering import catch_up
from gaitweb.api.problems import Problem
from gaitweb.clinic import access
from gaitweb.clinic.models import Device, Patient
from gaitweb.clinic.queries import among

_CURSOR = re.compile(r"([0-9]{1,18})-([0-9]{1,18})-([0-9a-f]{32})?-([0-9a-f]{12})")


class Page(NamedTuple):
    entries: list[Entry]
    cursor: str
    has_more: bool


class _Place(NamedTuple):
    number: int  # all up to this has been given out
    began: int  # what was deleted before the reader's first page is no news to it
    round_id: str  # the latest that the reader has been answered from


def read(who: Device, cursor: str | None, types: Collection[str], size: int) -> Page:
    latest = catch_up()
    last, round_id = (latest.last_number, latest.pk.hex) if latest else (0, "")
    reach = f"{who.site_id} {who.patient_id} {sorted(set(types))}"
    place = _Place(0, last, round_id) if cursor is None else _parse(cursor, reach)

    own = Entry.objects.filter(Exists(access.sites(who)), site_id=who.site_id, type__in=types)
    if who.patient_id:
        own = own.filter(patient_id=who.patient_id)
    # A walk that went to another patient within the reader's reach has only changed.
    same = own.filter(object_id=OuterRef("object_id"), type=OuterRef("type"), deleted=False)
    # With equalities alone, Postgres would first hash all the site's entries.
    still_here = Exists(same.exclude(patient_id=OuterRef("patient_id")))
    news = own.filter(Q(deleted=False) | Q(~still_here, number__gt=place.began))
    found = list(news.filter(number__gt=place.number, number__lte=last).order_by("number")[: size + 1])

    entries, has_more = found[:size], len(found) > size
    following = _Place(entries[-1].number if has_more else last, place.began, round_id)
    return Page(_through_the_door(who, entries), _format(following, reach), has_more)


def _through_the_door(who: Device, entries: list[Entry]) -> list[Entry]:
    """This audits the page. What has left since it was numbered is dropped, and gets another entry."""
    named = access.rows(who, Patient).filter(among("pk", {entry.patient_id for entry in entries}))
    reached = {patient.pk for patient in named.only("pk")}
    return [entry for entry in entries if entry.deleted or entry.patient_id in reached]


def _format(place: _Place, reach: str) -> str:
    """A checksum, and no signature: a cursor grants nothing, and has to outlast a change of the secret key."""
    text = "-".join(map(str, place))
    return f"{text}-{hashlib.sha256(f'{text} {reach}'.encode()).hexdigest()[:12]}"


def _parse(cursor: str, reach: str) -> _Place:
    match = _CURSOR.fullmatch(cursor)
    place = _Place(int(match[1]), int(match[2]), match[3] or "") if match else None
    if place is None or _format(place, reach) != cursor:
        cause = "The feed did not give out this cursor for this site and these types."
        raise ValidationError({"cursor": f"{cause} Send the `cursor` of your last page, or none to begin again."})
    if place.round_id and not Round.objects.filter(pk=place.round_id).exists():
        cause = "The database has been put back to a backup from before this cursor."
        raise Problem(HTTPStatus.GONE, "cursor_lost", f"{cause} Begin again without one, and replace your copy.")
    return place
