"""What a clinician says of a walk or a patient. These rows are only ever added, never changed.

Those that hang on a walk reach their patient through it, so they follow a walk that is moved to another patient.
"""

import uuid

from django.db import models

from gaitweb.clinic.models import Patient, PatientData, User
from gaitweb.results.models import Analysis, Finding, Session

MAX_NOTE_CHARACTERS = 10_000
MAX_COMMENT_CHARACTERS = 500


class Statement(PatientData):
    """Who said it, and when."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True
        ordering = ["created_at"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"


class Note(Statement):
    """A note on a patient."""

    patient_path = "patient_id"

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="notes")
    text = models.TextField(max_length=MAX_NOTE_CHARACTERS)


class WalkNote(Statement):
    """A note on a walk, whichever of its analyses is current."""

    patient_path = "session__patient_id"

    session = models.ForeignKey(Session, models.CASCADE, related_name="notes")
    text = models.TextField(max_length=MAX_NOTE_CHARACTERS)


class Verdict(Statement):
    """A finding confirmed or dismissed. The newest verdict on a finding counts."""

    patient_path = "finding__analysis__session__patient_id"

    finding = models.ForeignKey(Finding, models.CASCADE, related_name="verdicts")
    confirmed = models.BooleanField()
    comment = models.CharField(max_length=MAX_COMMENT_CHARACTERS, blank=True)


class SignOff(Statement):
    """The author has reviewed these numbers. A later analysis needs a sign-off of its own, unless it has the same."""

    patient_path = "analysis__session__patient_id"

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="sign_offs", db_index=False)

    class Meta(Statement.Meta):
        constraints = [models.UniqueConstraint(fields=["analysis", "author"], name="one_sign_off_a_person")]
