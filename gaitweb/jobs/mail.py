"""Mail, as durable work. A mail may hold a secret link, so its job forgets it as soon as it is sent or given up."""

import logging
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone

from gaitweb.embedded.folder import claim_private_folder, write_private
from gaitweb.jobs.leases import Lease
from gaitweb.jobs.models import Job, Queue
from gaitweb.jobs.queue import Kind, enqueue, enqueue_again

logger = logging.getLogger(__name__)

# The pause after each failed attempt. A mail server's restart or greylisting takes minutes, not seconds.
RETRY_AFTER_S = (30, 5 * 60, 30 * 60, 0)


@dataclass(frozen=True)
class Proviso:
    """Asked before each attempt, since a mail may wait for long. Both functions take the mail's `facts`."""

    name: str
    holds: Callable[..., bool]
    instead: Callable[..., object]  # in the transaction that drops the mail


_PROVISOS: dict[str, Proviso] = {}


def register_proviso(proviso: Proviso) -> None:
    """Call this from the `ready` of the app that owns it."""
    _PROVISOS[proviso.name] = proviso


def send_later(
    to: str,
    subject: str,
    body: str,
    headers: Mapping[str, str] | None = None,
    expires_at: datetime | None = None,
    *,
    patient_id: UUID | None = None,
    proviso: Proviso | None = None,
    facts: Mapping[str, str | int] | None = None,
) -> Job:
    """Queue a plain-text mail in the caller's transaction. It must hold no patient data. An expired one is dropped.

    A mail to or about a patient has their `patient_id`, so that it is erased with them.
    """
    more: dict[str, Any] = {"headers": dict(headers)} if headers else {}
    if expires_at:
        more["expires_at"] = expires_at.isoformat()
    if patient_id:
        more["patient_id"] = str(patient_id)
    if proviso:
        more |= {"proviso": proviso.name, "facts": dict(facts or {})}
    return enqueue(SEND_MAIL, to=to, subject=" ".join(subject.split()), body=body, **more)


def forget_later(patient_id: UUID) -> None:
    """Have the mails to this patient deleted from the folder that stands in for a mail server."""
    enqueue(FORGET_MAIL, patient_id=str(patient_id))


class _Mail(EmailMessage):
    patient_id = ""


def _send(
    lease: Lease,
    to: str,
    subject: str,
    body: str,
    headers: Mapping[str, str] | None = None,
    expires_at: str = "",
    patient_id: str = "",
    proviso: str = "",
    facts: Mapping[str, str | int] | None = None,
) -> None:
    if proviso and not _PROVISOS[proviso].holds(**facts or {}):
        with lease.finishing():
            _PROVISOS[proviso].instead(**facts or {})
        return
    try:
        if not expires_at or timezone.now() < datetime.fromisoformat(expires_at):
            mail = _Mail(subject, body, to=[to], headers={"Auto-Submitted": "auto-generated", **(headers or {})})
            mail.patient_id = patient_id
            mail.send()
    except OSError as error:  # smtplib's and ssl's errors among them
        logger.warning("The mail of %s was not sent (%s). Check EMAIL_URL and the mail server.", lease.job, error)
        lease.release(error, retry_in_s=RETRY_AFTER_S[min(lease.job.attempts, len(RETRY_AFTER_S)) - 1])
        return
    with lease.finishing():
        pass


def _forget(lease: Lease, patient_id: str) -> None:
    for file in settings.MAIL_DIR.glob(f"*{patient_id}.eml"):
        file.unlink(missing_ok=True)
    with lease.finishing():
        pass


SEND_MAIL = Kind("mail", run=_send, give_up=lambda **_: None, queue=Queue.ERRANDS, secret=True)
FORGET_MAIL: Kind = Kind(
    "forget_mail",
    run=_forget,
    give_up=lambda patient_id: enqueue_again(FORGET_MAIL, patient_id=patient_id),
    queue=Queue.ERRANDS,
    secret=True,
)


class FolderBackend(BaseEmailBackend):
    """Without a mail server, each mail is a file that only the operator can read. Django's own lets anyone."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        claim_private_folder(settings.MAIL_DIR)
        for mail in email_messages:
            whose = f"-{mail.patient_id}" if isinstance(mail, _Mail) and mail.patient_id else ""
            name = f"{timezone.now():%Y%m%dT%H%M%SZ}-{secrets.token_hex(4)}{whose}.eml"
            write_private(settings.MAIL_DIR / name, mail.message().as_bytes().decode())
        return len(email_messages)
