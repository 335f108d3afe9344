"""The live routes' bodies. A chunk and its reply are only described here: they are too many to pass through these."""

from typing import Any, get_args

from rest_framework import serializers

from analysis.formats.options import CHOICES
from analysis.live.prompts import Prompt
from analysis.recording import PLACEMENTS
from gaitweb.api.measurements.shapes import StrideSerializer
from gaitweb.api.parameters import InstantField, OneOfField
from gaitweb.api.schema import ProblemSerializer
from gaitweb.results.models import Session
from uploads.live import limits


class Fields(serializers.Serializer[Any]):
    medication_state = OneOfField(Session.MedicationState.choices, required=False, allow_null=True)
    walking_aid = serializers.CharField(
        required=False, allow_null=True, allow_blank=True, max_length=100, help_text="Empty for none."
    )

    @classmethod
    def check(cls, given: dict[str, Any]) -> dict[str, Any]:
        """The valid values. Null is the same as leaving a field out."""
        fields = cls(data=given)
        fields.is_valid(raise_exception=True)
        return {name: value for name, value in fields.validated_data.items() if value is not None}


class OpeningSerializer(Fields):
    patient = serializers.UUIDField(
        required=False, allow_null=True, help_text="Needed unless the token is a patient's own device's."
    )
    id = serializers.UUIDField(
        required=False, allow_null=True, help_text="A random one of the sender's, so that a repeat opens nothing new."
    )
    recorded_at = InstantField(required=False, allow_null=True, help_text="Of the first sample, by the sender's clock.")
    recorded_at_estimated = serializers.BooleanField(
        required=False, allow_null=True, help_text="True if `recorded_at` is a guess, such as a file's time."
    )
    sent_at = InstantField(
        required=False, allow_null=True, help_text="Now, by the sender's clock, so that its error can be taken off."
    )
    protocol = OneOfField(Session.Protocol.choices, required=False, allow_null=True, help_text="Without it, `free`.")
    acc_sign = OneOfField(
        CHOICES["acc_sign"], required=False, allow_null=True, help_text="`ios` if an axis that points up reads -g."
    )


class FinishSerializer(Fields):
    chunks = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=limits.MAX_CHUNKS),
        required=False,
        allow_null=True,
        help_text="How many chunks were sent, by placement. If some of them never came, the answer is a 409.",
    )
    last_dose_at = InstantField(required=False, allow_null=True, help_text="By the sender's clock.")
    note = serializers.CharField(required=False, allow_null=True, allow_blank=True, max_length=10_000)

    def validate_chunks(self, counts: dict[str, int] | None) -> dict[str, int] | None:
        if not set(counts or ()) <= set(PLACEMENTS):
            raise serializers.ValidationError(f"Its keys are placements: {', '.join(PLACEMENTS)}.")
        return counts


def _vectors(**more: Any) -> serializers.ListField:
    vector = serializers.ListField(child=serializers.FloatField(), min_length=3, max_length=3)
    return serializers.ListField(child=vector, min_length=1, max_length=limits.MAX_CHUNK_SAMPLES, **more)


class ChunkSerializer(serializers.Serializer[Any]):
    seq = serializers.IntegerField(
        min_value=0, max_value=limits.MAX_CHUNKS - 1, help_text="From 0, for each placement."
    )
    placement = OneOfField(PLACEMENTS)
    time_s = serializers.ListField(
        child=serializers.FloatField(),
        min_length=1,
        max_length=limits.MAX_CHUNK_SAMPLES,
        help_text="Seconds on one clock through the whole stream: from zero, or from 1970.",
    )
    acc_m_s2 = _vectors(help_text="With gravity, in the sensor's own right-handed axes.")
    gyr_deg_s = _vectors(required=False, allow_null=True)
    cue_steps_min = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=limits.CUE_STEPS_MIN[0],
        max_value=limits.CUE_STEPS_MIN[1],
        help_text="The beat of a metronome that sounded through this chunk.",
    )


class OpenedSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()


class PaceSerializer(serializers.Serializer[Any]):
    """Medians of the last seconds' strides."""

    cadence_steps_min = serializers.FloatField()
    stride_length_m = serializers.FloatField(allow_null=True)
    speed_m_s = serializers.FloatField(allow_null=True)
    symmetry_pct = serializers.FloatField(allow_null=True, help_text="100 is even.")
    strides = serializers.IntegerField(help_text="How many they are.")


class ChunkReplySerializer(serializers.Serializer[Any]):
    strides = StrideSerializer(many=True, help_text="Newly finished. Times count from the stream's first sample.")
    pace = PaceSerializer(allow_null=True)
    prompt = serializers.ChoiceField(get_args(Prompt), allow_null=True, help_text="To say to the walker now.")


class FinishedSerializer(serializers.Serializer[Any]):
    session = serializers.UUIDField()
    strides = StrideSerializer(many=True, help_text="The last live strides, which no chunk's reply has had.")


class UnfinishedSerializer(ProblemSerializer):
    """An RFC 9457 problem detail."""

    missing = serializers.DictField(
        child=serializers.ListField(child=serializers.IntegerField()),
        required=False,
        help_text="With the code `chunks_missing`: by placement, the first thousand `seq` that never came.",
    )
