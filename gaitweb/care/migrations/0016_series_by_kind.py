from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("care", "0015_alert_of_unread"),
        ("clinic", "0011_operators"),
    ]

    operations = [
        migrations.AddField(
            model_name="series",
            name="last_at",
            field=models.GeneratedField(
                db_persist=True,
                expression=models.Func("times", template="%(expressions)s[cardinality(%(expressions)s)]"),
                output_field=models.DateTimeField(),
            ),
        ),
        migrations.AddIndex(
            model_name="series",
            index=models.Index(
                fields=["metric", "setup", "protocol", "patient"],
                include=("medication_state", "last_at"),
                name="series_by_kind",
            ),
        ),
    ]
