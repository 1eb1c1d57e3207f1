"""The options of an analysis or a preset, as form fields."""

from collections.abc import Sequence
from typing import Any

from django import forms

from models_engine import Option
from specimens.models import Series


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
