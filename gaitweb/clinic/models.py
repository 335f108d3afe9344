import uuid
from datetime import date
from typing import ClassVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Lower, Now
from django.utils import timezone


def validate_time_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValidationError("This is not a time zone. Give one such as Europe/Istanbul.") from None


class Site(models.Model):
    """A clinic. Its staff and devices reach its patients and no others."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200)
    time_zone = models.CharField(max_length=64, default="UTC", validators=[validate_time_zone])
    requires_two_factor = models.BooleanField(default=False, db_default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)


class User(AbstractBaseUser):
    """A member of staff. What they may do at a site comes from their memberships alone."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200, blank=True)
    is_active = models.BooleanField(default=True)
    is_operator = models.BooleanField(default=False, db_default=False, help_text="See `gaitweb.clinic.operators`.")
    wants_digest = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="user_email_in_any_case")]

    def __str__(self) -> str:
        return self.name or self.email


class Role(models.TextChoices):
    ADMIN = "admin"
    CLINICIAN = "clinician"
    READ_ONLY = "read_only", "Read-only"


class Membership(models.Model):
    id = models.BigAutoField(primary_key=True)
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    site = models.ForeignKey(Site, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "site"], name="one_role_a_site")]

    def __str__(self) -> str:
        return f"{self.user} at {self.site}"


class Invitation(models.Model):
    """A role that waits for the holder of a link. It is deleted when it is used or revoked."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=20, choices=Role)
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="invitations_sent")
    token_sha256 = models.CharField(max_length=64, unique=True, editable=False)
    expires_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint("site", Lower("email"), name="one_invitation_an_address")]

    def __str__(self) -> str:
        return f"invitation {self.pk}"

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now()


class RateCount(models.Model):
    """How often one thing was asked for within a period. See `gaitweb.clinic.rates`."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key


class PatientData(models.Model):
    """A row about one patient. Get these from `gaitweb.clinic.access`, which follows the two lookups below."""

    patient_path: ClassVar[str]  # to the patient's id
    sender_path: ClassVar[str | None] = None  # to the devices that uploaded it, if they may read it back

    class Meta:
        abstract = True


def _metres(low: float, high: float) -> list[MinValueValidator | MaxValueValidator]:
    message = f"Give this in metres, from {low} to {high}."
    return [MinValueValidator(low, message), MaxValueValidator(high, message)]


class Patient(PatientData):
    class Sex(models.TextChoices):
        FEMALE = "female"
        MALE = "male"
        OTHER = "other"

    patient_path = "id"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="patients")
    record_number = models.CharField(max_length=64, blank=True)
    given_name = models.CharField(max_length=200, blank=True)
    family_name = models.CharField(max_length=200)
    birth_date = models.DateField(null=True, blank=True)
    sex = models.CharField(max_length=10, choices=Sex, blank=True)
    height_m = models.FloatField(null=True, blank=True, validators=_metres(0.5, 2.5))
    leg_length_m = models.FloatField(null=True, blank=True, validators=_metres(0.2, 1.5))
    sensor_height_m = models.FloatField(null=True, blank=True, validators=_metres(0.4, 1.5))
    diagnosis = models.CharField(max_length=200, blank=True)
    walking_aid = models.CharField(max_length=100, blank=True, help_text="Taken for new walks that name none.")
    medication = models.CharField(max_length=1000, blank=True)
    email = models.EmailField(blank=True, help_text="For reminders, which hold no health data.")
    assignee = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="assigned_patients")
    archived_at = models.DateTimeField(null=True, blank=True)
    time_zone = models.CharField(
        max_length=64, blank=True, validators=[validate_time_zone], help_text="Empty means the site's."
    )
    simulated = models.BooleanField(default=False, help_text="Not a real person.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["site", "record_number"], condition=~models.Q(record_number=""), name="one_record_number_a_site"
            )
        ]
        indexes = [models.Index(fields=["site", "created_at", "id"], name="patient_by_site")]

    def __str__(self) -> str:
        # Not the name: this ends up in logs and tracebacks.
        return f"patient {self.pk}"

    @property
    def name(self) -> str:
        return f"{self.given_name} {self.family_name}".strip()

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone) if self.time_zone else self.site.zone

    def age_on(self, day: date) -> int | None:
        """Completed years, or None without a birth date on or before `day`."""
        born = self.birth_date
        if born is None or born > day:
            return None
        return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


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


class AuditEvent(models.Model):
    """Who reached which patients' data, or changed who may. It holds bare ids, so as to outlive the rows it names.

    A row concerns one site: that of its patients at the time. The database refuses to change or delete it.
    """

    class Category(models.TextChoices):
        READ = "read", "Read"
        CHANGE = "change", "Changed"
        EXPORT = "export", "Exported or downloaded"
        SETTING = "setting", "Signed in, or changed settings"
        TRAIL = "trail", "Looked at this trail"

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_default=Now())
    actor_kind = models.CharField(max_length=10)
    actor_id = models.UUIDField(null=True, blank=True)
    action = models.CharField(max_length=20)
    subject = models.CharField(max_length=50, help_text="The kind of row, such as `session`.")
    subject_id = models.UUIDField(null=True, blank=True, help_text="The row, where it was a single one.")
    patients = ArrayField(models.UUIDField())
    site_id = models.UUIDField(null=True, blank=True, help_text="Empty for what someone does to their own account.")
    detail = models.TextField(blank=True, db_default="", help_text="That change in words. Never patient data.")
    category = models.GeneratedField(
        expression=models.Case(
            models.When(action="read_trail", then=models.Value("trail")),
            models.When(patients=[], then=models.Value("setting")),
            models.When(action__regex="^read(_|$)", then=models.Value("read")),
            models.When(action__regex="^(export|download)", then=models.Value("export")),
            default=models.Value("change"),
        ),
        output_field=models.CharField(max_length=10),
        db_persist=True,
    )

    class Meta:
        indexes = [
            GinIndex(fields=["patients"], name="audit_by_patient"),
            models.Index(fields=["actor_id", "site_id", "at"], name="audit_by_actor"),
            models.Index(fields=["site_id", "at"], name="audit_by_site"),
            models.Index(fields=["site_id", "category", "at"], name="audit_by_category"),
            models.Index(fields=["id"], condition=models.Q(subject="operations"), name="audit_of_operations"),
        ]

    def __str__(self) -> str:
        return f"{self.actor_kind} {self.actor_id}: {self.action} {self.subject}"
