"""Two trials of a metronome, before the demo's cued plan begins. Each is a walk without it, and then one to it."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np

from analysis.simulator import Walk, simulate
from gaitweb.clinic import access
from uploads.demo.records import first_day, patient_of
from uploads.demo.stories import SITES
from uploads.demo.story import DemoSite
from uploads.demo.walks import day_walk
from uploads.intake import Details, IncomingFile, accept_upload

WALKER = "Aspen"
# By day: the tempo as a share of her cadence, and how much longer her strides become.
TRIALS = {-5: (1.0, 1.04), -3: (1.05, 1.12)}
AT = time(16, 30)
AFTER_THE_DOSE = timedelta(minutes=80)


def add_cued_walks(sites: Sequence[DemoSite] = SITES) -> None:
    """A walk that is there already is left as it is."""
    for demo in sites:
        for story in demo.stories:
            if story.name != WALKER or not (patient := patient_of(story, demo.name)):
                continue
            for day, (tempo, longer) in TRIALS.items():
                own = day_walk(story, story.course[0], "free", np.random.default_rng(-day))
                steps_min = round(tempo * own.gait.cadence_steps_min)
                gait = replace(own.gait, cadence_steps_min=steps_min, stride_length_m=longer * own.gait.stride_length_m)
                file, change_s, end_s = _in_one_file(own, replace(own, gait=gait, seed=own.seed + 1))
                at = datetime.combine(first_day(patient.site) + timedelta(day), AT, patient.zone)
                details = Details(
                    recorded_at=at,
                    medication_state=story.medication_state,
                    last_dose_at=at - AFTER_THE_DOSE,
                    note="A trial of the metronome.",
                    cues=[{"start_s": change_s, "end_s": end_s, "steps_min": steps_min}],
                )
                accept_upload(access.SYSTEM, patient.pk, [IncomingFile(file, "lower_back.csv", "lower_back")], details)


def _in_one_file(first: Walk, second: Walk) -> tuple[io.BytesIO, float, float]:
    """With the times at which the second begins and ends. The walker stands between the two."""
    tables = []
    for walk in (first, second):
        written = io.BytesIO()
        simulate(walk).write_csv("lower_back", written)
        header, *lines = written.getvalue().decode().splitlines()
        tables.append(np.loadtxt(lines, delimiter=","))
    change_s = tables[0][-1, 0] + 1 / first.rate_hz
    tables[1][:, 0] += change_s
    file = io.BytesIO()
    np.savetxt(file, np.vstack(tables), "%.4f", ",", header=header, comments="")
    file.seek(0)
    return file, round(float(change_s), 2), round(float(tables[1][-1, 0]), 2)
