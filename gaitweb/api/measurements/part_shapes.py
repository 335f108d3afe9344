"""The shapes of a report's parts that are stored as JSON. They are made from its dataclasses, and so follow them."""

from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from rest_framework import serializers

from analysis import Cue, report
from analysis.recording import SIDES

_PLAIN_FIELDS: dict[type, Any] = {
    float: serializers.FloatField,
    int: serializers.IntegerField,
    bool: serializers.BooleanField,
}


def _field(hint: Any) -> Any:
    options = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    [known] = (option for option in options if option is not NoneType)
    settings: dict[str, Any] = {"read_only": True, "allow_null": NoneType in options}
    if get_origin(known) is tuple:
        return serializers.ListField(child=_PLAIN_FIELDS[get_args(known)[0]](), **settings)
    if get_origin(known) is Literal:
        settings["help_text"] = f"One of: {', '.join(f'`{choice}`' for choice in get_args(known))}."
    return _PLAIN_FIELDS.get(known, serializers.CharField)(**settings)


def _serializer(part: type) -> type[serializers.Serializer[Any]]:
    fields = {name: _field(hint) for name, hint in get_type_hints(part).items()}
    return type(f"{part.__name__}Serializer", (serializers.Serializer,), {"__doc__": part.__doc__, **fields})


StepSerializer = _serializer(report.Step)
BoutSerializer = _serializer(report.Bout)
TurnSerializer = _serializer(report.Turn)
ProfileSerializer = _serializer(report.Profile)
FreezeSerializer = _serializer(report.Freeze)
AngleCurveSerializer = _serializer(report.AngleCurve)
CueSerializer = _serializer(Cue)
BeatSerializer = _serializer(report.Beat)
PendulumSerializer = _serializer(report.Pendulum)


class AngleSampleSerializer(serializers.Serializer[Any]):
    """The sagittal joint angles at one time, flexion positive. A joint without sensors is absent; unknown is null."""

    def get_fields(self) -> dict[str, Any]:
        names = (f"{side}_{joint}_deg" for side in SIDES for joint in get_args(report.Joint))
        joints = {name: serializers.FloatField(required=False, allow_null=True) for name in names}
        return {"time_s": serializers.FloatField(), **joints}
