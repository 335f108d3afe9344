"""Programs that hold a token, the code that pairs a phone, and the consent that comes with it."""

import uuid

from django.contrib.postgres.fields import ArrayField
from django.db import models

from gaitweb.clinic.models.patients import Patient, PatientData
from gaitweb.clinic.models.staff import Site, User


class Scope(models.TextChoices):
    """What an OAuth client may do at its site."""

    RESULTS = "results:read", "Read walks, results, trends and findings, by patient id"
    IDENTITY = "identity:read", "Read names, record numbers, other details and free text, and search by record number"
    RAW = "raw:read", "Download the files as they were uploaded, with whatever is written in them"
    UPLOAD = "upload", "Upload and stream walks, and read those back"
    PATIENTS = "patients:write", "Enrol, change and archive patients"


class Device(models.Model):
    """A program that holds a token."""

    class Kind(models.TextChoices):
        DOCK = "dock"  # uploads for its site's patients, and reads those uploads back
        PHONE = "phone"  # the same, for its one patient
        APP = "app"  # reads its site's results
        CLIENT = "client"  # trades a secret for short-lived OAuth tokens, and does what its `scopes` allow

    # Those of the access token with which this request came. Not a field, so that saving cannot narrow the client.
    token_scopes: frozenset[str] | None = None

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="devices")
    patient = models.ForeignKey(Patient, models.CASCADE, null=True, blank=True, related_name="devices")
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=200)
    scopes = ArrayField(models.CharField(max_length=20, choices=Scope), default=list, db_default=[], blank=True)
    token_sha256 = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_minute = models.DateTimeField(null=True, blank=True, editable=False)
    requests_that_minute = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(kind="phone", patient=None),
                name="phone_has_a_patient",
                violation_error_message="A phone belongs to one patient.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"


class Pairing(PatientData):
    """A code that waits for a patient's phone. It is deleted when it is used or cancelled."""

    patient_path = "patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.OneToOneField(Patient, models.CASCADE, related_name="pairing")
    code_sha256 = models.CharField(max_length=64, unique=True, editable=False)
    offered_by = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"pairing {self.pk}"


class Consent(PatientData):
    """The patient agreed to this version of `gaitweb.clinic.consent`, or of `gaitweb.clinic.research`."""

    class Purpose(models.TextChoices):
        CARE = "care", "Care at home"
        RESEARCH = "research"

    patient_path = "patient_id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="consents")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.CARE)
    phone = models.OneToOneField(
        Device, models.CASCADE, null=True, blank=True, related_name="consent", help_text="That was paired on it."
    )
    version = models.PositiveSmallIntegerField()
    given_at = models.DateTimeField(auto_now_add=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)
    # Both are empty where the patient did it in their own app.
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"consent {self.pk}"
