from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.base import ContentFile

from accounts.models import Project, User
from analyses.results.prediction import Question
from models_engine import Option
from specimens.forms import editable, offer
from specimens.importing.limits import MAX_BYTES
from specimens.models import Material, Series


def option_field(option: Option) -> forms.Field:
    label = f"{option.title} ({option.unit})" if option.unit not in ("", "load") else option.title
    common: dict[str, Any] = {
        "label": label,
        "help_text": option.help,
        "initial": option.default,
        "required": False,
    }
    if option.kind == "choice":
        return forms.ChoiceField(choices=list(option.choices.items()), **common)
    if option.kind == "boolean":
        return forms.BooleanField(**common)
    if option.kind == "text":
        return forms.CharField(max_length=2000, **common)
    field = forms.IntegerField if option.kind == "integer" else forms.FloatField
    return field(min_value=option.minimum, max_value=option.maximum, **common)  # type: ignore[arg-type]


class OptionsForm(forms.Form):
    """Built from a model's declaration. A field left empty takes its default."""

    def __init__(self, options: Sequence[Option], data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, label_suffix="", **kwargs)
        self.fields.update({option.name: option_field(option) for option in options})

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value is not None and value != ""}


class CalculatorForm(forms.Form):
    given = forms.ChoiceField(
        label="Find", choices=[("load", "Life at a load"), ("cycles", "Strength at a life")]
    )
    value = forms.FloatField(label="Load or cycles")
    survival = forms.FloatField(label="Survival (%)", min_value=0.0001, max_value=99.9999)
    confidence = forms.FloatField(label="Confidence (%)", min_value=50, max_value=99.9)

    def __init__(self, data: Any, *, unit: str, **kwargs: Any) -> None:
        super().__init__(data, label_suffix="", auto_id="calculator-%s", **kwargs)
        self.fields["value"].label = f"Load ({unit}) or cycles"

    def questions(self) -> tuple[Question, Question]:
        """The median, and the design value."""
        asked = self.cleaned_data
        point = {asked["given"]: asked["value"]}
        design = {"survival": asked["survival"] / 100, "confidence": asked["confidence"] / 100}
        return Question(**point), Question(**point, **design)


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
        latest = projects.order_by("-created_at").values_list("pk", flat=True).first()
        offer(self, "project", projects, query.get("project", latest))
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
