"""What several readers refuse, under the same code."""

from analysis.errors import RecordingError

GRAVITY_REMOVED = "gravity_removed"
NO_ACCELERATION = "no_acceleration"

_OF_ANY_TABLE = "Export the accelerometer's own readings, or the gravity columns beside these."


def gravity_removed(name: str, remedy: str = _OF_ANY_TABLE) -> RecordingError:
    return RecordingError(f"{name} holds acceleration with gravity removed. {remedy}", GRAVITY_REMOVED)


def no_acceleration(name: str, remedy: str) -> RecordingError:
    return RecordingError(f"{name} holds no samples of the accelerometer. {remedy}", NO_ACCELERATION)
