from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("care", "0013_stale_marks")]

    operations = [
        migrations.AddField(
            "activity", "waiting_id", models.UUIDField(blank=True, help_text="The newest of them.", null=True)
        ),
        migrations.RunSQL(
            "INSERT INTO care_stalemark (patient_id) SELECT patient_id FROM care_activity WHERE backlog > 0",
            migrations.RunSQL.noop,
        ),
    ]
