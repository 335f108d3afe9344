from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("care", "0014_newest_waiting_walk")]

    operations = [
        migrations.AddIndex(
            model_name="alert",
            index=models.Index(
                condition=models.Q(("due_at__isnull", False), ("reason", "message")),
                fields=["patient", "due_at"],
                name="alert_of_unread",
            ),
        ),
    ]
