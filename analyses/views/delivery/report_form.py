"""The form that starts or edits a report."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from uuid import UUID

from django import forms

from accounts.access import visible
from accounts.models import Project, User
from analyses.approval import offering
from analyses.approval.drafting import MAX_ANALYSES, MAX_PHOTOGRAPHS, TEXTS
from analyses.models import Analysis, Report
from analyses.reports.customer import SECTIONS
from analyses.results.checksum import checksum
from analyses.services.boards.rows import result_rows
from specimens.importing.text import listed
from specimens.models import Attachment

_MOST_NAMED = 10


def contents_of(report: Report) -> dict[str, Any]:
    """What the form starts from. `read` tells another's edit from a build, which also raises the version."""
    contents = {name: getattr(report, name) for name in (*TEXTS, "sections")}
    contents["analyses"] = list(map(str, report.analysis_ids))
    contents["photographs"] = list(map(str, report.photograph_ids))
    return contents | {"read": checksum(contents)}


class _Text(forms.CharField):
    """A browser sends two characters for a line's end, and counts one."""

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace("\r\n", "\n") if value else value)


class _Ticked(forms.ModelMultipleChoiceField):
    """Gives the records in the order of the page."""

    def clean(self, value: Any) -> Any:
        found = {str(one.pk): one for one in super().clean(value)}
        return [found[key] for key in value or ()]


class ReportForm(forms.Form):
    title = forms.CharField(max_length=200)
    order_number = forms.CharField(max_length=100, required=False)
    customer = _Text(
        max_length=1000, required=False, widget=forms.Textarea({"rows": 3}), help_text="Name and address."
    )
    conclusion = _Text(
        max_length=10_000,
        required=False,
        widget=forms.Textarea({"rows": 7}),
        help_text="Your own words, for page one.",
    )
    revision_note = _Text(
        label="What changed in this revision",
        max_length=500,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="The customer reads this too.",
    )
    analyses = _Ticked(
        Analysis.objects.none(),
        error_messages={
            "required": "Tick at least one analysis.",
            "invalid_choice": "One of these analyses is no longer in your projects.",
        },
    )
    photographs = _Ticked(
        Attachment.objects.none(),
        required=False,
        error_messages={"invalid_choice": "One of these photographs is no longer in your projects."},
    )
    sections = forms.MultipleChoiceField(
        choices=SECTIONS.items(), required=False, widget=forms.CheckboxSelectMultiple
    )
    other_project = forms.ModelChoiceField(
        Project.objects.none(), label="Also offer the results of", required=False
    )
    read = forms.CharField(required=False, widget=forms.HiddenInput)

    most = {"analyses": MAX_ANALYSES, "photographs": MAX_PHOTOGRAPHS, "pictures": offering.MOST_PICTURES}

    def __init__(
        self, data: Any, *, user: User, project: Project, initial: dict[str, Any], is_revision: bool = False
    ) -> None:
        """A request for another project's results shows the form again as it was typed, with no errors."""
        self.user, self.project = user, project
        if data is not None and "offer" in data:
            lists = ("analyses", "photographs", "sections")
            initial = {
                name: data.getlist(name) if name in lists else data.get(name) for name in self.base_fields
            }
            data = None
        super().__init__(data, initial=initial, label_suffix="")
        fields: Any = self.fields
        fields["analyses"].queryset = visible(user, Analysis).defer("inputs", "result", "fit", "digest")
        fields["photographs"].queryset = visible(user, Attachment)
        fields["other_project"].queryset = (
            visible(user, Project).filter(archived_at=None).exclude(pk=project.pk)
        )
        if not is_revision:
            del self.fields["revision_note"]

    def contents(self) -> dict[str, Any]:
        return {
            name: value for name, value in self.cleaned_data.items() if name not in ("other_project", "read")
        }

    def offered(self) -> dict[str, Any]:
        """What is ticked always stays on offer, and comes first."""
        ticked, ticked_pictures = _keys(self["analyses"].value()), _keys(self["photographs"].value())
        seen = visible(self.user, Analysis)
        asked = [*seen.filter(pk__in=ticked).values_list("project", flat=True)]
        asked += _keys([self["other_project"].value()])
        projects = list(visible(self.user, Project).filter(pk__in=[self.project.pk, *asked]))
        current = offering.current_results(self.user, project__in=projects)
        first = list(dict.fromkeys([*ticked, *(one.pk for one in current)]))
        missing = offering.series_without_result(self.user, self.project, current)
        others = [one.pk for one in offering.other_results(self.user, projects, first)]
        wanted: Any = seen.filter(pk__in=[*first, *others]).select_related("project")
        rows = {row.analysis.pk: row for row in result_rows(wanted, len(first) + len(others)) if row.analysis}
        return {
            "first": [rows[key] for key in first if key in rows],
            "others": [rows[key] for key in others if key in rows],
            "without_result": listed([f"“{name}”" for name in missing], _MOST_NAMED),
            "ticked": ticked,
            "pictures": offering.pictures(self.user, projects, ticked_pictures),
            "ticked_pictures": ticked_pictures,
            "names_projects": len(projects) > 1,
        }


def _keys(values: Sequence[Any] | None) -> list[UUID]:
    keys = []
    for value in values or ():
        with suppress(ValueError):  # The field itself reports it.
            keys.append(UUID(str(value)))
    return keys
