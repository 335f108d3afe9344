"""The job that delivers one event, and tries again until it arrives or a day has passed."""

import random
import time
from datetime import timedelta
from http import HTTPStatus

from django.conf import settings
from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from gaitweb.api.webhooks import messages, transport
from gaitweb.api.webhooks.guard import UnreachableError
from gaitweb.api.webhooks.models import Attempt, Delivery, Event, Webhook
from gaitweb.clinic import access
from gaitweb.clinic.models import Role
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.mail import send_later
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue

HOUR_S = 60 * 60

# The pause after each failed attempt: a day in all.
RETRY_AFTER_S = (10, 60, 5 * 60, 30 * 60, 2 * HOUR_S, 5 * HOUR_S, 8 * HOUR_S, 8 * HOUR_S)
# Each is longer by up to this share, so that what failed together does not come back together.
JITTER = 0.1
# Whatever pauses a receiver has asked for, or has earned by being slow.
GIVE_UP_AFTER = timedelta(hours=30)
MAX_ASKED_PAUSE_S = 12 * HOUR_S

# A slow receiver rests for a multiple of what it took, which leaves the workers free for other receivers.
SLOW_S = 2.0
REST_FACTOR = 4

# For deliveries. A walk can have been moved to another patient, and a patient to another site.
STILL_THE_SITES = Q(patient=None) | (
    Q(patient__site=F("webhook__site")) & (Q(session=None) | Q(session__patient=F("patient")))
)


def queue(delivery: Delivery) -> None:
    enqueue(DELIVER, lane=str(delivery.webhook_id), delivery_id=str(delivery.pk), turn=delivery.turn)


def switch_off(webhook: Webhook) -> None:
    """What waited has failed, and so can be replayed later."""
    Webhook.objects.filter(pk=webhook.pk).update(is_on=False)
    webhook.deliveries.filter(state=Delivery.State.PENDING).update(state=Delivery.State.FAILED)


def _deliver(lease: Lease, delivery_id: str, turn: int) -> None:
    wanted = _still_wanted(delivery_id, turn)
    delivery = wanted.filter(STILL_THE_SITES).select_related("webhook").first()
    if delivery is None:
        with lease.finishing():
            wanted.update(state=Delivery.State.WITHHELD)
        return
    webhook, now = delivery.webhook, timezone.now()
    is_test = delivery.event == Event.PING
    if webhook.removed_at or not (webhook.is_on or is_test):
        with lease.finishing():
            wanted.update(state=Delivery.State.FAILED)
    elif webhook.rests_until and webhook.rests_until > now and not is_test:
        _conclude(lease, delivery, None, pause_s=(webhook.rests_until - now).total_seconds())
    else:
        _attempt(lease, delivery)


def _attempt(lease: Lease, delivery: Delivery) -> None:
    attempt, text, started = Attempt(delivery=delivery), messages.body(delivery), time.monotonic()
    asked_s = 0.0
    try:
        answer = transport.post(delivery.webhook.url, messages.headers(delivery, text), text.encode())
        attempt.status, asked_s = answer.status, min(answer.retry_after_s, MAX_ASKED_PAUSE_S)
    except UnreachableError as error:
        attempt.problem = str(error)
    attempt.took_s = time.monotonic() - started

    rest_s = REST_FACTOR * attempt.took_s if attempt.took_s > SLOW_S else 0
    if attempt.status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
        rest_s = max(rest_s, asked_s)
    if rest_s:
        until = timezone.now() + timedelta(seconds=rest_s)
        _unchanged(delivery.webhook).update(rests_until=Greatest("rests_until", Value(until)))

    is_last = delivery.event == Event.PING or delivery.failures >= len(RETRY_AFTER_S)
    if is_last or _has_arrived(attempt) or _is_gone(attempt, delivery):
        _conclude(lease, delivery, attempt, pause_s=None)
    else:
        pause_s = RETRY_AFTER_S[delivery.failures] * random.uniform(1, 1 + JITTER)
        _conclude(lease, delivery, attempt, pause_s=max(pause_s, asked_s))


def _conclude(lease: Lease, delivery: Delivery, attempt: Attempt | None, pause_s: float | None) -> None:
    """Log the attempt, and have the job run again after the pause or else end the delivery."""
    next_at = timezone.now() + timedelta(seconds=pause_s or 0)
    goes_on = pause_s is not None and next_at <= delivery.queued_at + GIVE_UP_AFTER
    with lease.postponing(pause_s or 0) if goes_on else lease.finishing():
        # The webhook before the delivery, as an admin's changes lock them.
        webhook = Webhook.objects.select_for_update(no_key=True).get(pk=delivery.webhook_id)
        same_turn = Delivery.objects.filter(pk=delivery.pk, turn=delivery.turn)
        if not Delivery.objects.select_for_update().filter(pk=delivery.pk):
            return  # The patient was erased meanwhile.
        if attempt:
            attempt.save()
        if goes_on:
            same_turn.update(next_at=next_at, failures=F("failures") + int(attempt is not None))
        elif attempt and _has_arrived(attempt):
            same_turn.update(state=Delivery.State.DELIVERED)
            Webhook.objects.filter(pk=webhook.pk, is_failing=True).update(is_failing=False)
            if delivery.patient_id:
                access.record(access.SYSTEM, "notify", delivery)
        elif not same_turn.update(state=Delivery.State.FAILED) or not webhook.is_on:
            return
        elif attempt and _is_gone(attempt, delivery):
            switch_off(webhook)
            _warn_admins(webhook, "has been switched off, because its receiver answered 410 Gone")
        elif delivery.event != Event.PING and not webhook.is_failing:
            _warn_admins(webhook, "could not deliver an event, although it tried for about a day")


def _has_arrived(attempt: Attempt) -> bool:
    return attempt.status is not None and HTTPStatus.OK <= attempt.status < HTTPStatus.MULTIPLE_CHOICES


def _is_gone(attempt: Attempt, delivery: Delivery) -> bool:
    return attempt.status == HTTPStatus.GONE and _unchanged(delivery.webhook).exists()


def _unchanged(webhook: Webhook) -> QuerySet[Webhook]:
    """What one receiver has answered says nothing of the address that has replaced it since."""
    return Webhook.objects.filter(pk=webhook.pk, url=webhook.url)


def _warn_admins(webhook: Webhook, what: str) -> None:
    Webhook.objects.filter(pk=webhook.pk).update(is_failing=True)
    text = (
        f"The webhook “{webhook.name}” of {webhook.site.name} {what}.\n\n"
        f"Its log says why, and can send again what was missed:\n\n"
        f"{settings.PUBLIC_URL}/sites/{webhook.site_id}/webhooks/{webhook.pk}/\n"
    )
    for admin in webhook.site.memberships.filter(role=Role.ADMIN, user__is_active=True).select_related("user"):
        send_later(admin.user.email, "A Gaitweb webhook is failing", text)


def _still_wanted(delivery_id: str, turn: int) -> QuerySet[Delivery]:
    return access.rows(access.SYSTEM, Delivery).filter(pk=delivery_id, turn=turn, state=Delivery.State.PENDING)


def _give_up(delivery_id: str, turn: int) -> None:
    for delivery in _still_wanted(delivery_id, turn).select_for_update():
        delivery.state = Delivery.State.FAILED
        delivery.save(update_fields=["state"])
        delivery.attempts.create(took_s=0, problem="A fault in Gaitweb. Tell whoever runs the server, and replay it.")


DELIVER = Kind("webhook", run=_deliver, give_up=_give_up, queue=Queue.WEBHOOKS, retryable=False)
