"""What staff add over months, of which the demo has little or none, and the feed of it all."""

from benchmarks.scale.copying import execute

_STAFF = """
CREATE TEMPORARY TABLE staff AS
SELECT (array_agg(site_id))[1] AS site_id, user_id FROM clinic_membership GROUP BY user_id HAVING count(*) = 1;

CREATE TEMPORARY TABLE walks AS
SELECT walk.id, walk.analysis_id, walk.patient_id, site_id, user_id, walk.recorded_at + interval '1 day' AS seen_at
FROM results_session walk JOIN clinic_patient patient ON patient.id = walk.patient_id JOIN staff USING (site_id)
WHERE walk.recorded_at < now() - interval '1 day' ORDER BY walk.recorded_at;

ANALYZE staff, walks, results_finding
"""
_WORDS = "repeat('Simulated note on how the walking goes. ', 1 + (random() * 6)::int)"

# A note on the patient after one walk in twelve, and on one walk in twenty.
_NOTES = f"""
INSERT INTO care_note (id, created_at, text, author_id, patient_id)
SELECT gen_random_uuid(), seen_at, {_WORDS}, user_id, patient_id FROM walks WHERE random() < 1 / 12.0;

INSERT INTO care_walknote (id, created_at, text, author_id, session_id)
SELECT gen_random_uuid(), seen_at, {_WORDS}, user_id, id FROM walks WHERE random() < 1 / 20.0
"""
# Half the walks are signed off, and a fifth of the findings have a verdict.
_REVIEWS = """
INSERT INTO care_signoff (id, created_at, analysis_id, author_id)
SELECT gen_random_uuid(), seen_at, analysis_id, user_id FROM walks WHERE analysis_id IS NOT NULL AND random() < 0.5
ON CONFLICT DO NOTHING;

INSERT INTO care_verdict (id, created_at, confirmed, comment, author_id, finding_id)
SELECT gen_random_uuid(), seen_at, random() < 0.9, '', user_id, id
FROM (SELECT seen_at, user_id, finding.id FROM walks JOIN results_finding finding USING (analysis_id) OFFSET 0) seen
WHERE random() < 0.2
"""
# Five reads for each walk, and a list of 25 patients for one walk in five.
_TRAIL = """
INSERT INTO clinic_auditevent (at, actor_kind, actor_id, action, subject, subject_id, patients, site_id)
SELECT seen_at - turn * interval '1 hour', 'user', user_id, 'read', 'session', id, ARRAY[patient_id], site_id
FROM walks, generate_series(1, 5) turn;

INSERT INTO clinic_auditevent (at, actor_kind, actor_id, action, subject, patients, site_id)
SELECT seen_at, 'user', user_id, 'read', 'patient', patients[first:first + 24], site_id
FROM (SELECT *, 1 + (random() * 75)::int AS first FROM walks WHERE random() < 0.2) listed
JOIN (SELECT site_id, array_agg(id ORDER BY id) AS patients FROM clinic_patient GROUP BY site_id) site USING (site_id)
WHERE first <= cardinality(patients)
"""
_FEED = """
INSERT INTO feed_pending (type, object_id)
SELECT 'patient', id FROM clinic_patient
UNION ALL SELECT 'session', id FROM results_session
UNION ALL SELECT 'alert', id FROM care_alert
"""


def add() -> None:
    for statements in (_STAFF, _NOTES, _REVIEWS, _TRAIL, _FEED):
        execute(statements)
