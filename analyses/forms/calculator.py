"""The calculator beside a result."""

from typing import Any

from django import forms

from analyses.procedures.prediction import COVARIATES, Question
from specimens.quantities import QUANTITIES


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
