from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.core.files.base import ContentFile
from django.db.models import QuerySet

from accounts.models import Project, User
from analyses.examples import loading as examples
from analyses.results.prediction import COVARIATES, Question
from models_engine import Option
from specimens.forms import editable, offer
from specimens.importing.limits import MAX_BYTES
from specimens.models import Import, Material, Series
from specimens.quantities import QUANTITIES


def option_field(option: Option, series: Sequence[Series] = ()) -> forms.Field:
    unit = option.unit if option.unit != "load" else series[0].quantity.unit if series else ""
    label = f"{option.title} ({unit})" if unit else option.title
    common: dict[str, Any] = {
        "label": label,
        "help_text": option.help,
        "initial": option.default,
        "required": False,
    }
    if option.kind == "choice":
        return forms.ChoiceField(choices=list(option.choices.items()), **common)
    if option.kind == "series":
        return forms.ChoiceField(choices=[("", "None"), *((one.pk, one.name) for one in series)], **common)
    if option.kind == "boolean":
        return forms.BooleanField(**common)
    if option.kind == "text":
        return forms.CharField(max_length=2000, **common)
    field = forms.IntegerField if option.kind == "integer" else forms.FloatField
    return field(min_value=option.minimum, max_value=option.maximum, **common)  # type: ignore[arg-type]


class OptionsForm(forms.Form):
    """Built from a model's declaration. A field left empty takes its default."""

    def __init__(
        self, options: Sequence[Option], data: Any = None, series: Sequence[Series] = (), **kwargs: Any
    ) -> None:
        super().__init__(data, label_suffix="", **kwargs)
        offered = [option for option in options if option.kind != "series" or len(series) > 1]
        self.fields.update({option.name: option_field(option, series) for option in offered})

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value is not None and value != ""}


class CalculatorForm(forms.Form):
    """The field of whatever is to be found is hidden, and ignored."""

    find = forms.ChoiceField(
        choices=[("cycles", "Life at a load"), ("load", "Strength at a life"), ("ra", "Largest Ra")]
    )
    load = forms.FloatField(required=False)
    cycles = forms.FloatField(label="Life (cycles)", required=False)
    ra = forms.FloatField(label="Ra (µm)", required=False)
    treatment = forms.ChoiceField()
    initial_length = forms.FloatField(label="Crack found (mm)")
    final_length = forms.FloatField(label="Final length (mm)", required=False)
    survival = forms.FloatField(label="Survival (%)", min_value=0.0001, max_value=99.9999)
    confidence = forms.FloatField(label="Confidence (%)", min_value=50, max_value=99.9)

    def __init__(self, data: Any, *, result: dict[str, Any], options: dict[str, Any]) -> None:
        covariates = result["covariates"] or {}
        initial = {name: f"{100 * options.get(name, 0.95):.6g}" for name in ("survival", "confidence")}
        super().__init__(
            data,
            label_suffix="",
            auto_id="calculator-%s",
            initial={**initial, **{name: value for name, value in covariates.items() if name != "treatment"}},
        )
        fields: dict[str, Any] = self.fields
        fields["load"].label = QUANTITIES[result["load_quantity"]].label
        fields["treatment"].choices = [(name, name) for name in covariates.get("treatment", ())]
        for name in set(COVARIATES) - set(covariates):
            del fields[name]
        if "next_load" in result["statistics"]:  # A staircase has no lives to calculate.
            self.initial = {
                **self.initial,
                "find": "load",
                "cycles": f"{result['statistics'].get('runout_cycles', 1e7):.0f}",
            }
        fields["find"].choices = [choice for choice in fields["find"].choices if choice[0] in fields]
        if "next_load" in result["statistics"]:
            fields["find"].choices = [("load", "Endurance limit")]
        if "initial_length" in covariates:
            del fields["cycles"]
            fields["find"].choices = [("cycles", "Remaining life")]

    def clean(self) -> None:
        for name in {"load", "cycles", "ra"} & set(self.cleaned_data) - {self.cleaned_data.get("find")}:
            if self.cleaned_data[name] is None:
                self.add_error(name, "Enter a number.")

    def questions(self) -> tuple[Question, Question]:
        """The median, and the design value."""
        asked = dict(self.cleaned_data)
        asked.pop(asked.pop("find"), None)
        design = {name: asked.pop(name) / 100 for name in ("survival", "confidence")}
        return Question.of(asked), Question.of(asked | design)


def _usual_project(user: User, projects: QuerySet[Project]) -> UUID | None:
    """That of the user's last upload, or their only one. Never the examples, nor a guess among several."""
    own = projects.exclude(name=examples.NAME, description=examples.DESCRIPTION)
    uploads = Import.objects.filter(created_by=user, project__in=own).order_by("-created_at")
    keys = list(uploads.values_list("project", flat=True)[:1]) or list(own.values_list("pk", flat=True)[:2])
    return keys[0] if len(keys) == 1 else None


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Results file",
        required=False,
        allow_empty_file=True,
        widget=forms.FileInput({"data-max-bytes": MAX_BYTES}),
        help_text=f"XLSX, XLS, ODS, CSV or text, up to {MAX_BYTES // 2**20} MB.",
    )
    # Not stripped: a leading tab is an empty first cell.
    pasted = forms.CharField(
        label="Or paste cells from a spreadsheet",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "wrap": "off", "spellcheck": "false"}),
    )
    project = forms.ModelChoiceField(Project.objects.none(), required=False, empty_label="A new project")
    material = forms.ModelChoiceField(Material.objects.none(), required=False, empty_label="As the file says")
    target_series = forms.ModelChoiceField(
        Series.objects.none(), label="Add the runs to", required=False, empty_label="New series"
    )

    def __init__(self, data: Any = None, files: Any = None, *, user: User, query: Any) -> None:
        super().__init__(data, files, label_suffix="")
        projects = editable(user, Project)
        offer(self, "project", projects, query.get("project") or _usual_project(user, projects))
        offer(self, "material", Material.objects.filter(archived_at=None))
        offer(self, "target_series", editable(user, Series), query.get("series"))

    def clean(self) -> None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if file is not None and pasted.strip():
            raise forms.ValidationError("Choose a file or paste cells, but not both.")
        if pasted.strip():
            self.cleaned_data["file"] = ContentFile(pasted.encode(), name="Pasted cells")
        elif file is None and not self.errors:
            raise forms.ValidationError("Choose a file, or paste cells.")
