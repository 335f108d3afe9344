"""Medians and runs of a series of values."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.recording import Floats, Ints, Mask


def median(values: Floats) -> float:
    """Of two in the middle, the upper counts. For a few values, numpy's own is slow to start."""
    return float(np.sort(values)[len(values) // 2])


def running_median(values: Floats, reach: int) -> Floats:
    """Of each value and `reach` on either side. At the ends the window keeps its width, and lies off centre."""
    width = min(2 * reach + 1, len(values))
    firsts = np.minimum(np.maximum(np.arange(len(values)) - reach, 0), len(values) - width)
    return np.sort(values[firsts[:, None] + np.arange(width)], axis=1)[:, width // 2] if width else values


def median_of_seven(values: Floats) -> Floats:
    """Of each value and the three either side. Beyond its ends the series is mirrored."""
    return np.median(sliding_window_view(np.pad(values, 3, "reflect"), 7), axis=1)


def spans(mask: Mask) -> Ints:
    """Rows of the first index of each run of True, and the one after its last."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)
