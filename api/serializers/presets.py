"""The presets' declarations, and their answers."""

from rest_framework import serializers

from api.serializers.base import Strict
from api.serializers.models import OptionSerializer


class PresetOutputSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField()
    unit = serializers.CharField(allow_blank=True)


class PresetRangeSerializer(Strict):
    input = serializers.CharField()
    low = serializers.FloatField()
    high = serializers.FloatField()


class PresetSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    material = serializers.CharField()
    reference = serializers.CharField()
    equation = serializers.CharField(help_text="MathML.")
    inputs = OptionSerializer(many=True)
    outputs = PresetOutputSerializer(many=True)
    ranges = PresetRangeSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())


class PresetQuestionSerializer(Strict):
    inputs = serializers.DictField(help_text="By name. One that is left out takes its default.")


class PresetValueSerializer(Strict):
    title = serializers.CharField()
    value = serializers.FloatField(allow_null=True)
    unit = serializers.CharField(allow_blank=True)
    unlimited = serializers.BooleanField(help_text="The value is null because it is infinite.")


class PresetEvaluationSerializer(Strict):
    preset = serializers.CharField()
    inputs = serializers.DictField(help_text="As used, with defaults filled in.")
    outputs = serializers.DictField(child=PresetValueSerializer())
    extrapolated = serializers.BooleanField()
    warnings = serializers.ListField(child=serializers.CharField())
