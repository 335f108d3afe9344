import django.contrib.postgres.fields
from django.db import migrations, models

# Before any update, so that saving a session that was read earlier cannot put an older value back.
TRIGGER = """
CREATE FUNCTION results_note_setups() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    NEW.setups := ARRAY(SELECT DISTINCT setup FROM results_analysis WHERE session_id = NEW.id ORDER BY setup);
    RETURN NEW;
END $$;

CREATE TRIGGER note_setups BEFORE UPDATE ON results_session FOR EACH ROW EXECUTE FUNCTION results_note_setups();

-- It is no news to readers of the feed.
ALTER TABLE results_session DISABLE TRIGGER USER, ENABLE TRIGGER note_setups;
UPDATE results_session SET setups = setups;
ALTER TABLE results_session ENABLE TRIGGER USER
"""


class Migration(migrations.Migration):
    dependencies = [
        ("results", "0009_files_removed"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="session",
            name="session_by_patient",
        ),
        migrations.AddField(
            model_name="session",
            name="setups",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=50),
                db_default=[],
                default=list,
                editable=False,
                help_text="Of all its analyses, so that a search of a site need not read those. A trigger keeps it.",
                size=None,
            ),
        ),
        migrations.RunSQL([TRIGGER], ["DROP FUNCTION results_note_setups CASCADE"]),
        migrations.AddIndex(
            model_name="session",
            index=models.Index(
                fields=["patient", "recorded_at", "id"],
                include=("analysis", "status", "protocol", "medication_state", "setups"),
                name="session_by_patient",
            ),
        ),
    ]
