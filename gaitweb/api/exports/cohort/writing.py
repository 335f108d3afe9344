"""Fills the zip, one walk at a time. Rows and members follow the codes, so their order tells nothing."""

from collections.abc import Iterator
from datetime import UTC
from typing import Any

from django.db.models import F, QuerySet
from django.template.loader import render_to_string

from analysis.clinical.catalogue import CATALOGUE
from gaitweb.api.exports.archive import Archive
from gaitweb.api.exports.cohort import columns, signals
from gaitweb.api.exports.cohort.criteria import CLOCK_SET_S, Criteria
from gaitweb.api.exports.cohort.disguise import OLDEST_YEARS, Disguise, NoDisguise
from gaitweb.api.exports.cohort.tables import Table
from gaitweb.api.exports.making import patients_of
from gaitweb.api.exports.models import Export
from gaitweb.care import evidence, reviews
from gaitweb.clinic import research
from gaitweb.clinic.models import Patient
from gaitweb.results.models import Analysis, Session

Row = dict[str, Any]

ROWS_A_FETCH = 5000
WALKS_A_FETCH = 200

# The rest of an analysis's parts can be large.
_PARTS = ("placements", "feet_clock", "clock_offset_s", "cues")


def write(export: Export, archive: Archive) -> None:
    criteria, disguise = Criteria.of(export), NoDisguise() if export.identified else Disguise()
    listed = columns.tables(export.identified)
    largest = None if export.identified else CLOCK_SET_S
    tables = {name: Table(archive, name, each, largest) for name, each in listed.items()}
    patients, unreadable = patients_of(export), 0
    walks = _in_order(criteria.walks(patients).filter(received_at__lte=export.created_at))
    for pk in sorted(patients.values_list("pk", flat=True), key=lambda pk: disguise.code("P", pk)):
        patient, latest = patients.select_related("site").get(pk=pk), None
        for number, walk in enumerate(walks.filter(patient=pk).iterator(WALKS_A_FETCH), 1):
            assert walk.analysis
            codes = {"patient": disguise.code("P", pk), "walk": disguise.walk_code(patient, number, walk.pk)}
            folder, command, latest = f"signals/{codes['walk']}", None, walk
            if criteria.signals and signals.add_signals(archive, folder, walk.analysis):
                command = signals.analyze_command(folder, walk.analysis)
            elif criteria.signals:
                unreadable += 1
            own = {"recorded_at": disguise.wall_clock(patient, walk.recorded_at), "analyze_command": command}
            tables["walks"].add([_walk(walk, walk.analysis) | own | codes])
            tables["metrics"].add(row | codes for row in _metrics(walk, walk.analysis))
            tables["strides"].add(row | codes for row in _strides(walk.analysis))
            tables["findings"].add(row | codes for row in _findings(walk.analysis))
        tables["patients"].add([_patient(patient, latest, disguise)])
    dictionary = Table(archive, "dictionary", columns.DICTIONARY)
    dictionary.add(_dictionary(listed, criteria))
    for table in (*tables.values(), dictionary):
        table.write()
    facts = {
        "identified": export.identified,
        "rows": {name: table.count for name, table in tables.items()},
        "signals": criteria.signals,
        "unreadable": unreadable,
        "oldest_years": OLDEST_YEARS,
        "consent_version": research.VERSION,
        "consent": research.POINTS,
    }
    archive.add_text("README.txt", render_to_string("exports/README.txt", facts))


def _in_order(walks: QuerySet[Session]) -> QuerySet[Session]:
    parts = {f"part_{name}": F(f"analysis__parts__{name}") for name in _PARTS}
    return walks.select_related("analysis").defer("analysis__parts").annotate(**parts).order_by("recorded_at", "id")


def _patient(patient: Patient, latest: Session | None, disguise: Disguise) -> Row:
    # At the latest walk: from an age at the first, the dates would show who has since passed the oldest age.
    age = disguise.age(patient, latest.recorded_at.astimezone(patient.zone).date()) if latest else None
    return vars(patient) | {
        "patient": disguise.code("P", patient.pk),
        "site": disguise.code("S", patient.site_id),
        "age_years": age,
        "site_name": patient.site.name,
        "time_zone": patient.zone.key,
    }


def _walk(walk: Session, analysis: Analysis) -> Row:
    parts = {name: getattr(walk, f"part_{name}") for name in _PARTS}
    cues = (cue for cue in parts["cues"] or () if cue["end_s"] <= CLOCK_SET_S)
    since_dose = walk.recorded_at - walk.last_dose_at if walk.last_dose_at else None
    return {
        **{key: analysis.summary.get(key) for key in CATALOGUE},
        "recorded_at_utc": walk.recorded_at.astimezone(UTC).replace(tzinfo=None, microsecond=0),
        "time_estimated": walk.recorded_at_estimated,
        "protocol": analysis.protocol,
        "medication_state": walk.medication_state,
        "since_dose_min": None if since_dose is None else round(since_dose.total_seconds() / 60),
        "with_aid": bool(walk.walking_aid),
        "setup": analysis.setup,
        "placements": " ".join(parts["placements"]),
        "duration_s": analysis.duration_s,
        "usable": evidence.is_usable(walk),
        "calibrated": analysis.calibrated,
        "feet_clock": parts["feet_clock"],
        "clock_offset_s": parts["clock_offset_s"],
        "cues": " ".join("{start_s:.2f}-{end_s:.2f}:{steps_min:g}".format(**cue) for cue in cues),
        "warnings": " ".join(sorted({warning["code"] for warning in analysis.warnings})),
        "algorithm_version": analysis.algorithm_version,
        "walking_aid": walk.walking_aid,
        "note": walk.note,
    }


def _metrics(walk: Session, analysis: Analysis) -> Iterator[Row]:
    for row in analysis.measures.filter(key__in=CATALOGUE).order_by("key", "side").values():
        key = row["key"]
        yield {**row, "metric": key, "unit": CATALOGUE[key].ucum, "reliable": evidence.speaks_of(walk, key)}


def _strides(analysis: Analysis) -> Iterator[Row]:
    for row in analysis.strides.values().iterator(ROWS_A_FETCH):
        reason = row["excluded"]
        named = reason if not reason or reason in columns.NAMED_REASONS else columns.UNSTEADY
        yield {**row, "excluded": named, "excluded_in_full": reason}


def _findings(analysis: Analysis) -> Iterator[Row]:
    findings = list(analysis.findings.values())
    verdicts = reviews.standing_verdicts([analysis]) if findings else {}
    for row in findings:
        verdict = verdicts.get(row["id"])
        yield {**row, "verdict": verdict and ("confirmed" if verdict.confirmed else "dismissed")}


def _dictionary(listed: dict[str, list[columns.Column]], criteria: Criteria) -> Iterator[Row]:
    described = {**listed, "dictionary": list(columns.DICTIONARY)}
    if criteria.signals:
        pairs = zip(signals.COLUMNS, columns.SIGNAL_DESCRIPTIONS, strict=True)
        described["signals"] = [columns.Column(name, "number", words, unit) for name, (unit, words) in pairs]
    for table, own in described.items():
        for column in own:
            yield vars(column) | {"table": table, "column": column.name}
