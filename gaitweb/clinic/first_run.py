"""The first admin and site. That account is an operator too.

The link is signed with the server's secret, so only someone who can run commands there gets one, and whoever reaches
the port first does not. No link works once an account exists.
"""

from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.urls import reverse

from gaitweb.clinic import administration
from gaitweb.clinic.models import User

VALID_HOURS = 24


def is_due() -> bool:
    return not User.objects.exists()


def instructions() -> str:
    link = f"{settings.PUBLIC_URL}{reverse('setup', args=[_signer().sign('first')])}"
    return f"Open this link to make the first admin and site. It works once, for {VALID_HOURS} hours.\n\n  {link}"


def opens(token: str) -> bool:
    try:
        _signer().unsign(token, max_age=timedelta(hours=VALID_HOURS))
    except signing.BadSignature:
        return False
    return is_due()


@transaction.atomic
def set_up(*, email: str, name: str, password: str, site_name: str, time_zone: str) -> User:
    with connection.cursor() as cursor:  # There is no row yet for two requests to take turns on.
        cursor.execute("LOCK TABLE clinic_user IN SHARE ROW EXCLUSIVE MODE")
    if not is_due():
        raise ValidationError("This server has just been set up. Sign in, or ask its admin for an invitation.")
    admin = User(email=email, name=name, is_operator=True)
    admin.set_password(password)
    admin.save()
    administration.found_site(admin, site_name, time_zone)
    return admin


def _signer() -> signing.TimestampSigner:
    # Without the signer's own colons, at which some terminals end a link.
    return signing.TimestampSigner(salt=__name__, sep=".")
