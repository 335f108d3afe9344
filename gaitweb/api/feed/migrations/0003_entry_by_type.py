from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("feed", "0002_triggers"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["site_id", "type", "number"], name="entry_by_type"),
        ),
    ]
