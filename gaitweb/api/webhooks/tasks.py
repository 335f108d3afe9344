"""What the scheduler starts. Running it twice does no harm."""

from datetime import timedelta

from django.utils import timezone

from gaitweb.api.webhooks.models import Delivery, Webhook
from gaitweb.jobs.celery import app

KEPT_DAYS = 30
# A round holds a worker for a few seconds at most.
DELIVERIES_A_ROUND = 10_000


@app.task(name="gaitweb.api.webhooks.sweep")
def sweep() -> None:
    """Forget old deliveries with their log, removed webhooks, and secrets whose overlap has ended."""
    now = timezone.now()
    long_ago = now - timedelta(days=KEPT_DAYS)
    old = Delivery.objects.filter(queued_at__lt=long_ago)
    Delivery.objects.filter(pk__in=old.values("pk")[:DELIVERIES_A_ROUND]).delete()
    Webhook.objects.filter(removed_at__lt=long_ago).delete()
    Webhook.objects.filter(old_secret_until__lte=now).update(old_secret="", old_secret_until=None)
