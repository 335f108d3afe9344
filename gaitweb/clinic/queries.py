"""Parts of queries that several apps share."""

from collections.abc import Iterable

from django.db.models import BooleanField, Expression, F, Func, Value
from django.db.models.functions import Coalesce, NullIf

# The name of `patient.zone`. Its rules are Python's to know: Postgres may have other zones.
PATIENTS_ZONE = Coalesce(NullIf("patient__time_zone", Value("")), "patient__site__time_zone")


def among(field: str, ids: Iterable[object] | Expression) -> Func:
    """As `field__in`, for UUIDs or numbers, in one array: a page's worth of parameters costs more than its rows."""
    if not isinstance(ids, Expression):
        ids = Value("{" + ",".join(str(each) for each in ids if each is not None) + "}")
    return Func(F(field), ids, template="%(expressions)s)", arg_joiner=" = ANY(", output_field=BooleanField())
