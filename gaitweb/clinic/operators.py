"""Those who look after the whole installation. The role opens the page on operations, and no patient's data."""

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import Http404

from gaitweb.clinic import access
from gaitweb.clinic.models import AuditEvent, User

SUBJECT = "operations"


def require(who: User) -> None:
    if not (who.is_operator and who.is_active):
        raise Http404("You are not an operator of this server.")


@transaction.atomic
def set_role(user: User, *, is_operator: bool) -> bool:
    """For whoever can run commands on the server. False if it was so already."""
    if not User.objects.filter(pk=user.pk, is_operator=not is_operator).update(is_operator=is_operator):
        return False
    user.is_operator = is_operator
    if is_operator:
        record(access.SYSTEM, "grant", f"Made {user.email} an operator")
    else:
        record(access.SYSTEM, "revoke", f"Took the operator's role from {user.email}")
    return True


def record(who: User | access.System, action: str, detail: str) -> None:
    """In the audit trail, at no site."""
    kind, pk = ("user", who.pk) if isinstance(who, User) else ("system", None)
    AuditEvent.objects.create(actor_kind=kind, actor_id=pk, action=action, subject=SUBJECT, patients=[], detail=detail)


def history() -> QuerySet[AuditEvent]:
    """Newest first, each with its `actor`'s address, which is None for a command."""
    actor = Subquery(User.objects.filter(pk=OuterRef("actor_id")).values("email"))
    return AuditEvent.objects.filter(subject=SUBJECT).annotate(actor=actor).order_by("-id")
