from typing import Any

from rest_framework import serializers

from api.serializers.base import RECORD_FIELDS, Number, RecordSerializer, Stated, Strict, VisibleRecord
from specimens.models import Outcome, PlannedRun, Series, Specimen

_GIVEN = (
    *("load", "load_quantity", "load_unit", "expected_cycles"),
    *("machine", "operator", "started_at", "expected_end"),
)


class PlannedRunSerializer(RecordSerializer):
    series = serializers.UUIDField(source="specimen.series_id", read_only=True)
    label: Any = serializers.CharField(source="specimen.label", read_only=True, help_text="The specimen's.")
    load_quantity = Stated(
        "specimen.series.load_quantity",
        "The series'. A load that is sent as another is converted, or refused.",
    )
    load_unit = Stated(
        "specimen.series.quantity.unit",
        "The series'. A load that is sent in another, such as ksi, is converted.",
    )
    due_at = serializers.DateTimeField(
        read_only=True, allow_null=True, help_text="`expected_end`, or else the end that is worked out."
    )
    overdue = serializers.BooleanField(read_only=True)

    class Meta:
        model = PlannedRun
        fields = [
            *RECORD_FIELDS,
            *("project", "series", "specimen", "label", "state", *_GIVEN),
            *("due_at", "overdue", "result", "source_import", "reason"),
        ]
        read_only_fields = ["specimen", "state"]


class NewPlannedRunSerializer(PlannedRunSerializer):
    series = VisibleRecord(queryset=Series.objects.all(), required=False)  # type: ignore[assignment]
    specimen = VisibleRecord(
        queryset=Specimen.objects.all(), required=False, help_text="In place of `series` and `label`."
    )
    label = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=200,
        help_text="A specimen of the series, or a new one. Left out, the first untested or the next new one.",
    )
    start = serializers.BooleanField(required=False, help_text="It is running. `started_at` says so too.")

    class Meta:
        model = PlannedRun
        fields = ["external_id", "series", "specimen", "label", "start", *_GIVEN, "reason"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if specimen := attrs.get("specimen"):
            if attrs.get("label") not in (None, "", specimen.label):
                raise serializers.ValidationError(
                    {"label": ["The specimen that is named has another label."]}
                )
            attrs.setdefault("series", specimen.series)
        if "series" not in attrs:
            raise serializers.ValidationError({"series": ["Name the series, or the specimen."]})
        return attrs


class StartSerializer(RecordSerializer):
    class Meta:
        model = PlannedRun
        fields = ["machine", "operator", "started_at", "expected_end", "reason"]


class FinishSerializer(RecordSerializer):
    outcome = serializers.ChoiceField(Outcome.choices)
    cycles = Number(required=False, allow_null=True, help_text="Left out, a run-out takes the run-out limit.")
    date = serializers.DateField(required=False, allow_null=True, help_text="Left out, today.")

    class Meta:
        model = Specimen
        fields = ["outcome", "cycles", "date", "failure_origin", "failure_location", "reason"]


class ReopenSerializer(Strict):
    reason = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="Why, for the history."
    )
