"""The cards of a site's page and of an account's that fetch their own rows."""

from typing import Any

from django import template
from django.db.models import Exists, OuterRef
from django.db.models.functions import Lower
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from gaitweb.api.webhooks.administration import webhooks
from gaitweb.clinic.models import Site, User
from gaitweb.privacy import retention
from gaitweb.signin import two_factor

register = template.Library()
register.filter(webhooks)


@register.inclusion_tag("frontend/privacy/site_card.html")
def retention_card(site: Site) -> dict[str, Any]:
    if setting := retention.of_site(site):
        waits = setting.starts_at > timezone.now()
        return {"site": site, "setting": setting, "words": retention.in_words(setting), "waits": waits}
    return {"site": site}


@register.inclusion_tag("frontend/signin/own.html")
def own_two_factor(user: User) -> dict[str, Any]:
    is_on = two_factor.device_id(user) is not None
    return {"is_on": is_on, "is_required": two_factor.is_required(user), "codes_left": user.recovery_codes.count()}


@register.inclusion_tag("frontend/signin/site.html")
def site_two_factor(site: Site, user: User) -> dict[str, Any]:
    has_app = Exists(TOTPDevice.objects.filter(user=OuterRef("pk")))
    staff = User.objects.filter(memberships__site=site).annotate(has_app=has_app).order_by(Lower("name"), "email")
    return {"site": site, "user": user, "staff": staff}
