"""What stands in a pseudonymised export for ids, dates and ages."""

import secrets
from datetime import date, datetime, timedelta
from uuid import UUID

from django.utils.crypto import salted_hmac

from gaitweb.clinic.models import Patient
from gaitweb.clinic.pairing import ALPHABET

# Any day of the year is as likely as another, and none lies in the future.
SHIFT_DAYS = range(30, 30 + 730)

# So few people are older that an age could name one.
OLDEST_YEARS = 90

CODE_LENGTH = 8


class Disguise:
    """The codes are drawn for one export and never stored, so nobody can look one up."""

    def __init__(self) -> None:
        self._codes: dict[UUID, str] = {}
        self._taken: set[str] = set()

    def code(self, prefix: str, pk: UUID) -> str:
        while pk not in self._codes:
            drawn = f"{prefix}-{''.join(secrets.choice(ALPHABET) for _ in range(CODE_LENGTH))}"
            if drawn not in self._taken:
                self._taken.add(drawn)
                self._codes[pk] = drawn
        return self._codes[pk]

    def walk_code(self, patient: Patient, number: int, pk: UUID) -> str:
        return f"{self.code('P', patient.pk)}-W{number:05}"

    def shift(self, patient: Patient) -> timedelta:
        """The same in every export. Were it drawn anew, several exports together would close in on the true dates."""
        secret = salted_hmac("gaitweb.api.exports.shift", patient.pk.bytes, algorithm="sha256").digest()
        return timedelta(days=SHIFT_DAYS[int.from_bytes(secret) % len(SHIFT_DAYS)])

    def wall_clock(self, patient: Patient, moment: datetime) -> datetime:
        """Without its offset from UTC, which tells the place and the season.

        True intervals beside it would show the night on which the clocks changed, and so every true date.
        """
        local = moment.astimezone(patient.zone).replace(tzinfo=None, microsecond=0)
        return local - self.shift(patient)

    def age(self, patient: Patient, day: date) -> int | None:
        years = patient.age_on(day)
        return None if years is None else min(years, OLDEST_YEARS)


class NoDisguise(Disguise):
    """For an identified export."""

    def code(self, prefix: str, pk: UUID) -> str:
        return str(pk)

    def walk_code(self, patient: Patient, number: int, pk: UUID) -> str:
        return str(pk)

    def shift(self, patient: Patient) -> timedelta:
        return timedelta()

    def age(self, patient: Patient, day: date) -> int | None:
        return patient.age_on(day)
