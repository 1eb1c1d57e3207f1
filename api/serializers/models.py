"""The models' declarations, and predictions from a fitted one."""

from typing import Any

from rest_framework import serializers

from analyses.procedures.covariates import ALL_COVARIATES
from analyses.procedures.prediction import Prediction, Question, as_json
from api.serializers.base import Number, Strict
from models_engine import Covariate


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
    from_material = serializers.BooleanField(help_text="Left out, it is taken from the series' material.")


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
    gives_curve = serializers.BooleanField(
        help_text="Its analyses answer predict/ from an S-N curve. The growth laws, strain_life and "
        "life_distribution answer it too, from what they give in place of one."
    )
    takes_curve = serializers.BooleanField(help_text="It can work from a finished analysis.")
    takes_history = serializers.BooleanField(help_text="It needs a load history.")
    options = OptionSerializer(many=True)
    parameters = ParameterSerializer(many=True)


A_SHARE: dict[str, Any] = {"max_value": "Give a share below 1: 0.9 for 90 per cent."}


def asked_field(covariate: Covariate) -> serializers.Field:
    if covariate.choices:
        return serializers.ChoiceField(list(covariate.choices), required=False, help_text=covariate.help)
    if covariate.kind == "category":
        return serializers.CharField(required=False, max_length=200, help_text=covariate.help)
    sentences = [f"In {covariate.unit}." if covariate.unit else "", covariate.help]
    if covariate.limit:
        sentences.append("Leave it out to get the largest allowed.")
    if covariate.is_signed:
        sentences.append("It may be zero or negative.")
    return Number(required=False, help_text=" ".join(filter(None, sentences)))


class QuestionSerializer(Strict):
    load = Number(required=False, help_text="Give this to get the life, in the analysis' load unit.")
    cycles = Number(required=False, help_text="Give this to get the strength.")
    survival = Number(default=0.5, min_value=0, max_value=1, error_messages=A_SHARE)
    confidence = Number(
        required=False,
        allow_null=True,
        min_value=0.5,
        max_value=1,
        error_messages=A_SHARE,
        help_text="Ask for a lower bound.",
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: asked_field(one) for name, one in ALL_COVARIATES.items()}

    def question(self) -> Question:
        return Question.of(self.validated_data)


class IntervalSerializer(Strict):
    confidence = serializers.FloatField()
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    low_unlimited = serializers.BooleanField()
    high_unlimited = serializers.BooleanField()


class PredictionSerializer(Strict):
    solved_for = serializers.ChoiceField(
        ["cycles", "load", *(name for name, one in ALL_COVARIATES.items() if one.limit)]
    )
    load = serializers.FloatField(allow_null=True)
    cycles = serializers.FloatField(allow_null=True)
    unlimited = serializers.BooleanField(help_text="The answer is null because it is infinite.")
    load_quantity = serializers.CharField()
    load_unit = serializers.CharField()
    survival = serializers.FloatField()
    confidence = serializers.FloatField(allow_null=True)
    interval = IntervalSerializer(allow_null=True, help_text="Two-sided, of the value at this survival.")
    parts = serializers.DictField(
        child=serializers.FloatField(allow_null=True), help_text="Related median lives, such as its stages."
    )
    details = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        help_text="What was worked out on the way, such as local_stress in MPa and local_strain at a notch.",
    )
    extrapolated = serializers.BooleanField()
    warnings = serializers.ListField(child=serializers.CharField())

    def get_fields(self) -> dict[str, serializers.Field]:
        kinds = {"number": serializers.FloatField, "category": serializers.CharField}
        covariates = {name: kinds[one.kind](allow_null=True) for name, one in ALL_COVARIATES.items()}
        return super().get_fields() | covariates

    def to_representation(self, instance: Prediction) -> dict[str, Any]:
        return as_json(instance)
