"""Signals in, report out.

recording = analysis.read("walk/")
report = analysis.analyze(recording, height_m=1.72)
report.to_dict()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from analysis import clinical
from analysis.cues import Cue
from analysis.errors import RecordingError
from analysis.exclusion import Stretch
from analysis.formats.counts import CountCalibration
from analysis.formats.options import ReadOptions
from analysis.formats.sources import InputFile
from analysis.recording import Recording, Signal
from analysis.report import Report

if TYPE_CHECKING:
    from analysis.clinical.pooling import pool
    from analysis.formats.reading import read
    from analysis.pipeline import analyze, warm_up

__all__ = [
    "CountCalibration",
    "Cue",
    "InputFile",
    "ReadOptions",
    "Recording",
    "RecordingError",
    "Report",
    "Signal",
    "Stretch",
    "analyze",
    "clinical",
    "pool",
    "read",
    "warm_up",
]

# Loaded on first use: a web process needs only the catalogue, and should not carry numba and polars.
_HOMES = {
    "pool": "analysis.clinical.pooling",
    "read": "analysis.formats.reading",
    "analyze": "analysis.pipeline",
    "warm_up": "analysis.pipeline",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'analysis' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
