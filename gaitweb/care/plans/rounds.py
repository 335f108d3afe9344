"""Time alone makes a planned walk a missed one, so the alerts of a patient with a plan are refreshed as days end."""

from zoneinfo import ZoneInfo

from django.db.models import F, Q
from django.utils import timezone

from gaitweb.care.alerts.refresh import CHECKS_A_ROUND, try_refresh
from gaitweb.care.models import Alert
from gaitweb.care.plans.schedule import midnight
from gaitweb.clinic import access
from gaitweb.clinic.queries import PATIENTS_ZONE


def check_planned() -> None:
    """Also when silence falls due, since it takes the place of the alert for missed walks."""
    now = timezone.now()
    silences = access.rows(access.SYSTEM, Alert).filter(
        reason=Alert.Reason.NO_WALK,
        patient__archived_at=None,
        patient__plans__ends_at=None,
        patient__plans__paused=False,
    )
    silences = silences.annotate(zone=PATIENTS_ZONE)
    stale = Q(due_at__gt=F("checked_at"), due_at__lte=now)
    for name in silences.values_list("zone", flat=True).distinct():
        zone = ZoneInfo(name)
        stale |= Q(zone=name, checked_at__lt=midnight(timezone.localdate(now, zone), zone))
    for patient_id in silences.filter(stale).order_by("?").values_list("patient", flat=True)[:CHECKS_A_ROUND]:
        try_refresh(patient_id)
