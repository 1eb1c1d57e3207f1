"""The models' declarations, and predictions from a fitted one."""

import math
from typing import Any

from rest_framework import serializers

from analyses.results.prediction import INTERVAL_CONFIDENCE, Prediction, Question
from api.serializers.base import Number, Strict


class OptionSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField()
    kind = serializers.CharField()
    default = serializers.JSONField(allow_null=True)
    help = serializers.CharField(allow_blank=True)
    choices = serializers.DictField(child=serializers.CharField())
    minimum = serializers.FloatField(allow_null=True)
    maximum = serializers.FloatField(allow_null=True)
    unit = serializers.CharField(allow_blank=True)


class ParameterSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField()
    symbol = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(
        allow_blank=True, help_text='"load" stands for the unit of the series\' load.'
    )


class DeclarationSerializer(Strict):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    reference = serializers.CharField(allow_blank=True)
    columns = serializers.ListField(child=serializers.CharField())
    pools_series = serializers.BooleanField(help_text="It can take several series at once.")
    gives_curve = serializers.BooleanField(help_text="Its analyses answer predict/.")
    options = OptionSerializer(many=True)
    parameters = ParameterSerializer(many=True)


class QuestionSerializer(Strict):
    load = Number(required=False, help_text="Give this to get the life, in the analysis' load unit.")
    cycles = Number(required=False, help_text="Give this to get the strength.")
    survival = Number(default=0.5, min_value=0, max_value=1)
    confidence = Number(
        required=False, allow_null=True, min_value=0.5, max_value=1, help_text="Ask for a lower bound."
    )

    def question(self) -> Question:
        return Question(**self.validated_data)


class IntervalSerializer(Strict):
    confidence = serializers.FloatField()
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    low_unlimited = serializers.BooleanField()
    high_unlimited = serializers.BooleanField()


class PredictionSerializer(Strict):
    solved_for = serializers.ChoiceField(["cycles", "load"])
    load = serializers.FloatField(allow_null=True)
    cycles = serializers.FloatField(allow_null=True)
    unlimited = serializers.BooleanField(help_text="The answer is null because it is infinite.")
    load_quantity = serializers.CharField()
    load_unit = serializers.CharField()
    survival = serializers.FloatField()
    confidence = serializers.FloatField(allow_null=True)
    interval = IntervalSerializer(allow_null=True, help_text="Two-sided, of the value at this survival.")
    extrapolated = serializers.BooleanField()
    warnings = serializers.ListField(child=serializers.CharField())

    def to_representation(self, instance: Prediction) -> dict[str, Any]:
        asked, interval = instance.question, None
        if instance.interval:
            low, high = instance.interval
            interval = {
                "confidence": INTERVAL_CONFIDENCE,
                "low": _finite(low),
                "high": _finite(high),
                "low_unlimited": math.isinf(low),
                "high_unlimited": math.isinf(high),
            }
        known = {"load": asked.load, "cycles": asked.cycles, instance.solved_for: _finite(instance.value)}
        return {
            "solved_for": instance.solved_for,
            **known,
            "unlimited": math.isinf(instance.value),
            "load_quantity": instance.load_quantity,
            "load_unit": instance.load_unit,
            "survival": asked.survival,
            "confidence": asked.confidence,
            "interval": interval,
            "extrapolated": instance.extrapolated,
            "warnings": list(instance.warnings),
        }


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
