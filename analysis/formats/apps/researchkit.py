"""ResearchKit's accelerometer and device motion recorders, as in mPower: in g and rad/s, with the iOS sign."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.formats.apps.channels import take, with_gravity, without_stale_start
from analysis.formats.apps.records import Record, channel_of, records_in
from analysis.formats.documents import json_head, load_json
from analysis.formats.files import File
from analysis.formats.options import ReadOptions, ask
from analysis.formats.physics import median_size
from analysis.formats.refusals import gravity_removed
from analysis.formats.stream import Channel, Stream

# The clock counts from when the phone was switched on: neither from the first sample nor from 1970.
UPTIME_S = (10.0, 1e8)
PLAUSIBLE_G = (0.5, 3.0)
MAX_STEP_S = 0.9

_FLAT_OBJECT = re.compile(r"\{[^{}\[\]]*\}")
_ACCELEROMETER = {"timestamp", "x", "y", "z"}
_START = re.compile(r'\[|\{\s*"items"')


def sniff(file: File) -> bool:
    head = json_head(file)
    return ('"userAcceleration"' in head and '"timestamp"' in head) or _is_accelerometer(head)


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    """A task runs both recorders at once, and once for each of its legs: out, back and standing."""
    found = {file.base_name: _stream(file, options) for file in files}
    full = [stream for stream in found.values() if stream.gyr]
    kept = {name: each for name, each in found.items() if each.gyr or not any(_overlap(each, other) for other in full)}
    return [replace(stream, trial=name if len(kept) > 1 else None) for name, stream in kept.items()]


def _is_accelerometer(head: str) -> bool:
    """Other programs use these keys too, mostly with milliseconds or m/s^2."""
    try:
        records = [json.loads(text) for text in _FLAT_OBJECT.findall(head)] if _START.match(head) else []
    except ValueError:
        return False
    if len(records) < 2 or records[0].keys() - {"timestampSince1970"} != _ACCELEROMETER:
        return False
    first = channel_of(records, "timestamp")
    with np.errstate(all="ignore"):
        in_seconds = (np.abs(np.diff(first.time_s)) < MAX_STEP_S).mean() > 0.5
    return bool(in_seconds) and PLAUSIBLE_G[0] < median_size(first.values) < PLAUSIBLE_G[1]


def _stream(file: File, options: ReadOptions) -> Stream:
    document = load_json(file)
    is_wrapped = isinstance(document, dict) and "items" in document
    records = records_in(document["items"] if is_wrapped else document)
    if any("userAcceleration" in record for record in records):
        return _device_motion(file.name, records)
    acc = _channel(records)
    on_uptime = ((UPTIME_S[0] < acc.time_s) & (acc.time_s < UPTIME_S[1]))[:1].all()
    if not (is_wrapped or on_uptime or options.acc_sign):
        raise ask(
            "acc_sign",
            f"{file.name} has ResearchKit's keys but not its clock, so the sign of its acceleration is not known. "
            "It is ios if a phone that lies face up reads -1 on z.",
        )
    return Stream("researchkit", file.name, acc._replace(unit="g"), None, "ios")


def _device_motion(name: str, records: Sequence[Record]) -> Stream:
    linear, gravity, gyr = (_channel(records, key) for key in ("userAcceleration", "gravity", "rotationRate"))
    if np.isnan(gravity.values).all():
        raise gravity_removed(name, "Give the file as ResearchKit wrote it, with gravity beside userAcceleration.")
    acc = with_gravity(linear, gravity)._replace(unit="g")
    return Stream("researchkit", name, acc, None if np.isnan(gyr.values).all() else gyr._replace(unit="rad/s"), "ios")


def _channel(records: Sequence[Record], inside: str | None = None) -> Channel:
    channel = channel_of(records, "timestamp", inside=inside)
    return without_stale_start(take(channel, np.isfinite(channel.time_s)))


def _overlap(one: Stream, other: Stream) -> bool:
    a_s, b_s = one.acc.time_s, other.acc.time_s
    return bool(len(a_s) and len(b_s) and a_s[0] < b_s[-1] and b_s[0] < a_s[-1])
