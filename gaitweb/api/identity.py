"""What a client without the scope `identity:read` does not get.

It is taken out by the field's name as an answer is rendered, so a new route inherits it. The same names are refused as
filters and marked in the schema. A new field that can hold a person's details or words belongs in `WITHHELD`.
FHIR has other names, and words within sentences, so each of its resources asks `Reader.identifies` instead.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from rest_framework import serializers
from rest_framework.renderers import JSONRenderer

from gaitweb.api.auth import InsufficientScope, caller
from gaitweb.clinic.access import Right, device_may
from gaitweb.clinic.models import Device

WITHHELD = frozenset({
    # A patient's details.
    "record_number", "given_name", "family_name", "birth_date", "sex", "email", "diagnosis", "medication",
    "height_m", "leg_length_m", "sensor_height_m",
    # What people typed, and who did.
    "name", "note", "text", "comment", "instructions", "walking_aid", "author",
    # These quote files: their names, their columns, and what they call their sensors and trials.
    "error", "choices", "reading_options",
})  # fmt: skip

# The same, in one place only: a finding's message is Gaitweb's own words.
WITHHELD_WITHIN = frozenset({("warnings", "message")})


def is_blind(who: object) -> bool:
    """A dock and a phone have no such scope either, but they read only what they sent, and must be able to mend it."""
    return isinstance(who, Device) and who.kind == Device.Kind.CLIENT and not device_may(who, Right.IDENTIFY)


def is_withheld(name: str, within: str = "") -> bool:
    return name in WITHHELD or (within, name) in WITHHELD_WITHIN


def as_seen_by(who: object, data: Any) -> Any:
    return _without_identity(data) if is_blind(who) else data


def refuse_searches(who: Device, filters: Iterable[str]) -> None:
    """Whoever may search by a field can find out what it holds."""
    if is_blind(who) and (asked := sorted(WITHHELD.intersection(filters))):
        raise InsufficientScope(Right.IDENTIFY, purpose=f"A search by {asked[0]}")


class FreeTextField(serializers.CharField):
    """For words under a name that `WITHHELD` cannot list, since it is harmless elsewhere, such as `reason`."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_null=True, read_only=True, help_text="Null without the scope identity:read.", **kwargs)

    def to_representation(self, value: Any) -> Any:
        return str(value) if self._is_shown else None

    @cached_property
    def _is_shown(self) -> bool:
        return device_may(caller(self.context["request"]), Right.IDENTIFY)


class WithholdingJSON(JSONRenderer):
    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> Any:
        # A refusal's members are messages by field, about what the caller has just sent.
        if data is not None and renderer_context and renderer_context["response"].status_code < 400:
            data = as_seen_by(renderer_context["request"].auth, data)
        return super().render(data, accepted_media_type, renderer_context)


def _without_identity(data: Any, within: str = "") -> Any:
    if isinstance(data, dict):
        return {
            name: None if is_withheld(name, within) else _without_identity(value, name) for name, value in data.items()
        }
    return [_without_identity(item, within) for item in data] if isinstance(data, list | tuple) else data
