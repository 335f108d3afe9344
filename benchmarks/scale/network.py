"""Turning a copy of the demo clinic's database into a network of clinics.

Each site is a demo site many times over, so it has the same mix of stories. Its patients walk about twice as often.
"""

import math
from dataclasses import dataclass

from django.db import connection, transaction
from django.db.models import Count, F, UUIDField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from benchmarks.scale import paperwork
from benchmarks.scale.copying import COPIES, Level, Source, copied_id, execute, multiply, records
from gaitweb.api.feed.numbering import catch_up
from gaitweb.care.summaries import keeping
from gaitweb.clinic.models import AuditEvent, Device, Membership, Site, User
from gaitweb.jobs.models import Job
from gaitweb.results.models import Stride


@dataclass(frozen=True)
class Size:
    sites: int = 20
    patients: int = 2_000
    walks: int = 100_000
    strides: int = 10_000_000  # of current analyses


_GIVEN = "Ada Ayşe Bao Carlos Dara Elif Emre Fatima Grace Hana Ivan José Kofi Lena Mei Noor Olga Priya Sam Tomás Zoë"
_STEMS = "Ash Bay Black Brook Çam Elm Fair Glen Green Hart Kings Lind Mill North Oak Öz Red Stone Thorn West Wood"
_ENDINGS = "berg bury by dale er field ford gate ham ley man more oğlu sen son ström ton well wick worth"

# The demo's own rows are the copies whose key is 0. They stand in `copies` until each level has been laid out.
_SITES = """
INSERT INTO copies
SELECT 1, id, ARRAY[round, 0, 0], created_at, '0', 1, row_number() OVER (ORDER BY round, name)
FROM clinic_site, generate_series(0, %(sites)s) round ORDER BY round, name LIMIT %(sites)s
"""
_PATIENTS = """
INSERT INTO copies
SELECT 2, id, ARRAY[site_key, key, key * 100], created_at + earlier, earlier, 0.94 + 0.12 * random(),
    row_number() OVER ()
FROM copies site, LATERAL (
    SELECT id, created_at, site.keys[1] AS site_key, site.keys[1] * 10000 + round AS key,
        date_trunc('second', least(site.keys[1] + round, 1) * random() * interval '-3 days') AS earlier
    FROM clinic_patient, generate_series(0, %(patients)s / %(sites)s) round
    WHERE site_id = site.source ORDER BY round, id LIMIT ceil(%(patients)s::float / %(sites)s)
) patient
"""
_WALKS = """
INSERT INTO copies
SELECT 3, id, keys[1:2] || keys[3] + round, received_at + earlier, earlier, factor * (0.98 + 0.04 * random()), round
FROM (
    SELECT walk.id, received_at, keys, factor, round, shift - round * interval '1 day 7 min' AS earlier
    FROM copies JOIN results_session walk ON level = 2 AND walk.patient_id = source,
    generate_series(0, ceil(%(walks)s::float / %(patients)s / 10)::int) round
    ORDER BY round, random() LIMIT %(walks)s
) chosen
"""
_PLANNED_STRIDES = """
SELECT count(*) FROM copies JOIN results_session walk ON level = 3 AND walk.id = source
JOIN results_stride USING (analysis_id)
"""


def _one_of(words: str, place: str) -> str:
    return f"(string_to_array('{words}', ' '))[1 + mod({place}, {len(words.split())})]"


def _scaled(metric: str) -> str:
    return f"'{metric}', round(((old.summary ->> '{metric}')::float8 * copy.factor)::numeric, 5)"


