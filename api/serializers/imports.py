"""Uploads, their dry runs, and saved mappings."""

from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from accounts.models import Project
from api.serializers.base import RECORD_FIELDS, JsonText, RecordSerializer, Strict, VisibleRecord
from api.serializers.jobs import JOB_FIELDS, JobSerializer
from specimens.importing.mapping import KINDS
from specimens.models import Import, Material, SavedMapping, Series


class ImportSerializer(JobSerializer):
    sha256 = serializers.CharField(source="original_id", read_only=True)

    class Meta:
        model = Import
        fields = [
            *JOB_FIELDS,
            *("file_name", "sha256", "mapping", "material", "target_series", "summary", "undone_at"),
        ]
        read_only_fields = fields


class UploadSerializer(Strict):
    project = VisibleRecord(queryset=Project.objects.all())
    file = serializers.FileField(allow_empty_file=True)
    mapping = JsonText(required=False, help_text="How to read the file, as a JSON object.")
    saved_mapping = VisibleRecord(
        queryset=SavedMapping.objects.all(),
        required=False,
        allow_null=True,
        help_text="Used where `mapping` says nothing.",
    )
    material = VisibleRecord(queryset=Material.objects.all(), required=False, allow_null=True)
    target_series = VisibleRecord(queryset=Series.objects.all(), required=False, allow_null=True)
    external_id = serializers.CharField(required=False, allow_blank=True, max_length=200)
    dry_run = serializers.BooleanField(
        default=False, help_text="Say what would be stored, and store nothing."
    )
    allow_duplicate = serializers.BooleanField(
        default=False, help_text="Import the file although the project already has it."
    )


class ProblemSerializer(serializers.Serializer):
    message = serializers.CharField()
    sheet = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    key = serializers.CharField(allow_null=True, help_text="Where in the mapping the answer goes.")
    choices = serializers.DictField(
        child=serializers.CharField(), allow_null=True, help_text="The answers, each with its meaning."
    )


class FileColumnSerializer(serializers.Serializer):
    reference = serializers.CharField(help_text="Names the column in a mapping.")
    letter = serializers.CharField()
    header = serializers.CharField()
    role = serializers.CharField()
    samples = serializers.ListField(child=serializers.CharField())


class DifferenceSerializer(serializers.Serializer):
    series = serializers.UUIDField(source="target.pk", help_text="The stored series.")
    already_stored = serializers.IntegerField(source="difference.counts.already_stored")
    new = serializers.IntegerField(source="difference.counts.new")
    changed = serializers.IntegerField(source="difference.counts.changed")
    missing = serializers.IntegerField(
        source="difference.counts.missing", help_text="Stored, and not in the file."
    )


class HistoryPreviewSerializer(serializers.Serializer):
    load_kind = serializers.CharField(source="history.load_kind")
    points = serializers.IntegerField(help_text="Of a spectrum, its classes.")
    cycles = serializers.FloatField(allow_null=True, help_text="Of a spectrum.")
    duration = serializers.FloatField(
        source="history.duration", allow_null=True, help_text="Of one repeat, in seconds."
    )
    duration_assumed = serializers.BooleanField(
        source="history.duration_assumed", help_text="The times have no unit, and are taken as seconds."
    )


class SeriesPreviewSerializer(serializers.Serializer):
    name = serializers.CharField(source="rows.name")
    load_quantity = serializers.CharField(source="rows.load_quantity")
    material = serializers.CharField(source="rows.material", help_text="As the file names it.")
    conditions = serializers.DictField(source="rows.fields")
    failures = serializers.IntegerField(source="rows.failures")
    runouts = serializers.IntegerField(source="rows.runouts")
    untested = serializers.IntegerField(help_text="Specimens with no run.")
    running = serializers.IntegerField(source="rows.running", help_text="Tests that have no result yet.")
    planned = serializers.IntegerField(source="rows.planned")
    cannot_fit = serializers.CharField(help_text="Why these runs alone give no curve; empty if they do.")
    difference = DifferenceSerializer(
        source="update", allow_null=True, help_text="What it does to the series that it is added to."
    )
    overlap = DifferenceSerializer(
        allow_null=True, help_text="A stored series that it repeats. The mapping's `updates` can name that."
    )


class DryRunSerializer(serializers.Serializer):
    kind = serializers.CharField(allow_blank=True, help_text=f"What the table holds: {', '.join(KINDS)}.")
    series = SeriesPreviewSerializer(many=True)
    history = HistoryPreviewSerializer(allow_null=True)
    assumptions = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    problems = ProblemSerializer(many=True, help_text="The file can be imported once there are none.")
    sheets = serializers.ListField(child=serializers.CharField())
    columns = FileColumnSerializer(many=True)
    fingerprint = serializers.CharField(help_text="The same for files with the same headers.")
    saved_mappings = serializers.ListField(
        child=serializers.UUIDField(), help_text="Those for these headers."
    )
    duplicate_of = serializers.UUIDField(allow_null=True, help_text="The import that already has this file.")


class SavedMappingSerializer(RecordSerializer):
    class Meta:
        model = SavedMapping
        fields = [*RECORD_FIELDS, "project", "name", "fingerprint", "mapping", "reason"]

    def validate_mapping(self, mapping: Any) -> Any:
        """In its stored spelling, so that sending it again changes nothing."""
        saved = SavedMapping(mapping=mapping)
        try:
            saved.clean()
        except ValidationError as error:
            raise serializers.ValidationError(error.messages) from error
        return saved.mapping
