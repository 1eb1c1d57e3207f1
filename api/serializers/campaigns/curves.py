"""A curve that is handed on: what is asked for, and the answer."""

from typing import Any

from rest_framework import serializers

from analyses.handover.files import ORDERS
from analyses.handover.handed_curve import Wanted
from analyses.procedures.covariates import CURVE_COVARIATES
from api.serializers.base import Number, Strict
from api.serializers.models import A_SHARE, asked_field
from models_engine.handover import life_grid
from models_engine.handover.lives import MOST_LIVES, MOST_PER_DECADE, PER_DECADE
from specimens.quantities import MEASURES

_GRID = ("first", "last", "per_decade")


def _level(help_text: str) -> Number:
    return Number(required=False, min_value=0.5, max_value=1, error_messages=A_SHARE, help_text=help_text)


def _numbers(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=help_text)


class WantedCurveSerializer(Strict):
    survival = _level("Of the design curve. By default, the analysis' own.")
    confidence = _level("Of the design curve. By default, the analysis' own. An entered curve takes none.")
    measure = serializers.ChoiceField(
        MEASURES, required=False, help_text="Of the points. A maximum is converted if R allows it."
    )
    cycles = serializers.ListField(
        child=Number(), required=False, max_length=MOST_LIVES, help_text="The lives, from 1 to 1e12."
    )
    first = Number(required=False, help_text="With `last`, in place of `cycles`: an even grid in lg N.")
    last = Number(required=False)
    per_decade = serializers.IntegerField(
        required=False, min_value=1, max_value=MOST_PER_DECADE, help_text=f"By default, {PER_DECADE}."
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        covariates = {name: asked_field(one) for name, one in CURVE_COVARIATES.items()}
        for name, field in covariates.items():
            field.help_text = f"{CURVE_COVARIATES[name].label}, if the curve depends on it."
        return super().get_fields() | covariates

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if any(name in attrs for name in _GRID):
            if "cycles" in attrs:
                raise serializers.ValidationError({"cycles": ["Give either this, or first and last."]})
            if missing := [name for name in ("first", "last") if name not in attrs]:
                raise serializers.ValidationError({name: ["A grid needs both its ends."] for name in missing})
        return attrs

    def wanted(self) -> Wanted:
        given = self.validated_data
        grid = {name: given[name] for name in _GRID if name in given}
        return Wanted(
            lives=life_grid(**grid).tolist() if grid else given.get("cycles"),
            covariates={name: given[name] for name in CURVE_COVARIATES if name in given},
            **{name: given.get(name) for name in ("measure", "survival", "confidence")},
        )


class WantedCurveFileSerializer(WantedCurveSerializer):
    order = serializers.ChoiceField(list(ORDERS), default="life_first", help_text="Of a two-column file.")


class DepartureSerializer(Strict):
    """The other program's answer over the curve's. A ratio above 1 is on the unsafe side."""

    from_cycles = serializers.FloatField()
    to_cycles = serializers.FloatField()
    exact = serializers.BooleanField()
    least_strength_ratio = serializers.FloatField()
    greatest_strength_ratio = serializers.FloatField()
    least_life_ratio = serializers.FloatField()
    greatest_life_ratio = serializers.FloatField(allow_null=True, help_text="Null if it is unlimited.")
    text = serializers.CharField()


class PyLifeConstantsSerializer(Strict):
    k_1 = serializers.FloatField()
    ND = serializers.FloatField()
    SD = serializers.FloatField()
    k_2 = serializers.FloatField(required=False, help_text="Absent if SD is an endurance limit.")
    TN = serializers.FloatField()
    TS = serializers.FloatField()
    failure_probability = serializers.FloatField()


class PyFatigueConstantsSerializer(Strict):
    slope = _numbers("From the highest loads down.")
    intercept = _numbers("lg N at a range of 1, for each slope.")
    endurance = serializers.FloatField(required=False, help_text="In cycles. Absent if there is no limit.")


class ForLibrarySerializer(Strict):
    load_quantity = serializers.CharField()
    departure = DepartureSerializer()
    notes = serializers.ListField(child=serializers.CharField())


class ForPyLifeSerializer(ForLibrarySerializer):
    constants = PyLifeConstantsSerializer()


class ForPyFatigueSerializer(ForLibrarySerializer):
    constants = PyFatigueConstantsSerializer()


class CurvePointsSerializer(Strict):
    survival = serializers.FloatField()
    confidence = serializers.FloatField(allow_null=True)
    loads = _numbers("One for each of `cycles`.")
    falling_loads = _numbers("The same, but where the curve is level each is a millionth below the last.")
    extrapolated = serializers.ListField(child=serializers.BooleanField())
    interpolation = DepartureSerializer(help_text="Of log-log interpolation between the points.")
    pylife = ForPyLifeSerializer(allow_null=True)
    py_fatigue = ForPyFatigueSerializer(allow_null=True)


class HandedCurveSerializer(Strict):
    load_quantity = serializers.CharField()
    load_unit = serializers.CharField()
    stress_ratio = serializers.FloatField(allow_null=True)
    covariates = serializers.DictField()
    marks = serializers.ListField(
        child=serializers.CharField(), help_text="Any of simulated, outdated and archived."
    )
    cycles = _numbers("The lives, rising.")
    median = CurvePointsSerializer(allow_null=True)
    design = CurvePointsSerializer(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Also why anything is null.")
