"""Many records in one request, and what became of each."""

from typing import Any

from rest_framework import serializers

from analyses.services.upserting import MAX_ITEMS
from api.serializers.records import SeriesSerializer, SpecimenSerializer, TestRunSerializer

_NAMED = {"external_id": {"required": True, "allow_blank": False}}


class SubmittedRunSerializer(TestRunSerializer):
    class Meta(TestRunSerializer.Meta):
        fields = [name for name in TestRunSerializer.Meta.fields if name != "specimen"]
        extra_kwargs = _NAMED


class SubmittedSpecimenSerializer(SpecimenSerializer):
    runs = serializers.ListField(child=SubmittedRunSerializer(), required=False, max_length=MAX_ITEMS)

    class Meta(SpecimenSerializer.Meta):
        fields = [*(name for name in SpecimenSerializer.Meta.fields if name != "series"), "runs"]
        extra_kwargs = _NAMED


class SubmissionSerializer(SeriesSerializer):
    specimens = serializers.ListField(child=SubmittedSpecimenSerializer(), max_length=MAX_ITEMS)

    class Meta(SeriesSerializer.Meta):
        fields = [*SeriesSerializer.Meta.fields, "specimens"]
        extra_kwargs = _NAMED

    def validate_specimens(self, specimens: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if sum(len(specimen.get("runs", ())) for specimen in specimens) > MAX_ITEMS:
            raise serializers.ValidationError(f"One call takes {MAX_ITEMS} runs. Send the rest in another.")
        return specimens


class WrittenSerializer(serializers.Serializer):
    id = serializers.UUIDField(source="record.pk")
    external_id = serializers.CharField(source="record.external_id", allow_blank=True)
    version = serializers.IntegerField(source="record.version")
    effect = serializers.ChoiceField(["created", "updated", "unchanged"])


class BulkReceiptSerializer(serializers.Serializer):
    results = WrittenSerializer(many=True, help_text="In the order sent.")


class ReceiptSerializer(serializers.Serializer):
    series = WrittenSerializer()
    specimens = WrittenSerializer(many=True, help_text="In the order sent.")
    runs = WrittenSerializer(many=True, help_text="In the order sent.")
    analysis = serializers.UUIDField(
        allow_null=True, help_text="The first fit of the runs as they now stand."
    )
    dashboard_analysis = serializers.UUIDField(
        allow_null=True, help_text="The one that the series' page shows."
    )
