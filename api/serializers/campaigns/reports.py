"""Reports for customers."""

from typing import Any

from rest_framework import serializers

from accounts.models import Project
from analyses.approval.changes import changes_in, changes_of
from analyses.approval.drafting import MAX_ANALYSES, MAX_PHOTOGRAPHS, TEXTS
from analyses.models import Analysis, Report
from analyses.models.report import STATES
from analyses.reports.customer import SECTIONS
from api.serializers.base import Strict, VisibleRecord
from api.serializers.jobs import JOB_FIELDS, JobSerializer
from specimens.models import Attachment

STATE_CHOICES, SECTION_CHOICES = list(STATES.items()), list(SECTIONS.items())


class _Chosen(serializers.ListField):
    """Ids in their order. The limit is tested first, as each id costs a query."""

    def __init__(self, records: Any, most: int, shown: str, help_text: str) -> None:
        self.most, self.shown = most, shown
        super().__init__(
            child=VisibleRecord(queryset=records), max_length=most, required=False, help_text=help_text
        )

    def get_attribute(self, instance: Any) -> Any:
        return getattr(instance, self.shown)

    def to_representation(self, data: Any) -> list[Any]:
        return list(map(str, data))

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and len(data) > self.most:
            self.fail("max_length", max_length=self.most)
        return super().to_internal_value(data)


class _Reports(serializers.ListSerializer):
    def to_representation(self, data: Any) -> Any:
        reports = list(data)
        vars(self.child)["known_changes"] = changes_of(reports)
        return super().to_representation(reports)


class _Contents(Strict, serializers.ModelSerializer):
    analyses = _Chosen(
        Analysis.objects.all(),
        MAX_ANALYSES,
        "analysis_ids",
        "Left out of a new report, the project's current results.",
    )
    photographs = _Chosen(
        Attachment.objects.all(), MAX_PHOTOGRAPHS, "photograph_ids", "Attachments that are pictures."
    )
    sections = serializers.ListField(
        child=serializers.ChoiceField(SECTION_CHOICES), required=False, max_length=len(SECTIONS)
    )

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}


class ReportSerializer(_Contents, JobSerializer):
    state = serializers.ChoiceField(
        STATE_CHOICES, read_only=True, help_text="`status` is that of the job which builds the draft."
    )
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)
    superseded_by = serializers.UUIDField(read_only=True, allow_null=True)
    data_changed = serializers.SerializerMethodField(help_text="The PDF does not show today's data.")
    changes = serializers.SerializerMethodField(help_text="What has changed, in sentences.")

    def get_data_changed(self, report: Report) -> bool:
        return bool(self.get_changes(report))

    def get_changes(self, report: Report) -> list[str]:
        known: dict[Any, list[str]] = vars(self).setdefault("known_changes", {})
        if report.pk not in known:
            known[report.pk] = changes_in(report)
        return known[report.pk]

    class Meta:
        model = Report
        list_serializer_class = _Reports
        fields = [
            *JOB_FIELDS,
            *(
                "number",
                "revision",
                "state",
                *TEXTS,
                "conclusion_is_older",
                "analyses",
                "photographs",
                "sections",
            ),
            *(
                "sha256",
                "approved_by",
                "approved_at",
                "supersedes",
                "superseded_by",
                "data_changed",
                "changes",
            ),
        ]
        read_only_fields = ["project", "external_id"]


class ReportOrderSerializer(_Contents):
    project = VisibleRecord(
        queryset=Project.objects.all(),
        required=False,
        help_text="Left out, the first of the analyses' projects in which you are an editor.",
    )
    external_id = serializers.CharField(required=False, allow_blank=True, max_length=200)

    class Meta:
        model = Report
        fields = [
            *("project", "external_id", "title", "customer", "order_number", "conclusion"),
            *("analyses", "photographs", "sections"),
        ]


class ApprovalSerializer(Strict):
    version = serializers.IntegerField(
        required=False, min_value=1, help_text="Of the draft that was read. Send this, or `If-Match`."
    )


class RevisionSerializer(Strict):
    revision_note = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="Left out, it says what has changed."
    )
