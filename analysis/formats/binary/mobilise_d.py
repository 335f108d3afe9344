"""Mobilise-D `.mat`: `data.<TimeMeasure>.<Test>.<Trial>.SU.<position>`, in g and deg/s.

A recording of daily life has `<Recording>` for test and trial. `SU_INDIP` and the like are further sets of sensors;
`Standards` holds the reference systems, and is not read. A stream's label is its whole path.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from analysis.formats.binary import arrays, hdf5, mat5
from analysis.formats.files import File
from analysis.formats.options import ReadOptions, ask, is_rate
from analysis.formats.stream import Channel, Stream
from analysis.recording import Floats

_WANTED = r"data(/(?!Standards/)[^/]+)*/(StartDateTime|SU[^/]*/[^/]+/(Acc|Gyr|Timestamp|Fs|Fs/Acc|Fs/Gyr))"
_UP_TO_7, _HDF5 = (b"\x00\x01IM", b"\x01\x00MI"), (b"\x00\x02IM", b"\x02\x00MI")


def sniff(file: File) -> bool:
    return file.head[124:128] in _UP_TO_7 + _HDF5


def read(files: Sequence[File], beside: Sequence[File], options: ReadOptions) -> list[Stream]:
    streams = [stream for file in files for stream in _streams(file, options)]
    # A whole path names its trial too.
    paths = {name.casefold() for name in options.chosen_sensors()}
    trials = {stream.trial for stream in streams if (stream.label or "").casefold() in paths}
    streams = [stream for stream in streams if stream.trial in trials or len(trials) != 1]
    return arrays.required(streams, files, "a Mobilise-D struct named data")


def _streams(file: File, options: ReadOptions) -> Iterator[Stream]:
    is_hdf5 = file.head[124:128] in _HDF5
    values = hdf5.read_values(file, _WANTED) if is_hdf5 else mat5.read_values(file, "data", _WANTED)
    sensors = [path.removesuffix("/Acc") for path in values if path.endswith("/Acc") and not path.endswith("/Fs/Acc")]
    for sensor in sensors:
        acc, gyr = (arrays.vectors(file, values, f"{sensor}/{kind}", by_columns=is_hdf5) for kind in ("Acc", "Gyr"))
        if acc is None:
            continue
        trial = sensor.rsplit("/", 2)[0]
        time_s = _times_s(file, values, sensor, "Acc", len(acc), options)
        channel = None
        if gyr is not None and not np.isnan(gyr).all():
            own_s = time_s if len(gyr) == len(acc) else _times_s(file, values, sensor, "Gyr", len(gyr), options)
            channel = Channel(own_s, gyr, "deg/s")
        yield Stream(
            "mobilise_d",
            file.name,
            Channel(time_s, acc, "g"),
            channel,
            label=sensor.removeprefix("data/"),
            trial=trial.removeprefix("data/"),
            started_at=_date(values.get(f"{trial}/StartDateTime")),
        )


def _times_s(file: File, values: mat5.Values, sensor: str, kind: str, count: int, options: ReadOptions) -> Floats:
    """The time stamps, where they are seconds that agree with the stated rate. Otherwise that rate counts."""
    stamps = arrays.column(values, f"{sensor}/Timestamp")
    stated = (arrays.column(values, f"{sensor}/{path}") for path in (f"Fs/{kind}", "Fs"))
    rates_hz = [float(rate[0]) for rate in stated if rate is not None and is_rate(rate[0])]
    rate_hz = rates_hz[0] if rates_hz else options.rate_hz
    if stamps is None or not np.isfinite(stamps).any():
        if rate_hz is None:
            raise ask("rate_hz", f"{file.name} has neither time stamps nor a rate.")
        return np.arange(count) / rate_hz
    if len(stamps) != count:
        raise arrays.unequal_lengths(file, sensor)
    if options.time_unit:
        return stamps / {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[options.time_unit]
    # Over several samples, since stamps may be rounded.
    with np.errstate(all="ignore"):
        steps = np.diff(stamps[::10]) / 10
    steps = steps[np.isfinite(steps)]
    if rate_hz is None or not len(steps):
        return stamps
    for per_s in (1, 1e3, 1e6, 1e9):
        if 0.8 < float(np.median(steps)) / per_s * rate_hz < 1.25:
            return stamps if per_s == 1 else stamps / per_s
    raise ask("time_unit", f"The time stamps of {file.name} do not agree with its rate of {rate_hz:g} Hz.")


def _date(text: object) -> datetime | None:
    try:
        date = datetime.fromisoformat(text) if isinstance(text, str) else None
    except ValueError:
        return None
    return date if date and 2000 <= date.year < 2100 else None
