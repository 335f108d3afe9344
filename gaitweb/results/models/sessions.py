"""What was sent: a walk, its files, and what its dock remembers of its sensors."""

import re
import uuid

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from gaitweb.clinic.models import Device, Patient, PatientData

FILES_REMOVED = (
    "This walk's raw files were removed under the site's retention setting. Its results stay, but it cannot be "
    "analysed again, and its signal cannot be shown or downloaded. Uploading the same files again brings them back."
)


class FilesRemovedError(Exception):
    """What was asked for needs the files of a walk that no longer has them."""

    def __init__(self, session_id: uuid.UUID) -> None:
        super().__init__(FILES_REMOVED)
        self.session_id = session_id


# Path separators, control characters, and the marks that turn the direction of a name round to hide its ending.
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f-\x9f/\\:*?"<>|\u200e\u200f\u202a-\u202e\u2066-\u2069]')


class Session(PatientData):
    """One recording of one patient, from its arrival on."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        PROCESSING = "processing"
        DONE = "done"
        FAILED = "failed"

    class Protocol(models.TextChoices):
        FREE = "free", "Free walk"
        TEN_METRES = "10m", "10 m walk"
        TWO_MINUTES = "2min", "2-minute walk"
        SIX_MINUTES = "6min", "6-minute walk"
        TUG = "tug", "Timed Up and Go"
        DAILY_LIFE = "daily_life", "Daily life"

    class MedicationState(models.TextChoices):
        ON = "on"
        OFF = "off"
        UNKNOWN = "unknown"

    class TimeSource(models.TextChoices):
        SENDER = "sender", "Given by the sender"
        FILE = "file", "The file's own clock"
        UPLOAD = "upload", "Estimated from the upload"

    patient_path = "patient_id"
    sender_path = "senders"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="sessions", db_index=False)
    senders = models.ManyToManyField(Device, related_name="sessions", blank=True)
    content_sha256 = models.CharField(max_length=64, help_text="Of all its files' bytes, whatever their names.")
    received_at = models.DateTimeField(default=timezone.now)
    recorded_at = models.DateTimeField()
    recorded_at_source = models.CharField(max_length=10, choices=TimeSource)
    protocol = models.CharField(max_length=20, choices=Protocol, default=Protocol.FREE)
    medication_state = models.CharField(max_length=10, choices=MedicationState, default=MedicationState.UNKNOWN)
    last_dose_at = models.DateTimeField(null=True, blank=True)
    walking_aid = models.CharField(max_length=100, blank=True)
    note = models.TextField(blank=True)
    cues = models.JSONField(
        default=list, blank=True, help_text="When a metronome sounded: `start_s`, `end_s` and `steps_min` of each."
    )
    feet_swapped = models.BooleanField(default=False, help_text="Each foot wore the sensor sent as the other's.")
    reading_options = models.JSONField(default=dict, blank=True, help_text="What was said about how to read its files.")
    recalled = models.JSONField(null=True, blank=True, help_text="What its dock's memory added, once it has been read.")
    contents = models.JSONField(default=dict, blank=True, help_text="The sensors and trials found in its files.")
    files_removed_at = models.DateTimeField(null=True, blank=True, help_text="By retention. Its `files` rows stay.")
    files_restored_at = models.DateTimeField(null=True, blank=True, help_text="When they were sent again after that.")

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    error = models.TextField(blank=True, help_text="Why it failed, and what to do.")
    error_code = models.CharField(max_length=50, blank=True)
    needs = models.CharField(max_length=20, blank=True, help_text="The answer that would mend a failure, if one would.")
    choices = models.JSONField(default=list, blank=True, help_text="The possible answers, where they are few.")
    # Raised with each request to analyse it, so that a job begun on older instructions cannot write its result.
    revision = models.PositiveIntegerField(default=0)
    analysis = models.OneToOneField("Analysis", models.SET_NULL, null=True, blank=True, related_name="current_of")
    setups = ArrayField(
        models.CharField(max_length=50),
        default=list,
        db_default=[],
        editable=False,
        help_text="Of all its analyses, so that a search of a site need not read those. A trigger keeps it.",
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["patient", "content_sha256"], name="one_session_a_content")]
        indexes = [
            # It holds all that lists filter by, so that finding a page reads no row that is not on it.
            models.Index(
                fields=["patient", "recorded_at", "id"],
                include=["analysis", "status", "protocol", "medication_state", "setups"],
                name="session_by_patient",
            ),
            models.Index(fields=["recorded_at", "id"], name="session_by_time"),
        ]

    def __str__(self) -> str:
        return f"session {self.pk}"

    @property
    def recorded_at_estimated(self) -> bool:
        return self.recorded_at_source == self.TimeSource.UPLOAD


class RawFile(models.Model):
    """One of a session's files. Its bytes are in `gaitweb.results.store`, under `sha256`."""

    id = models.BigAutoField(primary_key=True)
    session = models.ForeignKey(Session, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    placement = models.CharField(max_length=20, blank=True, help_text="Empty where the file itself has to say.")
    sha256 = models.CharField(max_length=64, db_index=True)
    size_bytes = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.sha256

    @property
    def safe_name(self) -> str:
        """For a download."""
        return _UNSAFE_IN_A_NAME.sub("_", self.name).strip(". ") or "recording"


class DockSensor(models.Model):
    """What a dock remembers of one of its sensors."""

    id = models.BigAutoField(primary_key=True)
    dock = models.ForeignKey(Device, models.CASCADE, related_name="sensors", db_index=False)
    key = models.CharField(max_length=64, help_text="A hash of what it is known by, or the placement it is sent as.")
    title = models.CharField(max_length=200)
    placement = models.CharField(max_length=20, null=True, blank=True, help_text="Empty to leave it out.")  # noqa: DJ001
    options = models.JSONField(default=dict, blank=True)
    layout = models.CharField(max_length=200, blank=True, help_text="Of the files that the options hold for.")
    walk = models.ForeignKey(
        Session, models.SET_NULL, null=True, blank=True, related_name="+", help_text="For which they were given."
    )
    answered_at = models.DateTimeField(null=True, blank=True)
    calibration = models.JSONField(null=True, blank=True, help_text="The fields of `CountCalibration`.")
    calibrated_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dock", "key"], name="one_row_a_docks_sensor")]

    def __str__(self) -> str:
        return f"sensor {self.pk} of dock {self.dock_id}"
