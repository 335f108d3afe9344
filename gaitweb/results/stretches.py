"""Where a stored exclusion falls in another analysis of its walk.

It stays with the sensor that it was made on. If the feet are swapped later, the left's strides become the right's.
"""

import hashlib
from collections.abc import Mapping

from django.db.models import F, QuerySet

from analysis import Recording, Stretch
from analysis.recording import FEET, SHANKS, SIDES, THIGHS, Placement, Side
from gaitweb.results.models import Exclusion

# Enough for the noise of two sensors to differ, and quick for a day's recording.
FINGERPRINT_SAMPLES = 4096

_OTHER: dict[Side | None, Side] = {"left": "right", "right": "left"}
OPPOSITE: dict[Placement, Placement] = {
    pair[side]: pair[_OTHER[side]] for pair in (FEET, SHANKS, THIGHS) for side in SIDES
}


def fingerprints(recording: Recording) -> dict[str, str]:
    """For each placement, a mark by which its samples are known under any other."""
    return {
        placement: hashlib.sha256(signal.acc_m_s2[:FINGERPRINT_SAMPLES].astype("<f4").tobytes()).hexdigest()[:16]
        for placement, signal in recording.signals.items()
    }


def are_swapped(one: Mapping[str, str], other: Mapping[str, str]) -> bool:
    """Whether a sensor that is on one side by these fingerprints is on the other by those."""
    return any(place in one and one[place] == other.get(opposite) for place, opposite in OPPOSITE.items())


def with_origin(exclusions: QuerySet[Exclusion]) -> QuerySet[Exclusion]:
    """With what `stretches_for` needs, and without the whole of each analysis's parts."""
    offset_s = F("seen__parts__clock_offset_s")
    return exclusions.annotate(
        seen_sensors=F("seen__inputs__sensors"), seen_offset_s=offset_s, seen_setup=F("seen__setup")
    )


def stretches_for(exclusion: Exclusion, sensors: Mapping[str, str]) -> list[Stretch]:
    """`exclusion` comes from `with_origin`, and `sensors` are the fingerprints of the analysis that it is for."""
    stretches = [Stretch(**stretch) for stretch in exclusion.stretches]
    origin = vars(exclusion)
    # The lower back tells left from right by itself, whatever the legs' sensors are called.
    if origin["seen_setup"] == "lower_back" or not are_swapped(origin["seen_sensors"] or {}, sensors):
        return stretches
    return [swapped for stretch in stretches if (swapped := _swapped(stretch, origin["seen_offset_s"] or 0.0))]


def _swapped(stretch: Stretch, clock_offset_s: float) -> Stretch | None:
    if stretch.foot:
        return Stretch(stretch.start_s, stretch.end_s, foot=_OTHER[stretch.foot])
    # A stretch of both feet is on the left's clock, which is now the other sensor's. That may have started later.
    start_s, end_s = (round(time_s - clock_offset_s, 4) for time_s in (stretch.start_s, stretch.end_s))
    return Stretch(max(start_s, 0.0), end_s) if end_s > 0 else None
