"""The cards about a patient that fetch their own rows: plan, phones, consents and walks under way."""

from typing import Any

from django import template
from django.utils import timezone

from frontend.plans import card
from gaitweb.clinic import consenting, pairing
from gaitweb.clinic.models import Pairing, Patient, User
from uploads.live.limits import SILENCE
from uploads.live.watching import under_way

register = template.Library()

# Phones that are no longer paired are listed, for the record of consent, until there are more than this.
ENDED_SHOWN = 3
MAX_WALKS_LISTED = 30

register.simple_tag(card.plan_card)
register.filter("plan_summary", card.summary)


@register.simple_tag
def phones_of(patient: Patient) -> dict[str, Any]:
    phones = list(pairing.phones(patient))
    return {
        "paired": [phone for phone in phones if not phone.revoked_at],
        "ended": [phone for phone in phones if phone.revoked_at][:ENDED_SHOWN],
        "waiting": Pairing.objects.filter(patient=patient, expires_at__gt=timezone.now()).first(),
    }


@register.simple_tag
def consents_of(patient: Patient) -> dict[str, Any]:
    """How each purpose stands now, and the consents that this does not show, newest first."""
    history = list(patient.consents.select_related("recorded_by", "withdrawn_by").order_by("-given_at"))
    now, shown = [], []
    for purpose, terms in consenting.TERMS.items():
        own = [given for given in history if given.purpose == purpose]
        standing = [given for given in own if given.withdrawn_at is None]
        current = any(given.version == terms.VERSION for given in standing)
        shown.append(next(iter(standing or own), None))
        now.append({"purpose": purpose, "latest": shown[-1], "standing": bool(standing), "current": current})
    return {"now": now, "others": [given for given in history if given not in shown]}


@register.inclusion_tag("frontend/live/walking_now.html")
def walking_now(who: User, patient: Patient | None = None) -> dict[str, Any]:
    """A stream that never got a sample stays open for days, and is nobody walking."""
    heard = under_way(who, patient).filter(heard_at__gt=timezone.now() - SILENCE).select_related("patient")
    streams = list(heard[: MAX_WALKS_LISTED + 1])
    return {
        "streams": streams[:MAX_WALKS_LISTED],
        "has_more": len(streams) > MAX_WALKS_LISTED,
        "of_one": patient is not None,
    }
