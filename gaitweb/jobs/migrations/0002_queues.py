import django.db.models.functions.datetime
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Round",
            fields=[
                ("name", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("ended_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
            ],
        ),
        migrations.RemoveIndex(
            model_name="job",
            name="job_unfinished",
        ),
        migrations.AddField(
            model_name="job",
            name="lane",
            field=models.BigIntegerField(default=0, help_text="A checksum. The lanes of a queue take turns."),
        ),
        migrations.AddField(
            model_name="job",
            name="lapses",
            field=models.PositiveSmallIntegerField(
                default=0, help_text="The attempts of which nothing more was heard."
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="outages",
            field=models.PositiveIntegerField(default=0, help_text="How often it was put off by an outage."),
        ),
        migrations.AddField(
            model_name="job",
            name="queue",
            field=models.CharField(
                choices=[
                    ("walks", "Walks"),
                    ("long", "Long"),
                    ("bulk", "Bulk"),
                    ("errands", "Errands"),
                    ("webhooks", "Webhooks"),
                ],
                default="walks",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="request_id",
            field=models.CharField(blank=True, help_text="Of the request that led to it.", max_length=64),
        ),
        migrations.AddField(
            model_name="job",
            name="started_at",
            field=models.DateTimeField(blank=True, help_text="Of the last attempt.", null=True),
        ),
        migrations.AddField(
            model_name="job",
            name="turn",
            field=models.BigIntegerField(
                default=0, help_text="One more than that of the last job waiting in its lane."
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="worker",
            field=models.CharField(
                blank=True, help_text="The host and process id of the last attempt.", max_length=100
            ),
        ),
        migrations.AlterField(
            model_name="job",
            name="status",
            field=models.CharField(
                choices=[
                    ("queued", "Queued"),
                    ("running", "Running"),
                    ("done", "Done"),
                    ("failed", "Failed"),
                    ("retried", "Retried"),
                ],
                default="queued",
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("finished_at", None)), fields=["queue", "turn", "id", "due_at"], name="job_next"
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(condition=models.Q(("finished_at", None)), fields=["lane", "turn"], name="job_lane"),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("finished_at", None), _negated=True),
                fields=["status", "finished_at"],
                name="job_finished",
            ),
        ),
    ]
