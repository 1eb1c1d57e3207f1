"""What should I test next?"""

from rest_framework import serializers

from api.serializers.base import Number, Strict
from specimens.quantities import MAX_VALUE, MIN_VALUE


def _load(help_text: str) -> Number:
    return Number(required=False, min_value=MIN_VALUE, max_value=MAX_VALUE, help_text=help_text)


class LoadRangeSerializer(Strict):
    lowest = _load("The lowest load that the machine allows, in the series' unit.")
    highest = _load("The highest load that machine and material allow.")


class VerdictSerializer(serializers.Serializer):
    met = serializers.BooleanField(allow_null=True, help_text="Null with no goal, or no current fit.")
    sentence = serializers.CharField()
    analysis = serializers.UUIDField(
        source="analysis.pk", allow_null=True, help_text="The one whose design bound was judged."
    )


class NextTestSerializer(serializers.Serializer):
    load = serializers.FloatField(allow_null=True, help_text="If null, the reason says why there is none.")
    load_quantity = serializers.CharField(source="series.load_quantity")
    load_unit = serializers.CharField(source="series.quantity.unit")
    reason = serializers.CharField()
    expected_cycles = serializers.FloatField(allow_null=True, help_text="The median length of the test.")
    expected_hours = serializers.FloatField(allow_null=True, help_text="At the series' frequency.")
    failure_chance = serializers.FloatField(allow_null=True, help_text="Before the run-out limit.")
    goal = VerdictSerializer(source="verdict")
    simulated = serializers.BooleanField(source="series.simulated")
    warnings = serializers.ListField(child=serializers.CharField())
