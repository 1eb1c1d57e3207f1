from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from django.db import models
from django.db.models import QuerySet
from rest_framework import serializers

from accounts.access import visible
from api import ignoring
from api.parsing import require_storable

RECORD_FIELDS = ("id", "external_id", "version", "created_at", "updated_at", "archived_at")


class VisibleRecord(serializers.PrimaryKeyRelatedField):
    """An id in a request body. One from a project that the user cannot see is as good as unknown."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=serializers.UUIDField(), **kwargs)

    def get_queryset(self) -> QuerySet[Any]:
        return visible(self.context["request"].user, self.queryset.model)  # type: ignore[union-attr]


class Number(serializers.FloatField):
    """JSON's true is no load of 1."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        return super().to_internal_value(data)


class Stated(serializers.CharField):
    """An answer gives the record's own value at `shown`. A request may state another, for the service."""

    def __init__(self, shown: str, help_text: str) -> None:
        super().__init__(required=False, max_length=50, help_text=help_text)
        self.shown = shown

    def get_attribute(self, instance: Any) -> Any:
        return attrgetter(self.shown)(instance)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation(serializers.empty if data in ("", None) else data)


class JsonText(serializers.JSONField):
    """JSON in a field of a form, which the body's parser has not looked into."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return require_storable(super().to_internal_value(data))
        except RecursionError:
            self.fail("invalid")


class Strict(serializers.Serializer):
    """A misspelt field is an error, since ignoring it would lose its value unseen."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            # An answer that names what was ignored may be sent back whole.
            if unknown := [name for name in data if name not in (*self.fields, ignoring.KEY)]:
                raise serializers.ValidationError(
                    {name: ["There is no such field."] for name in unknown[:20]}
                )
            read_only = {
                name: data[name] for name, one in self.fields.items() if one.read_only and name in data
            }
            if read_only:
                ignoring.note_read_only(self.context["request"], read_only, self.context.get("current", {}))
        return super().to_internal_value(data)


class RecordSerializer(Strict, serializers.ModelSerializer):
    """Checks single fields. The service checks the record as a whole, and writes it."""

    serializer_related_field = VisibleRecord
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
    }

    reason = serializers.CharField(
        write_only=True, required=False, allow_blank=True, max_length=500, help_text="Why, for the history."
    )

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field, options = super().build_standard_field(field_name, model_field)
        if field_name == "external_id":
            options.pop("validators", None)
        return field, options
