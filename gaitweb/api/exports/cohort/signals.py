"""A walk's signals as the analysis read them, in the plain format. Nothing else of its files comes along."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl
from django.utils.module_loading import import_string

from analysis.conditioning.clock import unbroken_runs
from analysis.conditioning.samples import on_a_sound_clock
from analysis.errors import RecordingError
from analysis.formats import plain
from analysis.recording import Placement, Recording, Signal, in_words
from gaitweb.api.exports.archive import Archive
from gaitweb.api.exports.cohort.criteria import CLOCK_SET_S
from gaitweb.results import store
from gaitweb.results.models import Analysis

logger = logging.getLogger(__name__)

COLUMNS = plain.HEADER.split(",")
ROWS_A_BLOCK = 100_000

# What is left of a leap of the clock: still a break to the analysis, and no longer a date.
LEAP_S = 3600.0

_READ_STORED = "uploads.measuring.read_stored"
_OPTIONS = ("protocol", "height_m", "leg_length_m", "sensor_height_m", "step_length_factor")


def add_signals(archive: Archive, folder: str, analysis: Analysis) -> bool:
    """False if its stored files can no longer be read."""
    if analysis.session.files_removed_at:  # Another walk may keep the same bytes in the store.
        return False
    inputs = analysis.inputs
    try:
        recording = import_string(_READ_STORED)(
            inputs.get("files", []), inputs.get("reading_options", {}), feet_swapped=inputs.get("feet_swapped", False)
        )
    except (RecordingError, store.DamagedFileError, FileNotFoundError) as error:
        logger.warning("The signals of session %s are left out (%s).", analysis.session_id, type(error).__name__)
        return False
    signals = from_zero(recording)
    for placement, signal in signals.items():
        parts = [signal.time_s, signal.acc_m_s2, *([] if signal.gyr_deg_s is None else [signal.gyr_deg_s])]
        with archive.open(f"{folder}/{placement}.csv") as member:
            for first in range(0, len(signal.time_s), ROWS_A_BLOCK):
                block = np.column_stack([part[first : first + ROWS_A_BLOCK] for part in parts])
                frame = pl.DataFrame(block, COLUMNS[: block.shape[1]], orient="row")
                member.write(frame.write_csv(include_header=first == 0).encode())
    return bool(signals)


def from_zero(recording: Recording) -> Mapping[Placement, Signal]:
    """With one origin for all sensors, so that those which were in step stay so, and those which were not stay apart.

    Stamps are mended first and leaps closed: the distance to a stray stamp, or to another clock, can be a date.
    """
    signals = {}
    for placement, signal in recording.signals.items():
        with suppress(RecordingError):  # The analysis left such a sensor out too.
            signals[placement] = on_a_sound_clock(signal, in_words(placement))[0]
    runs = [
        (signal.time_s[first], signal.time_s[stop - 1])
        for signal in signals.values()
        for first, stop in unbroken_runs(signal.time_s, CLOCK_SET_S)
    ]
    old_starts_s: list[float] = []
    new_starts_s: list[float] = []
    until_s = -np.inf
    for start_s, end_s in sorted(runs):
        if start_s - until_s > CLOCK_SET_S:
            new_starts_s.append(new_starts_s[-1] + round(until_s - old_starts_s[-1]) + LEAP_S if old_starts_s else 0.0)
            old_starts_s.append(start_s)
        until_s = max(until_s, end_s)

    def moved(signal: Signal) -> Signal:
        which = np.searchsorted(old_starts_s, signal.time_s, "right") - 1
        return replace(signal, time_s=signal.time_s - np.take(old_starts_s, which) + np.take(new_starts_s, which))

    return {placement: moved(signal) for placement, signal in signals.items()}


def analyze_command(folder: str, analysis: Analysis) -> str:
    """With all that bears on the strides. Age and sex bear only on the findings."""
    inputs = analysis.inputs
    options = [f"--{name.replace('_', '-')} {inputs[name]}" for name in _OPTIONS if inputs.get(name)]
    for stretch in inputs.get("exclude", ()):
        if stretch["end_s"] <= CLOCK_SET_S:
            foot = f"{stretch['foot']}:" if stretch["foot"] else ""
            options.append(f"--exclude {foot}{stretch['start_s']:.4f}-{stretch['end_s']:.4f}")
    return " ".join(["gaitweb analyze", folder, *options])
