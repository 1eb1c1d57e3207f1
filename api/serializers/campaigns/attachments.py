from typing import Any

from rest_framework import serializers

from accounts.models import Project
from api.serializers.base import RECORD_FIELDS, RecordSerializer, Strict, VisibleRecord
from specimens.models import Attachment, Series, Specimen
from specimens.services.attachments import MEGABYTES, PICTURE_LIMITS


class AttachmentSerializer(RecordSerializer):
    sha256 = serializers.CharField(source="original_id", read_only=True, help_text="Of the file's bytes.")
    is_picture = serializers.BooleanField(read_only=True, help_text="Whether it has a thumbnail and preview.")
    simulated = serializers.BooleanField(read_only=True, help_text="Whether its series is simulated.")

    class Meta:
        model = Attachment
        fields = [
            *RECORD_FIELDS,
            *("project", "series", "specimen", "file_name", "caption", "size", "sha256", "media_type"),
            *("is_picture", "width", "height", "remark", "simulated", "reason"),
        ]
        read_only_fields = ["project", "series", "specimen", "file_name"]


class AttachmentUploadSerializer(Strict):
    """Name a project, a series or a specimen. With several, the file goes to the innermost."""

    project = VisibleRecord(queryset=Project.objects.all(), required=False)
    series = VisibleRecord(queryset=Series.objects.all(), required=False)
    specimen = VisibleRecord(queryset=Specimen.objects.all(), required=False)
    file = serializers.FileField(
        allow_empty_file=True, help_text=f"One file of any kind, up to {MEGABYTES} MB. {PICTURE_LIMITS}"
    )
    caption = serializers.CharField(required=False, allow_blank=True, max_length=500)
    external_id = serializers.CharField(required=False, allow_blank=True, max_length=200)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if len(self.initial_data.getlist("file")) > 1:
            raise serializers.ValidationError({"file": ["Send one file in each request."]})
        named = [given.pop(kind) for kind in ("specimen", "series", "project") if kind in given]
        if not named:
            raise serializers.ValidationError("Name the project, series or specimen to attach the file to.")
        owner, *around = named
        for one in around:
            if getattr(owner, f"{one.route_name()}_id") != one.pk:
                message = f"The {owner.route_name()} is not in this {one.route_name()}."
                raise serializers.ValidationError({one.route_name(): [message]})
        return {**given, "to": owner}
