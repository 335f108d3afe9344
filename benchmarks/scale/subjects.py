"""The patients and walks that are asked for: each of the network's beside the demo's that it was copied from."""

import json
import random
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import cycle, islice

from benchmarks.scale.clinics import Clinic

# A copy has the files of its source.
_WALKS = """
SELECT sha256, setup, analysis.protocol, (summary ->> 'freeze_count')::float8 > 0, site_id::text,
    patient_id::text, record_number, walk.id::text
FROM results_session walk
JOIN clinic_patient patient ON patient.id = patient_id
JOIN results_analysis analysis ON analysis.id = analysis_id
JOIN (SELECT session_id, min(sha256) AS sha256 FROM results_rawfile GROUP BY 1) files ON files.session_id = walk.id
ORDER BY walk.id
"""
_LATELY = """SELECT to_char(max(recorded_at) - interval '30 days', 'YYYY-MM-DD"T00:00:00Z"') FROM results_session"""


@dataclass(frozen=True)
class Subject:
    site: int  # its place among the demo's
    patient: str
    record_number: str
    walk: str
    lately: str  # a month before the latest walk


def draw(demo: Clinic, network: Clinic, count: int, *, by: str, any_site: bool) -> list[tuple[Subject, Subject]]:
    """They go round the demo's patients, or round its kinds of walk, so that every kind of content is asked for."""
    sites = _sites(demo)
    [(lately,)] = demo.query(_LATELY)
    copies, groups = defaultdict(list), defaultdict(list)
    for sha256, *_, site, patient, number, walk in network.query(_WALKS):
        if any_site or site in sites:
            copies[sha256].append({"patient": patient, "record_number": number, "walk": walk})
    for sha256, *kind, site, patient, number, walk in demo.query(_WALKS):
        source = Subject(sites.index(site), patient, number, walk, lately)
        groups[patient if by == "patient" else str(kind)].append((sha256, source))
    chance = random.Random(0)
    chosen = [chance.choice(group) for group in islice(cycle(groups.values()), count)]
    return [(source, replace(source, **chance.choice(copies[sha256]))) for sha256, source in chosen]


def _sites(demo: Clinic) -> list[str]:
    ids = dict(demo.query("SELECT name, id::text FROM clinic_site"))
    return [ids[site["name"]] for site in json.loads((demo.folder.path / "demo.json").read_bytes())["sites"]]
