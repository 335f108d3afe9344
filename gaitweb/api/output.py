"""The base of the shapes that are made from rows, and the fields that they share."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import cached_property
from operator import attrgetter
from typing import Any

from rest_framework import serializers

Step = Callable[[Any], Any]


def _instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


_PLAIN: dict[type, Step] = {
    serializers.BooleanField: bool,
    serializers.CharField: str,
    serializers.DateTimeField: _instant,
    serializers.FloatField: float,
    serializers.IntegerField: int,
    serializers.UUIDField: str,
}


class TextOrNullField(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_null=True, read_only=True, **kwargs)

    def to_representation(self, value: str) -> Any:
        return value or None


class StoredDictField(serializers.DictField):
    """As it is stored, so that a count stays an integer."""

    def to_representation(self, value: dict[str, Any]) -> dict[str, Any]:
        return value


class Output(serializers.ModelSerializer[Any]):
    """Every field is always present, and the schema says so."""

    def get_extra_kwargs(self) -> dict[str, Any]:
        return {name: {"read_only": True} for name in self.Meta.fields}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """What the framework would give. It decides how to read and write a field anew for each row of a page."""
        if isinstance(instance, dict):
            return super().to_representation(instance)
        return {name: None if (value := read(instance)) is None else write(value) for name, read, write in self._steps}

    @cached_property
    def _steps(self) -> list[tuple[str, Step, Step]]:
        model: Any = self.Meta.model
        columns = {field.attname for field in model._meta.concrete_fields}
        return [
            (
                name,
                attrgetter(str(field.source)) if field.source in columns else field.get_attribute,
                _PLAIN.get(type(field), field.to_representation),
            )
            for name, field in self.fields.items()
        ]
