"""From an event to its deliveries and their jobs, all in the transaction that makes the event."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from gaitweb.api.webhooks import delivery
from gaitweb.api.webhooks.models import Delivery, Event, Webhook
from gaitweb.care.models import Alert
from gaitweb.clinic.queries import built_once
from gaitweb.results.models import Session


def on_analysis_ended(session: Session, **_: Any) -> None:
    event = Event.ANALYSIS_FINISHED if session.status == Session.Status.DONE else Event.ANALYSIS_FAILED
    _tell(event, session.patient_id, session_id=session.pk)


def on_alert_raised(alert: Alert, **_: Any) -> None:
    # Without the alert's walk: that it has one, or none, would hint at its reason.
    _tell(Event.ALERT_RAISED, alert.patient_id, alert_id=alert.pk)


def on_patient_erased(patient_id: UUID, **_: Any) -> None:
    """Locks their deliveries, so that no worker adds to a log that is being deleted."""
    list(Delivery.objects.filter(patient=patient_id).select_for_update().values_list("pk"))


def _tell(event: Event, patient_id: UUID, **ids: UUID) -> None:
    for webhook in _listening(patient_id):
        if event in webhook.events:
            delivery.queue(webhook.deliveries.create(event=event, patient_id=patient_id, **ids))


@built_once
def _listening(patient_id: UUID) -> QuerySet[Webhook]:
    return Webhook.objects.filter(site__patients=patient_id, is_on=True)
