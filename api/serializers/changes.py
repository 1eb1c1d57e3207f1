"""The feed of changes, and one record's history."""

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from api.pagination import Pages
from api.serializers.base import Strict


class ChangeQuerySerializer(Strict):
    cursor = serializers.RegexField(
        r"^[0-9]{1,18}$", default="0", help_text="From the last answer. Leave it out to get everything."
    )
    project = serializers.UUIDField(required=False, help_text="Only this project, and the lab's materials.")
    page_size = serializers.IntegerField(default=Pages.page_size, min_value=1, max_value=Pages.max_page_size)


class ChangeSerializer(serializers.Serializer):
    kind = serializers.CharField()
    record = serializers.DictField()


@extend_schema_serializer(many=False)
class ChangePageSerializer(serializers.Serializer):
    cursor = serializers.CharField(help_text="Keep it for the next call.")
    has_more = serializers.BooleanField()
    results = ChangeSerializer(many=True)


class FieldChangeSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class HistoryEntrySerializer(serializers.Serializer):
    version = serializers.IntegerField()
    when = serializers.DateTimeField()
    who = serializers.CharField(allow_null=True)
    action = serializers.CharField()
    why = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field]:
        # As an attribute, this name would hide the serializer's own.
        return {**super().get_fields(), "fields": FieldChangeSerializer(many=True)}
