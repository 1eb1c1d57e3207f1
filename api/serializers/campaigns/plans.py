from typing import Any

from rest_framework import serializers

from analyses.models import Plan
from analyses.services.planning.outlook import PLAN_FIELDS, Outlook, purpose
from api.serializers.base import RECORD_FIELDS, Number, RecordSerializer, VisibleRecord
from models_engine.planning.no_failures import NoFailuresPlan
from specimens.models import Series
from specimens.models.checks import finite, positive
from specimens.quantities import QUANTITIES


def _earlier_series() -> VisibleRecord:
    return VisibleRecord(
        queryset=Series.objects.all(),
        write_only=True,
        required=False,
        help_text="A series whose curve gives the guess. Only the numbers are kept.",
    )


class PlanSerializer(RecordSerializer):
    series = VisibleRecord(
        queryset=Series.objects.all(), help_text="It gives the run-out limit and frequency."
    )
    guess_from = _earlier_series()

    class Meta:
        model = Plan
        fields = [*RECORD_FIELDS, "project", "series", *PLAN_FIELDS, "guess_from", "reason"]


class PlanQuestionSerializer(RecordSerializer):
    reason = None  # type: ignore[assignment]
    guess_from = _earlier_series()
    runout_limit = Number(required=False, validators=[positive], help_text="In cycles. A campaign needs it.")
    frequency = Number(
        required=False, validators=[positive], help_text="In Hz. Without it there are no hours."
    )
    load_quantity = serializers.ChoiceField(
        [(name, quantity.label) for name, quantity in QUANTITIES.items()], default="stress_amplitude"
    )
    stress_ratio = Number(required=False, validators=[finite], help_text="To hold guess_from against.")

    class Meta:
        model = Plan
        fields = [*PLAN_FIELDS, "guess_from", "runout_limit", "frequency", "load_quantity", "stress_ratio"]


class PlannedLoadSerializer(serializers.Serializer):
    place = serializers.IntegerField(help_text="In the order of testing, from 1.")
    load = serializers.FloatField(allow_null=True)
    cycles = serializers.FloatField(help_text="The guessed median life, at most the run-out limit.")


class PlanPrecisionSerializer(serializers.Serializer):
    typical = serializers.FloatField(
        help_text="The fraction by which the design bound lies below the estimate."
    )
    unlucky = serializers.FloatField(help_text="One campaign in ten does worse than this.")
    specimens_for_even_chance = serializers.IntegerField(
        allow_null=True, help_text="To meet the margin. Null with no margin, or if it takes over 100."
    )
    specimens_to_be_sure = serializers.IntegerField(allow_null=True, help_text="The same, 9 times in 10.")


class MachineTimeSerializer(serializers.Serializer):
    hours = serializers.FloatField(help_text="For the whole plan, summed over the machines.")
    hours_range = serializers.ListField(child=serializers.FloatField(), help_text="Holds 8 campaigns in 10.")
    days = serializers.FloatField(help_text="If the machines run day and night.")


class PlannedCampaignSerializer(serializers.Serializer):
    first_load = serializers.FloatField()
    span = serializers.ListField(child=serializers.FloatField(), help_text="The lowest and the highest load.")
    precision = PlanPrecisionSerializer(allow_null=True, help_text="Null if a warning says why.")


class NoFailuresOptionSerializer(serializers.Serializer):
    parts = serializers.IntegerField()
    cycles = serializers.FloatField(help_text="What each must run unbroken.")
    life_ratio = serializers.FloatField()
    time = MachineTimeSerializer(allow_null=True)


class NoFailuresSerializer(NoFailuresOptionSerializer):
    shape = serializers.FloatField()
    parts_without_shape = serializers.IntegerField(help_text="If each runs only the required life.")
    reserve_to_pass = serializers.FloatField(
        help_text="The true life at the survival, over the required one, that passes 9 times in 10."
    )
    alternatives = NoFailuresOptionSerializer(many=True)


class PlanOutlookSerializer(serializers.Serializer):
    """All of it follows from a guess. None of it is a measurement."""

    purpose = serializers.CharField()
    headline = serializers.CharField(allow_blank=True)
    basis = serializers.CharField(help_text="What the numbers rest on.")
    load_quantity = serializers.CharField()
    load_unit = serializers.CharField()
    specimens_used = serializers.IntegerField(help_text="Those with a result, or a planned or running test.")
    tests = PlannedLoadSerializer(many=True, help_text="Still to come. Near the limit, only the very first.")
    time = MachineTimeSerializer(allow_null=True)
    campaign = PlannedCampaignSerializer(allow_null=True)
    no_failures = NoFailuresSerializer(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


def described(outlook: Outlook, remarks: tuple[str, ...] = ()) -> Any:
    answer, quantity, found = outlook.answer, outlook.series.quantity, outlook.worked_out
    is_proof = isinstance(found, NoFailuresPlan)
    whole = {
        "purpose": purpose(outlook.plan, outlook.series),
        "headline": answer.headline,
        "basis": " ".join([answer.basis, *remarks]),
        "load_quantity": quantity.name,
        "load_unit": quantity.unit,
        "specimens_used": outlook.used,
        "tests": outlook.tests,
        "time": found.time,
        "campaign": None if is_proof else found,
        "no_failures": found if is_proof else None,
        "warnings": answer.warnings,
    }
    return PlanOutlookSerializer(whole).data
