from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exports", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="export",
            name="ending",
            field=models.CharField(
                blank=True,
                choices=[
                    ("expired", "It has expired."),
                    ("deleted", "You deleted it."),
                    ("failed", "The server could not make it. If that happens again, tell whoever runs the server."),
                    (
                        "over_limit",
                        "It needed more time or memory than the server allows. "
                        "Export fewer patients or days at once, or ask whoever runs the server to raise the limits.",
                    ),
                    ("lost", "Its file is missing from the server."),
                    ("consent", "One of its patients no longer consents to research."),
                    ("moved", "One of its patients has moved to another site."),
                    ("walk_moved", "A walk turned out to be another patient's."),
                    ("erased", "Data in it has been erased."),
                    ("rights", "You no longer have the role that it takes."),
                ],
                max_length=10,
            ),
        ),
    ]
