"""Simulated walks whose gait changes when a metronome starts."""

from dataclasses import replace

import numpy as np

import analysis
from analysis.simulator import Gait, Straight, Walk, simulate

OWN, TO_THE_BEAT = Gait(stride_length_m=1.0, cadence_steps_min=96), Gait(stride_length_m=1.2, cadence_steps_min=108)


def cued_walk(*worn, own_steps=50, cued_steps=60, cued=TO_THE_BEAT):
    """The recording, and the cue that sounds through its second part."""
    walk = Walk().wearing(*worn) if worn else Walk()
    first, second = (
        simulate(replace(walk, gait=gait, route=(Straight(steps),), seed=steps))
        for gait, steps in ((OWN, own_steps), (cued, cued_steps))
    )
    signals = {}
    for place in walk.worn:
        a, b = first.signal(place), second.signal(place)
        change_s = a.time_s[-1] + 0.01
        time_s = np.concatenate([a.time_s, b.time_s + change_s])
        signals[place] = analysis.Signal(
            time_s, np.vstack([a.acc_m_s2, b.acc_m_s2]), np.vstack([a.gyr_deg_s, b.gyr_deg_s])
        )
    return analysis.Recording(signals), analysis.Cue(float(change_s), float(time_s[-1]), 108)
