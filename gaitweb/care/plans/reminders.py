"""A mail at the time of a planned walk. It names nobody, no clinic, and nothing that is to be done."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.signing import BadSignature, Signer
from django.db import transaction
from django.db.models import Exists, Func, OuterRef, Q, QuerySet, Subquery, TimeField
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from gaitweb.care.models import Plan, Reminder
from gaitweb.care.plans import adherence
from gaitweb.care.plans.schedule import DAY, Slot, moment, slots
from gaitweb.clinic import access
from gaitweb.clinic.models import Consent, Patient
from gaitweb.clinic.queries import PATIENTS_ZONE
from gaitweb.jobs.mail import send_later

# Any later, a reminder is not sent: the walk may have been timed to a dose.
FRESH_FOR = timedelta(hours=1)

_SALT = "gaitweb.care.reminders"


def send_due() -> None:
    now = timezone.now()
    own = Reminder.objects.filter(patient=OuterRef("patient"), email=Lower(OuterRef("patient__email")))
    agreed = Consent.objects.filter(patient=OuterRef("patient"), purpose=Consent.Purpose.CARE)
    plans = (
        access.rows(access.SYSTEM, Plan)
        .filter(ends_at=None, paused=False, reminders=True, patient__archived_at=None)
        .filter(~Exists(agreed) | Exists(agreed.filter(withdrawn_at=None)))
        .exclude(patient__email="")
        .annotate(zone=PATIENTS_ZONE)
    )
    due = plans.annotate(settled_at=Subquery(own.values("slot_at"))).filter(_with_a_fresh_slot(plans, now))
    for plan in due.select_related("patient__site"):
        today = timezone.localdate(now, plan.patient.zone)
        for slot in slots([plan], plan.patient.zone, today - DAY, today):
            if slot.at <= now < slot.at + FRESH_FOR and (plan.settled_at is None or plan.settled_at < slot.at):
                _send_once(plan.patient, slot)


def _with_a_fresh_slot(plans: QuerySet[Plan], now: datetime) -> Q:
    """Many plans share few zones and times of day, so only those are looked at here."""
    fresh = Q(pk__in=[])
    clocks = plans.order_by().values_list("zone", Func("times", function="unnest", output_field=TimeField()))
    for name, clock in clocks.distinct():
        zone = ZoneInfo(name)
        today = timezone.localdate(now, zone)
        for day in (today - DAY, today):
            if (at := moment(day, clock, zone)) <= now < at + FRESH_FOR:
                unsettled = Q(settled_at=None) | Q(settled_at__lt=at)
                fresh |= Q(unsettled, zone=name, times__contains=[clock], weekdays__contains=[day.weekday()])
    return fresh


@transaction.atomic
def _send_once(patient: Patient, slot: Slot) -> None:
    reminder, first = Reminder.objects.get_or_create(
        patient=patient, email=patient.email.lower(), defaults={"slot_at": slot.at}
    )
    if not first and not Reminder.objects.filter(pk=reminder.pk, slot_at__lt=slot.at).update(slot_at=slot.at):
        return
    walks = adherence.walks_from(patient, slot.day)
    tasks = adherence.tasks(patient, list(patient.plans.all()), walks, slot.day, slot.day)
    if not reminder.stopped_at and any(task.slot.at == slot.at and not task.walked for task in tasks):
        _mail(patient.email, reminder, slot.at + FRESH_FOR)


def _mail(to: str, reminder: Reminder, expires_at: datetime) -> None:
    stop = settings.PUBLIC_URL + reverse("reminders", args=[Signer(salt=_SALT, sep=".").sign(reminder.pk.hex)])
    paragraphs = (
        _("You have something planned for about now. To see it, open the app on your phone:")
        + f"\n{settings.PUBLIC_URL}/app/",
        _("If you have done it already, there is nothing more to do."),
        _("To stop these reminders:") + f"\n{stop}",
        _("Please do not reply to this mail: nobody reads the replies."),
    )
    headers = {"List-Unsubscribe": f"<{stop}>", "List-Unsubscribe-Post": "List-Unsubscribe=One-Click"}
    send_later(
        to,
        _("Your reminder for today"),
        "\n\n".join(paragraphs) + "\n",
        headers,
        expires_at,
        patient_id=reminder.patient_id,
    )


def find(token: str) -> Reminder | None:
    """By the link in a mail. It does not expire, and does nothing but stop and restart that address's reminders."""
    try:
        pk = Signer(salt=_SALT, sep=".").unsign(token)
    except BadSignature:
        return None
    return access.rows(access.SYSTEM, Reminder).filter(pk=pk).first()


def stopped(patient: Patient) -> Reminder | None:
    """If those to the patient's present address are."""
    return patient.reminders.filter(email=patient.email.lower()).exclude(stopped_at=None).first()


@transaction.atomic
def set_stopped(who: access.Actor, reminder: Reminder, stop: bool) -> None:
    if stop != bool(reminder.stopped_at):
        reminder.stopped_at = timezone.now() if stop else None
        reminder.save(update_fields=["stopped_at"])
        access.record(who, "stop" if stop else "restart", reminder)
