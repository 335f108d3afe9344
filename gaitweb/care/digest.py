"""The morning mail: how many patients need attention, and a link. It says nothing of who they are."""

from datetime import date
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from gaitweb.care.alerts import lists
from gaitweb.care.models import Digest
from gaitweb.clinic.models import Membership, User
from gaitweb.jobs.mail import Proviso, send_later

# It goes at the first of these hours. The others are for a server that was down.
MORNING_HOURS = range(7, 12)


def send_due() -> None:
    """Someone of several sites has the morning of the one that they joined first."""
    readers = Membership.objects.filter(user__wants_digest=True, user__is_active=True).select_related("user", "site")
    for membership in readers.annotate(settled=F("user__digest__day")).order_by("user", "id").distinct("user"):
        local = timezone.localtime(timezone=membership.site.zone)
        if local.hour in MORNING_HOURS and membership.settled != local.date():
            _send_once(membership.user, local.date())


@transaction.atomic
def _send_once(user: User, day: date) -> None:
    _, first = Digest.objects.get_or_create(user=user, defaults={"day": day})
    if not first and not Digest.objects.filter(user=user, day__lt=day).update(day=day):
        return
    _queue(user.pk)


def _count(user_id: UUID | str) -> int:
    user = User.objects.filter(pk=user_id, wants_digest=True).first()
    return lists.patients_with(user, lists.open_alerts()).count() if user else 0


def _queue(user_id: UUID | str) -> None:
    if count := _count(user_id):
        news = "1 patient needs attention" if count == 1 else f"{count} patients need attention"
        body = (
            f"{news}:\n{settings.PUBLIC_URL}{reverse('worklist')}\n\n"
            "To stop this mail, switch off the digest on your account's page.\n"
        )
        facts: dict[str, str | int] = {"user_id": str(user_id), "count": count}
        send_later(User.objects.get(pk=user_id).email, f"Gaitweb: {news}", body, proviso=SAME_COUNT, facts=facts)


# While the mail waits, its reader may lose a site, or a patient may move.
SAME_COUNT = Proviso(
    "same_count", holds=lambda user_id, count: _count(user_id) == count, instead=lambda user_id, count: _queue(user_id)
)
