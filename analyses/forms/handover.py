"""What to hand on of a curve."""

import re
from typing import Any

from django import forms

from analyses.forms.calculator import covariate_field
from analyses.handover.files import ORDERS
from analyses.handover.handed_curve import Source, Wanted
from analyses.procedures.covariates import ALL_COVARIATES
from models_engine import FitError
from models_engine.handover import life_grid
from models_engine.handover.lives import MOST_LIVES, MOST_PER_DECADE, PER_DECADE, checked_lives

_NUMBER = re.compile(r"[1-9]\d*(\.\d+)?([eE]\+?\d+)?")
# "10 000" and "10,500" are one life to some readers, and two to others.
_GROUPED = re.compile(r"(?<![\d.eE+])\d{1,3}[ ,\u202f\u00a0]\d{3}(?![\d.eE])")


class HandoverForm(forms.Form):
    """`data` need have only what differs from the result's own choices."""

    fold_title = "A list of lives, and the order of the columns"

    def __init__(self, data: dict[str, Any], *, source: Source) -> None:
        asked, fields = source.asks_for, dict[str, forms.Field]()
        fields["survival"] = forms.FloatField(label="Design survival (%)", min_value=50, max_value=99.9999)
        if not source.procedure.is_entered:
            fields["confidence"] = forms.FloatField(label="Confidence (%)", min_value=50, max_value=99.9)
        choices = [(one, one.capitalize()) for one in source.measures]
        fields["measure"] = forms.ChoiceField(
            label=f"{source.quantity.kind.capitalize()} as", choices=choices
        )
        for name, offered in asked.items():
            fields[name] = covariate_field(ALL_COVARIATES[name], offered)
            fields[name].required = True
        fields["first"] = forms.FloatField(label="From (cycles)", required=False)
        fields["last"] = forms.FloatField(label="To (cycles)", required=False)
        fields["per_decade"] = forms.IntegerField(
            label="Points in a decade", min_value=1, max_value=MOST_PER_DECADE
        )
        fields["lives"] = forms.CharField(
            label="Lives (cycles)",
            required=False,
            max_length=20 * MOST_LIVES,
            help_text=f"Up to {MOST_LIVES}, such as 1e4, 50000, 2e6. They take the place of From and To.",
        )
        fields["order"] = forms.ChoiceField(label="Two-column files", choices=list(ORDERS.items()))
        start = {name: one[0] if isinstance(one, list) else one for name, one in asked.items()}
        start |= {name: f"{100 * source.options.get(name, 0.95):.10g}" for name in ("survival", "confidence")}
        start |= {"measure": source.measures[0], "per_decade": PER_DECADE, "order": next(iter(ORDERS))}
        super().__init__(start | data, label_suffix="")
        self.fields, self._covariates = fields, list(asked)

    @property
    def folded(self) -> list[forms.BoundField]:
        return [self["lives"], self["order"]]

    @property
    def is_unfolded(self) -> bool:
        return bool(self.data.get("lives")) or self.data["order"] != next(iter(ORDERS))

    def clean_lives(self) -> list[float] | None:
        text = self.cleaned_data["lives"]
        if grouped := _GROUPED.search(text):
            raise forms.ValidationError(
                f"“{grouped[0]}” could be one life or two. Write each without thousands separators, "
                "and put a comma and a space between them."
            )
        words = text.replace(",", " ").replace(";", " ").split()
        for word in words:
            if not _NUMBER.fullmatch(word) or re.fullmatch(r"\d{1,3}\.\d{3}", word):
                raise forms.ValidationError(f"“{word[:20]}” is not a life. Write it as 50000 or 5e4.")
        try:
            return checked_lives([float(word) for word in words]).tolist() if words else None
        except FitError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors or given["lives"]:
            return
        ends = [given["first"], given["last"]]
        if ends == [None, None] and given["per_decade"] == PER_DECADE:
            return
        if None in ends:
            self.add_error("first" if given["first"] is None else "last", "Enter a life.")
            return
        try:
            given["lives"] = life_grid(given["first"], given["last"], given["per_decade"]).tolist()
        except FitError as error:
            self.add_error(None, str(error))

    def wanted(self) -> Wanted:
        given = self.cleaned_data
        levels = {name: round(given[name] / 100, 12) for name in ("survival", "confidence") if name in given}
        covariates = {name: given[name] for name in self._covariates}
        return Wanted(lives=given["lives"], measure=given["measure"], covariates=covariates, **levels)

    def show_span(self, first: float, last: float) -> None:
        """Fill in the lives that were used, where none were asked for."""
        for name, life in (("first", first), ("last", last)):
            self.data = {**self.data, name: self.data.get(name) or f"{life:.13g}"}
