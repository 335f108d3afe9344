"""A patient's walks, fetched once for all that a page says of them."""

import hashlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from frontend import overview, wording
from gaitweb.care.changes import WalkKind, kind_of
from gaitweb.care.evidence import is_reliable
from gaitweb.clinic.models import Patient, User
from gaitweb.results.models import Session
from gaitweb.results.scale import is_uncalibrated


class History:
    def __init__(self, who: User, patient: Patient, until: datetime | None = None) -> None:
        self.patient, self.zone = patient, patient.zone
        own = overview.walks(who).filter(patient=patient)
        self.walks = list(own.filter(recorded_at__lte=until) if until else own)  # newest first
        self._days = {walk.pk: walk.recorded_at.astimezone(self.zone).date() for walk in self.walks}
        # The walks that are evidence of a difference, with the kind that was walked last first.
        self.reliable: dict[WalkKind, list[Session]] = defaultdict(list)
        for walk in filter(is_reliable, self.walks):
            self.reliable[kind_of(walk)].append(walk)
        self.reliable = dict(self.reliable)
        self.several_setups = len({kind_of(walk).setup for walk in self.walks}) > 1
        self._uncalibrated = {kind_of(walk).setup for walk in self.walks if is_uncalibrated(walk)}
        self._any_aid = any(kind_of(walk).walking_aid for walk in self.walks)

    def day(self, walk: Session) -> date:
        return self._days[walk.pk]

    def between(self, walks: Sequence[Session], first_day: date, last_day: date) -> list[Session]:
        """`walks` are newest first."""

        def age(walk: Session) -> int:
            return -self.day(walk).toordinal()

        start = bisect_left(walks, -last_day.toordinal(), key=age)
        return list(walks[start : bisect_right(walks, -first_day.toordinal(), key=age)])

    def label(self, kind: WalkKind, with_medication: bool = True) -> str:
        """Only as much as tells this patient's kinds of walk apart, and whether their lengths are uncalibrated."""
        parts = [Session.Protocol(kind.protocol).label]
        if self.several_setups:
            parts.append(wording.setup(kind.setup).lower())
        if with_medication and kind.medication_state != Session.MedicationState.UNKNOWN:
            parts.append(wording.medication(kind.medication_state).lower())
        if self._any_aid:
            parts.append(wording.aid_in_words(kind.walking_aid))
        if kind.setup in self._uncalibrated:
            parts.append("lengths uncalibrated")
        return ", ".join(parts)


def kind_key(kind: WalkKind) -> str:
    """For an address. The aid is someone's free text, which must stay out of logs."""
    aid = hashlib.sha256(kind.walking_aid.encode()).hexdigest()[:8] if kind.walking_aid else "unaided"
    return f"{kind.setup}.{kind.protocol}.{kind.medication_state}.{aid}"
