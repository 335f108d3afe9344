import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("care", "0011_alert_announced"),
        ("clinic", "0011_operators"),
    ]

    operations = [
        migrations.CreateModel(
            name="Activity",
            fields=[
                (
                    "patient",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="activity",
                        serialize=False,
                        to="clinic.patient",
                    ),
                ),
                (
                    "began_at",
                    models.DateTimeField(help_text="Enrolment, or the first analysed walk if that is earlier."),
                ),
                ("backlog", models.PositiveIntegerField(help_text="Walks that await review.")),
                ("uploaded", django.contrib.postgres.fields.ArrayField(base_field=models.DateTimeField(), size=None)),
                ("failed", django.contrib.postgres.fields.ArrayField(base_field=models.DateTimeField(), size=None)),
                ("walked", django.contrib.postgres.fields.ArrayField(base_field=models.DateTimeField(), size=None)),
            ],
            options={
                "verbose_name_plural": "activities",
            },
        ),
        migrations.CreateModel(
            name="Summary",
            fields=[
                (
                    "patient",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="summary",
                        serialize=False,
                        to="clinic.patient",
                    ),
                ),
                ("family_name", models.TextField(help_text="Folded, like the next two.")),
                ("given_name", models.TextField()),
                ("words", models.TextField(help_text="What a search looks in.")),
                (
                    "walked_at",
                    models.DateTimeField(blank=True, help_text="Of the latest walk that is done.", null=True),
                ),
                (
                    "latest",
                    models.JSONField(help_text="The walks that speak for now, newest first, each a `latest.Glimpse`."),
                ),
                ("failed_id", models.UUIDField(blank=True, help_text="An upload that has failed since.", null=True)),
                (
                    "plan",
                    models.JSONField(
                        blank=True, help_text="Whether it is `paused`, and walks `done` of `planned`.", null=True
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "summaries",
            },
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "metric",
                        "patient_id",
                        "setup",
                        "protocol",
                        "medication_state",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("metric", models.TextField()),
                ("setup", models.TextField()),
                ("protocol", models.TextField()),
                ("medication_state", models.TextField()),
                ("times", django.contrib.postgres.fields.ArrayField(base_field=models.DateTimeField(), size=None)),
                ("numbers", django.contrib.postgres.fields.ArrayField(base_field=models.FloatField(), size=None)),
                (
                    "patient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="series", to="clinic.patient"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "series",
            },
        ),
        migrations.CreateModel(
            name="StaleMark",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
                (
                    "due_at",
                    models.DateTimeField(
                        blank=True,
                        db_index=True,
                        help_text="When the clock outdates the plan's figure. Empty for a change.",
                        null=True,
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stale_marks",
                        to="clinic.patient",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
