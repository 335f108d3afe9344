"""What people do to their own account."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from gaitweb.clinic import access, rates
from gaitweb.clinic.models import User
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.mail import send_later
from gaitweb.jobs.models import Queue
from gaitweb.jobs.queue import Kind, enqueue

RESETS_AN_ADDRESS_AN_HOUR = 5
# Anyone may ask, and each request is a job.
RESETS_AN_HOUR = 1000

RESET_MAIL = """\
Someone asked for a new password for your Gaitweb account. Choose one here:

{link}

The link works once, for {hours} hours. If you did not ask, ignore this mail: your password stays as it is.
"""


@transaction.atomic
def update(user: User, *, name: str, wants_digest: bool) -> None:
    user.name, user.wants_digest = name, wants_digest
    user.save(update_fields=["name", "wants_digest"])
    access.record_setting(user, "change", user)


@transaction.atomic
def set_password(user: User, password: str) -> None:
    """This ends the user's logins, and every reset link that they were sent."""
    user.set_password(password)
    user.save(update_fields=["password"])
    access.record_setting(user, "set_password", user)


@transaction.atomic
def request_reset(email: str) -> None:
    """An unknown address is counted and gets a job too, so that neither a refusal nor the time taken tells it apart."""
    # In upper case, as the database compares addresses: several letters have the same capital.
    if not (rates.allow(f"reset {email.upper()}", RESETS_AN_ADDRESS_AN_HOUR) and rates.allow("reset", RESETS_AN_HOUR)):
        raise ValidationError(
            "Too many links were asked for. Use one that was already sent, or try again in an hour.", code="rate"
        )
    user = User.objects.filter(email__iexact=email, is_active=True).first()
    enqueue(MAIL_RESET_LINK, user_id=str(user.pk) if user else None)


def reset_link(user: User) -> str:
    parts = urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)
    return f"{settings.PUBLIC_URL}{reverse('password_reset_confirm', args=parts)}"


def _mail_reset_link(lease: Lease, user_id: str | None) -> None:
    with lease.finishing():
        if user_id and (user := User.objects.filter(pk=user_id).first()):
            body = RESET_MAIL.format(link=reset_link(user), hours=settings.PASSWORD_RESET_TIMEOUT // 3600)
            send_later(user.email, "Your Gaitweb password", body)


MAIL_RESET_LINK = Kind("password_reset", run=_mail_reset_link, give_up=lambda **_: None, queue=Queue.ERRANDS)
