"""A trigger on each table that summaries are made from. It marks the patients whose summaries a change outdates."""

from django.db import migrations

# The argument is a query of the row `$1`, and gives patients' ids.
FUNCTION = """
CREATE FUNCTION care_mark_stale() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    EXECUTE 'INSERT INTO care_stalemark (patient_id) ' || TG_ARGV[0] USING coalesce(NEW, OLD);
    RETURN NULL;
END $$
"""
# Each job changes its session several times, so this one has a plan that is kept.
SESSION_FUNCTION = """
CREATE FUNCTION care_mark_stale_by_session() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO care_stalemark (patient_id)
    SELECT DISTINCT id FROM unnest(ARRAY[OLD.patient_id, NEW.patient_id]) AS id WHERE id IS NOT NULL;
    RETURN NULL;
END $$
"""

OF_SESSION = "care_mark_stale_by_session()"
ITSELF = "care_mark_stale('SELECT ($1).id')"
OF_PLAN = "care_mark_stale('SELECT ($1).patient_id')"
OF_SITE = "care_mark_stale('SELECT id FROM clinic_patient WHERE site_id = ($1).id')"
OF_ANALYSIS = "care_mark_stale('SELECT patient_id FROM results_session WHERE analysis_id = ($1).id')"
OF_SIGN_OFF = "care_mark_stale('SELECT patient_id FROM results_session WHERE analysis_id = ($1).analysis_id')"


def on(events, table, function):
    return f"CREATE TRIGGER summaries_row AFTER {events} ON {table} FOR EACH ROW EXECUTE FUNCTION {function}"


def on_update(columns, table, function):
    old, new = (", ".join(f"{row}.{name}" for name in columns.split()) for row in ("OLD", "NEW"))
    return (
        f"CREATE TRIGGER summaries_update AFTER UPDATE ON {table} FOR EACH ROW "
        f"WHEN (({old}) IS DISTINCT FROM ({new})) EXECUTE FUNCTION {function}"
    )


TRIGGERS = [
    on("INSERT OR DELETE", "results_session", OF_SESSION),
    on_update(
        "patient_id received_at recorded_at recorded_at_source protocol medication_state status analysis_id",
        "results_session",
        OF_SESSION,
    ),
    on_update("setup protocol calibrated summary warnings", "results_analysis", OF_ANALYSIS),
    on("INSERT OR DELETE", "care_signoff", OF_SIGN_OFF),
    on("INSERT", "clinic_patient", ITSELF),
    on_update(
        "site_id given_name family_name record_number diagnosis time_zone archived_at created_at",
        "clinic_patient",
        ITSELF,
    ),
    on_update("time_zone", "clinic_site", OF_SITE),
    # A plan is deleted only with its patient, whom no mark may outlive.
    on("INSERT OR UPDATE", "care_plan", OF_PLAN),
]

# A year of daily walks then stays in its row, uncompressed, where a binary search can read it as it lies.
IN_THE_ROW = [f"ALTER TABLE care_{name} SET (toast_tuple_target = 8160)" for name in ("activity", "series")]

WHO_EXISTS = "INSERT INTO care_stalemark (patient_id) SELECT id FROM clinic_patient"


class Migration(migrations.Migration):
    dependencies = [("care", "0012_summaries"), ("results", "0009_files_removed")]

    operations = [
        migrations.RunSQL(
            [FUNCTION, SESSION_FUNCTION, *TRIGGERS, *IN_THE_ROW, WHO_EXISTS],
            ["DROP FUNCTION care_mark_stale, care_mark_stale_by_session CASCADE"],
        )
    ]