_OF_LENGTH = "CASE WHEN old.key IN ('speed_m_s', 'stride_length_m') THEN copy.factor ELSE 1 END"
_VARIED = {
    "clinic_site.name": "old.name || ' ' || copy.keys[1] + 1",
    "clinic_user.email": "copy.keys[1] + 1 || old.email",
    "clinic_device.token_sha256": "encode(sha256((old.token_sha256 || copy.keys::text)::bytea), 'hex')",
    "clinic_patient.record_number": "'NET-' || 10000 + copy.number",
    "clinic_patient.given_name": _one_of(_GIVEN, "copy.number / 3"),
    "clinic_patient.family_name": f"{_one_of(_STEMS, 'copy.number')} || {_one_of(_ENDINGS, 'copy.number * 7')}",
    "clinic_patient.birth_date": "old.birth_date + (random() * 3000 - 1500)::int",
    "clinic_auditevent.patients": f"ARRAY[{copied_id('old.patients[1]', 'copy.keys[2]')}]",
    "jobs_job.arguments": f"old.arguments || jsonb_build_object('session_id', {copied_id('owner', 'copy.keys[3]')})",
    "results_session.content_sha256": "encode(sha256((old.content_sha256 || copy.keys::text)::bytea), 'hex')",
    "results_analysis.summary": (
        f"old.summary || jsonb_build_object({_scaled('speed_m_s')}, {_scaled('stride_length_m')})"
    ),
    **{f"results_stride.{name}": f"old.{name} * copy.factor" for name in ("length_m", "speed_m_s")},
    **{f"results_measure.{name}": f"old.{name} * {_OF_LENGTH}" for name in ("value", "sd", "ci_low", "ci_high")},
    "care_calibration.walks": f"""(
        SELECT jsonb_object_agg({copied_id("key::uuid", "copy.keys[3]")}, value) FROM jsonb_each(old.walks)
    )""",
}


def grow(size: Size) -> None:
    with transaction.atomic():
        # No triggers, and no checks of keys. The feed is written below.
        execute("SET LOCAL session_replication_role = replica; SET LOCAL jit = off; SET LOCAL work_mem = '256MB'")
        execute(f"SELECT setseed(0); {COPIES}")
        for level in (_SITES, _PATIENTS, _WALKS):
            execute(level, vars(size))
        _lengthen_walks(size.strides)
        execute("DELETE FROM copies WHERE keys[level] = 0; ANALYZE copies")
        multiply(_sources(), _VARIED)
        paperwork.add()
    execute("ANALYZE")
    keeping.rebuild()
    catch_up()


def _sources() -> list[Source]:
    of_one_site = User.objects.annotate(sites=Count("memberships")).filter(sites=1).values("pk")
    return [
        Source(Level.SITE, Site.objects.annotate(owner=F("pk"))),
        Source(Level.SITE, User.objects.filter(pk__in=of_one_site).annotate(owner=F("memberships__site"))),
        Source(Level.SITE, Membership.objects.annotate(owner=F("site"))),
        Source(Level.SITE, Device.objects.filter(patient=None).annotate(owner=F("site"))),
        Source(Level.PATIENT, Device.objects.exclude(patient=None).annotate(owner=F("patient"))),
        *records(),
        Source(Level.WALK, Job.objects.annotate(owner=Cast(KT("arguments__session_id"), UUIDField()))),
        Source(Level.WALK, AuditEvent.objects.filter(subject="session").annotate(owner=F("subject_id"))),
    ]


def _lengthen_walks(strides: int) -> None:
    """The demo's walks are a little short, so each goes on with a share of its first strides."""
    with connection.cursor() as cursor:
        cursor.execute(_PLANNED_STRIDES)
        share = max(0, strides / cursor.fetchone()[0] - 1)
    later = {"position": "position + round * total"}
    later |= {name: f"{name} + round * last_s" for name in ("start_s", "end_s", "foot_off_s")}
    names = [field.attname for field in Stride._meta.concrete_fields]
    execute(
        f"""
        INSERT INTO results_stride ({", ".join(names)}) SELECT {", ".join(later.get(name, name) for name in names)}
        FROM generate_series(1, {math.ceil(share)}) round, results_stride JOIN (
            SELECT analysis_id, count(*) AS total, max(end_s) AS last_s FROM results_stride GROUP BY analysis_id
        ) walk USING (analysis_id)
        WHERE position + (round - 1) * total < total * {share}
        """
    )
    execute(
        "UPDATE results_analysis SET duration_s = "
        "greatest(duration_s, (SELECT max(end_s) FROM results_stride WHERE analysis_id = id))"
    )
