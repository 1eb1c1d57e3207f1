"""The calculator beside a result."""

from typing import Any

from django import forms

from analyses.procedures.covariates import ALL_COVARIATES
from analyses.procedures.prediction import Question
from analyses.procedures.procedure import Options, Procedure
from analyses.results.result_types import Result
from models_engine import Covariate
from specimens.quantities import QUANTITIES


class CalculatorForm(forms.Form):
    """The field of whatever is to be found is hidden and ignored, as are those that it does not need."""

    def __init__(self, data: Any, *, procedure: Procedure, result: Result, options: Options) -> None:
        asked = result["covariates"] or {}
        initial: dict[str, Any] = {
            name: value for name, value in asked.items() if not isinstance(value, list)
        }
        initial |= {name: f"{100 * options.get(name, 0.95):.6g}" for name in ("survival", "confidence")}
        initial |= procedure.calculator_start(result)
        super().__init__(
            data,
            label_suffix="",
            auto_id="calculator-%s",
            initial={name: f"{one:.12g}" if isinstance(one, float) else one for name, one in initial.items()},
        )
        covariates = [one for one in ALL_COVARIATES.values() if one.name in asked]
        limited = {one.name: f"Largest {one.title}" for one in covariates if one.limit}
        fields = self.fields
        fields["find"] = forms.ChoiceField(choices=[*procedure.finds.items(), *limited.items()])
        if procedure.asks_for_load:
            fields["load"] = forms.FloatField(label=QUANTITIES[result["load_quantity"]].label, required=False)
        if procedure.asks_for_cycles:
            fields["cycles"] = forms.FloatField(label="Life (cycles)", required=False)
        for one in covariates:
            fields[one.name] = covariate_field(one, asked[one.name])
        fields["survival"] = forms.FloatField(label="Survival (%)", min_value=0.0001, max_value=99.9999)
        if not procedure.is_entered:
            fields["confidence"] = forms.FloatField(label="Confidence (%)", min_value=50, max_value=99.9)

        # These must be given, unless the thing to be found does without them.
        self._needed = ["load", "cycles", *(one.name for one in covariates if one.required or one.limit)]
        self._unasked = {
            find: (find, *procedure.not_asked_for.get(find, ())) for find in (*procedure.finds, *limited)
        }
        for name, field in fields.items():
            if finds := [find for find, names in procedure.not_asked_for.items() if name in names]:
                field.widget.attrs["data-not-for"] = " ".join(finds)

    @property
    def opens_filled_in(self) -> bool:
        return "load" not in self.fields or bool(self.initial.get("load") or self.initial.get("cycles"))

    def clean(self) -> None:
        given = self.cleaned_data
        unasked = self._unasked.get(given.get("find", ""), ())
        for name in unasked:
            given.pop(name, None)
            self.errors.pop(name, None)
        for name in self._needed:
            if name in given and given[name] is None:
                self.add_error(name, "Enter a number.")

    def questions(self) -> tuple[Question, ...]:
        """The median, and the design value. An entered curve gives only the value at a survival."""
        asked = {name: value for name, value in self.cleaned_data.items() if name != "find"}
        design = {name: asked.pop(name) / 100 for name in ("survival", "confidence") if name in asked}
        if "confidence" not in design:
            return (Question.of(asked | design),)
        return Question.of(asked), Question.of(asked | design)


def covariate_field(covariate: Covariate, offered: float | list[str] | None) -> forms.Field:
    """A number may be zero or negative here. The model refuses one that it cannot take, and says why."""
    if isinstance(offered, list):
        choices = [(name, covariate.choices.get(name, name)) for name in offered]
        return forms.ChoiceField(label=covariate.label, choices=choices, required=covariate.required)
    return forms.FloatField(label=covariate.label, required=False)
