"""A worker's whole job for a real two-minute walk with both feet, beside gaitmap's analysis alone."""

import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import django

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
        _set_up_django(Path(scratch) / "data")
        from benchmarks import job_timing

        with job_timing.database_and_broker():
            return [figure for name in RECORDINGS for figure in _figures(data, name, Path(scratch) / "walk")]


def _set_up_django(data: Path) -> None:
    """With a database, a broker and a store of its own, whatever the environment names."""
    for name in [name for name in os.environ if name.startswith(("GAITWEB_", "DATABASE_URL", "REDIS_URL", "EMAIL_"))]:
        del os.environ[name]
    os.environ.update(DJANGO_SETTINGS_MODULE="gaitweb.settings", GAITWEB_DATA_DIR=str(data))
    django.setup()


def _figures(data: Path, name: str, for_peer: Path) -> list[Figure]:
    from benchmarks import job_clinic, job_timing

    folder, meta = data / name, json.loads((data / name / "meta.json").read_text())
    for_peer.mkdir(exist_ok=True)
    (for_peer / "meta.json").write_text(json.dumps(meta))
    for foot, content in job_clinic.two_minutes(folder, meta["rate_hz"]).items():
        (for_peer / f"{foot}.csv").write_bytes(content)
    theirs_s = GAITMAP.seconds(for_peer, data.parent)
    print(f"Analysing some {job_clinic.PATIENTS * job_clinic.DAYS:,} walks made from {name}.", flush=True)
    clinic = job_clinic.Clinic(folder, meta["rate_hz"], meta.get("height_m"))
    with job_timing.worker("first"):
        with job_timing.worker("second"):
            job_timing.sustained_s(clinic, job_clinic.PATIENTS * job_clinic.HISTORY_WALKS)
            clinic.settle()
            two_s = job_timing.best_sustained_s(clinic)
        one_s = job_timing.best_sustained_s(clinic)
    stages_s = job_timing.best_stages_s(clinic)
    alone_s, (waking_s, alerts_s) = sum(stages_s.values()), job_timing.lone_walk_s(clinic)
    theirs_s = min(theirs_s, GAITMAP.seconds(for_peer, data.parent))
    figures = [
        Figure("gaitmap's analysis, ms", 1000 * theirs_s),
        Figure("the whole job, times as fast", theirs_s / alone_s, at_least=MIN_TIMES_THE_PEER),
        Figure("with a new connection to the database, times as fast", theirs_s / waking_s),
        Figure("the job for alerts that follows, ms", 1000 * alerts_s),
        Figure("one worker's sustained rate, with the alerts, times as fast", theirs_s / one_s),
        Figure("one worker, walks a second", 1 / one_s),
        Figure("two workers, times one's rate", one_s / two_s),
        *(Figure(f"of the job, ms: {stage}", 1000 * seconds) for stage, seconds in stages_s.items()),
        Figure("strides a walk", clinic.strides_a_walk(), at_least=50),
        *(Figure(f"bytes a walk: {place}", size) for place, size in clinic.bytes_a_walk().items()),
    ]
    return [Figure(f"{folder.name}: {each.name}", each.value, each.at_least) for each in figures]
