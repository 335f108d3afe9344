"""Patients, and the base of every row about one."""

import uuid
from datetime import date
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from gaitweb.clinic.models.staff import Site, User, validate_time_zone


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
