from django.db import models


class RateCount(models.Model):
    """How often one thing was asked for within a period. See `gaitweb.clinic.rates`."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
