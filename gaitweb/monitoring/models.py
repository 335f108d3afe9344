from django.contrib.postgres.fields import ArrayField
from django.db import models


class Tally(models.Model):
    """One share of a count that only ever grows, whatever becomes of the jobs and walks that it counts."""

    class Of(models.TextChoices):
        ATTEMPTS = "attempts"  # by kind, queue, outcome, and the bound in seconds that they kept within
        FAILED_ANALYSES = "failed_analyses"  # by error code

    id = models.BigAutoField(primary_key=True)
    of = models.CharField(max_length=50, choices=Of)
    labels = ArrayField(models.TextField())
    share = models.PositiveSmallIntegerField()
    count = models.PositiveBigIntegerField()
    seconds = models.FloatField()

    class Meta:
        verbose_name_plural = "tallies"
        constraints = [models.UniqueConstraint(fields=["of", "labels", "share"], name="one_tally_a_share")]

    def __str__(self) -> str:
        return f"{self.of} {self.labels}"
