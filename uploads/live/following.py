"""Chunks to the live analyser in order, and its strides to pace and prompts. No fault here may cost a chunk."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

from django.db import transaction

from analysis import live
from analysis.live.pace import recent_pace
from analysis.live.prompts import Prompt, Target, next_prompt
from analysis.recording import FEET
from analysis.report import Stride
from gaitweb.care import cueing
from gaitweb.results.reports import storable
from uploads.live.arrival import Arrival
from uploads.live.models import LiveStride, Stream, Track
from uploads.live.samples import Samples
from uploads.measuring import scale_of

logger = logging.getLogger(__name__)

# A missing chunk is waited for until two later ones are here, and hold this much signal.
MAX_WAIT_S = 2.0
# Without new strides the pace is still looked at this often, so that it ends when the walker stops.
PACE_EVERY_S = 1.0
# A minute of both shoes and the back at a quick pace, which is as far as a prompt looks back.
RECENT_STRIDES = 250
RECENT_STRIDES_FOR_PACE = 50


def aim(stream: Stream) -> None:
    """Set what prompts go by, for the sensors heard so far. Shoes outrank the back, as in the prompts themselves."""
    has_shoes = stream.tracks.filter(placement__in=FEET.values()).exists()
    stream.target = None
    with _surviving("A walk gets no prompts, since their target could not be worked out."), transaction.atomic():
        target = cueing.prompt_target(stream.patient, "feet" if has_shoes else "lower_back", stream.protocol)
        stream.target = asdict(target) if target else None


def follow(stream: Stream, track: Track, seq: int, samples: Samples) -> list[Stride]:
    """The strides that this stored chunk finishes. The caller saves `stream` and `track`."""
    if seq < track.next_seq or stream.finished:
        return []
    is_next_and_newest = seq == track.next_seq == track.end_seq - 1
    due = [(seq, samples)] if is_next_and_newest else _due(_waiting(track), track.next_seq)
    return _analyse(stream, track, due, last=False) if due else []


def follow_to_the_end(stream: Stream, track: Track) -> list[Stride]:
    """The strides that were waiting for a missing chunk or for more samples. The analyser is then let go."""
    waiting = [] if stream.finished else _waiting(track)
    strides = _analyse(stream, track, waiting, last=True) if waiting or track.analyzer else []
    track.next_seq = track.end_seq
    return strides


def coach(stream: Stream, *, has_new_strides: bool) -> Prompt | None:
    """Bring `stream.pace` up to date, and give a prompt if one is due and would reach the walker in time."""
    now_s = stream.latest_s
    if now_s is None or not (has_new_strides or (stream.pace and abs(now_s - (stream.paced_s or 0)) >= PACE_EVERY_S)):
        return None
    may_prompt = stream.target and has_new_strides and not Arrival(**stream.arrival).catching_up
    since = stream.stride_count - (RECENT_STRIDES if may_prompt else RECENT_STRIDES_FOR_PACE)
    recent = list(stream.strides.filter(position__gte=since).values_list("values", flat=True))
    prompt = None
    with _surviving("The pace could not be worked out."):
        strides = [Stride(**values) for values in recent]
        pace = recent_pace(strides, now_s)
        stream.pace, stream.paced_s = pace and storable(asdict(pace)), now_s
        if may_prompt and (prompt := next_prompt(strides, now_s, _target(stream.target), stream.prompted_s)):
            stream.prompted_s = now_s
    return prompt


def shifted(stride: Stride, by_s: float) -> Stride:
    times = {name: getattr(stride, name) for name in ("start_s", "end_s", "foot_off_s")}
    moved: dict[str, Any] = {name: round(time_s + by_s, 4) for name, time_s in times.items() if time_s is not None}
    return replace(stride, **moved)


def _target(fields: Any) -> Target:
    cadence = fields["cadence_steps_min"]
    return Target(**{**fields, "cadence_steps_min": cadence and tuple(cadence)})


def _waiting(track: Track) -> list[tuple[int, Samples]]:
    chunks = track.chunks.filter(seq__gte=track.next_seq).order_by("seq").values_list("seq", "samples")
    return [(seq, Samples.unpack(packed)) for seq, packed in chunks]


def _due(waiting: list[tuple[int, Samples]], next_seq: int) -> list[tuple[int, Samples]]:
    """Those before the first hole that is still worth waiting at."""
    for index, (seq, samples) in enumerate(waiting):
        is_overdue = index + 1 < len(waiting) and abs(waiting[-1][1].last_s - samples.first_s) >= MAX_WAIT_S
        if seq != next_seq and not is_overdue:
            return waiting[:index]
        next_seq = seq + 1
    return waiting


def _analyse(stream: Stream, track: Track, chunks: list[tuple[int, Samples]], *, last: bool) -> list[Stride]:
    """After a fault, the next chunk gets a new analyser."""
    saved, track.analyzer = track.analyzer, b""
    track.next_seq = chunks[-1][0] + 1 if chunks else track.next_seq
    scale = {} if saved else scale_of(stream.patient)
    sign = -1.0 if stream.acc_sign == "ios" else 1.0
    values = []
    with _surviving("The live analyser failed, and starts again. The session's analysis gets every sample."):
        analyzer = live.LiveAnalyzer.restore(saved) if saved else live.LiveAnalyzer(track.placement, **scale)  # type: ignore[arg-type]
        found = []
        for _, samples in chunks:
            found += analyzer.push(samples.time_s, sign * samples.acc_m_s2, samples.gyr_deg_s)
        if last:
            found += analyzer.finish()
        else:
            track.analyzer = analyzer.save()
        values = [storable(asdict(shifted(stride, -track.offset_s))) for stride in found]
    if values:
        LiveStride.objects.bulk_create(
            LiveStride(stream=stream, position=position, placement=track.placement, values=each)
            for position, each in enumerate(values, stream.stride_count)
        )
        stream.stride_count += len(values)
    return [Stride(**each) for each in values]


@contextmanager
def _surviving(message: str) -> Iterator[None]:
    """A query inside needs a savepoint, or its error would spoil the transaction."""
    try:
        yield
    except Exception:
        logger.exception(message)
