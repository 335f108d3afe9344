"""Results are pinned to `ALGORITHM_VERSION`, because `gaitweb reanalyze` finds outdated walks by it alone.

After raising the version, pin its results with `python -m tests.analysis.test_algorithm_version`.
"""

import json
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import analysis
from analysis.clinical.catalogue import CATALOGUE
from analysis.report import ALGORITHM_VERSION
from analysis.simulator import DROPPED_FOOT, PLACEMENTS, Freeze, Gait, Straight, Turn, Walk, simulate, timed_up_and_go
from tests.analysis.walks import recording_of

PINNED = Path(__file__).with_name("pinned_results.json")

# Another processor or numpy may round the last digits otherwise. A page shows nothing this small.
SHARE = 1e-3
OF_THE_LAST_DIGIT_SHOWN = 0.2

ROUTE = (Straight(24), Turn(180), Straight(12), Freeze(4), Straight(12))
WALKS = {
    "free": Walk(gait=Gait(left=DROPPED_FOOT), route=ROUTE).wearing(*PLACEMENTS),
    "tug": Walk(route=timed_up_and_go(1.3)).wearing("lower_back"),
}
CASES = {
    "all sensors": ("free", PLACEMENTS),
    "feet": ("free", ("left_foot", "right_foot")),
    "shanks and back": ("free", ("left_shank", "right_shank", "lower_back")),
    "shanks": ("free", ("left_shank", "right_shank")),
    "thighs": ("free", ("left_thigh", "right_thigh")),
    "lower back": ("free", ("lower_back",)),
    "up and go": ("tug", ("lower_back",)),
}


def present():
    recordings = {protocol: recording_of(simulate(walk)) for protocol, walk in WALKS.items()}
    results = {}
    for name, (protocol, places) in CASES.items():
        worn = replace(recordings[protocol], signals={at: recordings[protocol].signals[at] for at in places})
        report = analysis.analyze(worn, protocol=protocol, height_m=1.7, age_years=70, sex="female")
        results[name] = {
            **{key: value for key, value in report.summary.items() if value is not None},
            **{f"finding {each.code} {each.side}": each.severity for each in report.findings},
            **{f"warning {each.code}": "given" for each in report.warnings},
            **Counter(f"{each.kind} strides, {'left out' if each.excluded else 'used'}" for each in report.strides),
        }
    signals = [signal for recording in recordings.values() for signal in recording.signals.values()]
    size = sum(np.abs(signal.acc_m_s2).sum() + np.abs(signal.gyr_deg_s).sum() for signal in signals)
    return {"algorithm_version": ALGORITHM_VERSION, "sum_of_samples": float(size), "results": results}


def changes(before, after):
    def is_same(key, old, new):
        if key not in CATALOGUE or old is None or new is None:
            return old == new
        return new == pytest.approx(old, rel=SHARE, abs=OF_THE_LAST_DIGIT_SHOWN * 10.0 ** -CATALOGUE[key].decimals)

    return [
        f"{name}: {key} was {old.get(key)}, and is {after['results'][name].get(key)}"
        for name, old in before["results"].items()
        for key in old | after["results"][name]
        if not is_same(key, old.get(key), after["results"][name].get(key))
    ]


def has_same_samples(before, after):
    return after["sum_of_samples"] == pytest.approx(before["sum_of_samples"], rel=1e-6)


def test_results_change_only_with_the_version():
    pinned, now = json.loads(PINNED.read_text()), present()
    pin = f"run `python -m tests.analysis.{Path(__file__).stem}`"

    assert has_same_samples(pinned, now), f"The simulator has changed. In a commit that changes no analysis, {pin}."
    assert pinned["algorithm_version"] == ALGORITHM_VERSION, f"The version is new: {pin}."
    assert changes(pinned, now) == [], f"Results have changed. Raise ALGORITHM_VERSION by one, and {pin}."


if __name__ == "__main__":
    now = present()
    pinned = json.loads(PINNED.read_text()) if PINNED.exists() else now
    is_raised = int(ALGORITHM_VERSION) > int(pinned["algorithm_version"])
    if not is_raised and has_same_samples(pinned, now) and (found := changes(pinned, now)):
        sys.exit("\n".join([*found, "Raise ALGORITHM_VERSION in analysis/report.py first."]))
    PINNED.write_text(json.dumps(now, indent=1) + "\n")
