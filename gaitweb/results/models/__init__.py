from gaitweb.results.models.analyses import Analysis, AngleBlock, Exclusion, Finding, Measure, Stride
from gaitweb.results.models.sessions import FILES_REMOVED, DockSensor, FilesRemovedError, RawFile, Session

__all__ = [
    "FILES_REMOVED",
    "Analysis",
    "AngleBlock",
    "DockSensor",
    "Exclusion",
    "FilesRemovedError",
    "Finding",
    "Measure",
    "RawFile",
    "Session",
    "Stride",
]
