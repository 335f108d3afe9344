"""A worker's whole job for a real two-minute walk with both feet, beside gaitmap's analysis alone."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks.isolation import keep_to
from benchmarks.peers import GAITMAP, NoPeerError
from benchmarks.targets import Figure

MIN_TIMES_THE_PEER = 10

# A slow patient with six findings in every walk, and a quick one with twice the strides and none.
RECORDINGS = ("truong_clinical/neurological_006", "gaitmap_example/ms_walk")


def measure(reference: Path | None) -> list[Figure]:
    try:
        data = GAITMAP.install(reference)
    except NoPeerError as reason:
        raise SystemExit(f"This benchmark needs real walks and gaitmap: {reason}.") from None
    with TemporaryDirectory(prefix="gaitweb-bench-") as scratch:
        keep_to(Path(scratch) / "data")
        django.setup()
        from benchmarks.job import timing

        with timing.database_and_broker():
            return [figure for name in RECORDINGS for figure in _figures(data, name, Path(scratch) / "walk")]


def _figures(data: Path, name: str, for_peer: Path) -> list[Figure]:
    from benchmarks.job import timing
    from benchmarks.job.clinic import DAYS, HISTORY_WALKS, PATIENTS, Clinic, two_minutes

    folder, meta = data / name, json.loads((data / name / "meta.json").read_text())
    for_peer.mkdir(exist_ok=True)
    (for_peer / "meta.json").write_text(json.dumps(meta))
    for foot, content in two_minutes(folder, meta["rate_hz"]).items():
        (for_peer / f"{foot}.csv").write_bytes(content)
    theirs_s = GAITMAP.seconds(for_peer, data.parent)
    print(f"Analysing some {PATIENTS * DAYS:,} walks made from {name}.", flush=True)
    clinic = Clinic(folder, meta["rate_hz"], meta.get("height_m"))
    with timing.worker("first"):
        with timing.worker("second"):
            timing.sustained_s(clinic, PATIENTS * HISTORY_WALKS)
            clinic.settle()
            two_s = timing.best_sustained_s(clinic)
        one_s = timing.best_sustained_s(clinic)
    stages_s = timing.best_stages_s(clinic)
    alone_s, (waking_s, alerts_s) = sum(stages_s.values()), timing.lone_walk_s(clinic)
    theirs_s = min(theirs_s, GAITMAP.seconds(for_peer, data.parent))
    figures = [
        Figure("gaitmap's analysis, ms", 1000 * theirs_s),
        Figure("the whole job, times as fast", theirs_s / alone_s, at_least=MIN_TIMES_THE_PEER),
        Figure("for a walk that arrives alone, times as fast", theirs_s / waking_s),
        Figure("the job for alerts that follows, ms", 1000 * alerts_s),
        Figure("one worker's sustained rate, with the alerts, times as fast", theirs_s / one_s),
        Figure("one worker, walks a second", 1 / one_s),
        Figure("two workers, times one's rate", one_s / two_s),
        *(Figure(f"of the job, ms: {stage}", 1000 * seconds) for stage, seconds in stages_s.items()),
        Figure("strides a walk", clinic.strides_a_walk(), at_least=50),
        *(Figure(f"bytes a walk: {place}", size) for place, size in clinic.bytes_a_walk().items()),
    ]
    return [Figure(f"{folder.name}: {each.name}", each.value, each.at_least) for each in figures]
