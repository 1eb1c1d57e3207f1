"""The form that tries a plan, and saves it."""

import math
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from accounts.access import projects_for
from accounts.models import Project, Role, User
from analyses.forms.options import as_text, option_field
from analyses.models import Plan
from analyses.models.plan import PlanKind
from analyses.services.planning.earlier_series import series_with_a_curve
from analyses.services.planning.outlook import NEEDED, OPTIONAL_FIELDS, PLAN_FIELDS, USED
from models_engine import Option
from specimens.models import Material, Series
from specimens.quantities import QUANTITIES

_MOST_EARLIER = 200


def _number(name: str, title: str, unit: str = "", help_text: str = "", **more: Any) -> Option:
    return Option(name, title, more.pop("kind", "number"), None, help_text, unit=unit, **more)


_NUMBERS = {
    one.name: one
    for one in (
        _number("life", "Life", "cycles", "Such as 1e6."),
        _number("load", "Load", "load"),
        _number("survival", "Survival", percent=True, minimum=0.5, maximum=0.999999),
        _number("confidence", "Confidence", percent=True, minimum=0.5, maximum=0.999),
        _number(
            "margin", "To within", "", "Of the estimate. Optional.", percent=True, minimum=0.01, maximum=0.99
        ),
        _number("weibull_shape", "Weibull shape", "", "Empty is 2. Lower is safer."),
        _number("guess_strength", "Median strength", "load", "Half of the parts fail at it."),
        _number("guess_life", "At a life of", "cycles"),
        _number("guess_slope", "Slope k", "", "Empty is 8. Welds have 3.", minimum=0.5, maximum=200),
        _number("guess_scatter", "Scatter of lg S", "", "That of lg N over k.", minimum=1e-4, maximum=1),
        _number("guess_doubt", "May be off by", "", "Empty is 15 %.", percent=True, minimum=0.01, maximum=3),
        _number("specimens", "Specimens at hand", kind="integer", minimum=1, maximum=1000),
        _number("runout_limit", "Run-out limit", "cycles", minimum=1, maximum=1e12),
        _number("frequency", "Frequency", "Hz", minimum=1e-6, maximum=1e6),
        _number("machines", "Machines", kind="integer", minimum=1, maximum=100),
        _number("stress_ratio", "Stress ratio R", minimum=-1e6, maximum=1e6),
    )
}
_ALWAYS_NEEDED = ("survival", "confidence", "specimens", "machines")
_NEEDED_TO_SAVE = ("name", "project")
_USUAL = {"kind": "strength", "survival": 0.9, "confidence": 0.95, "machines": 1, "runout_limit": 1e7}
_PARTS = {
    "goal": ("kind", "life", "load", "margin", "weibull_shape", "survival", "confidence"),
    "testing": ("specimens", "machines", "frequency", "runout_limit", "load_quantity", "stress_ratio"),
    "guess": ("guess_strength", "guess_life", "guess_slope"),
    "finer_guess": ("guess_scatter", "guess_doubt"),
    "saving": ("name", "project", "material", "simulated", "reason"),
}


class _EarlierSeries(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} · {obj.project}{' (simulated)' if obj.simulated else ''}"


class PlanForm(forms.Form):
    """With a `series`, its load quantity and stress ratio are given. Fields that the goal has no use for are
    hidden and ignored, but keep what was typed."""

    kind = forms.ChoiceField(label="To find", choices=PlanKind.choices)
    read_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        data: Any,
        *,
        user: User,
        project: Project | None = None,
        series: Series | None = None,
        plan: Plan | None = None,
    ) -> None:
        super().__init__(data, initial=_initial(project, series, plan), label_suffix="")
        self.series = series
        asked = series.load_quantity if series else self.data.get("load_quantity", "")
        unit = QUANTITIES.get(asked, QUANTITIES["stress_amplitude"]).unit
        for name, option in _NUMBERS.items():
            field = self.fields[name] = option_field(option, unit)
            field.required = name in _ALWAYS_NEEDED
            if option.unit == "load":
                field.widget.attrs["data-is-load"] = ""
            if name in OPTIONAL_FIELDS or name == "runout_limit":
                field.widget.attrs["data-for"] = " ".join(kind for kind in USED if _has_use(kind, name))
                field.widget.attrs["data-needed-for"] = " ".join(
                    kind for kind in USED if name in _needed(kind)
                )
        self._offer_earlier_series(user)
        if series:
            del self.fields["stress_ratio"]
        else:
            self._ask_for_a_series(user)
        if plan:
            self.fields["reason"] = forms.CharField(
                label="Reason for the change", max_length=500, required=False
            )

    def _offer_earlier_series(self, user: User) -> None:
        every = series_with_a_curve(user).select_related("project")
        field = _EarlierSeries(
            every, label="Or from an earlier series", required=False, empty_label="Choose one"
        )
        newest = [(one.pk, field.label_from_instance(one)) for one in every[:_MOST_EARLIER]]
        field.widget.choices = [("", "Choose one"), *newest]
        self.fields["guess_from"], self.has_earlier = field, bool(newest)

    def _ask_for_a_series(self, user: User) -> None:
        choices = [(name, quantity.label) for name, quantity in QUANTITIES.items()]
        self.fields["load_quantity"] = forms.ChoiceField(label="Loads are", choices=choices)
        projects, materials = projects_for(user, Role.EDITOR).filter(archived_at=None), Material.objects.all()
        self.fields.update(
            name=forms.CharField(label="Name of the series", max_length=200, required=False),
            project=forms.ModelChoiceField(
                projects.order_by("name"), required=False, empty_label="Choose one"
            ),
            material=forms.ModelChoiceField(
                materials.filter(archived_at=None).order_by("name"), required=False, empty_label="Not stated"
            ),
            simulated=forms.BooleanField(label="Its runs will be simulated", required=False),
        )
        for name in _NEEDED_TO_SAVE:
            self.fields[name].widget.attrs["data-needed-for"] = " ".join(USED)

    @property
    def parts(self) -> dict[str, list[forms.BoundField]]:
        return {part: [self[name] for name in names if name in self.fields] for part, names in _PARTS.items()}

    @property
    def shows_finer_guess(self) -> bool:
        return any(field.value() or field.errors for field in self.parts["finer_guess"])

    def clean(self) -> None:
        given, action = self.cleaned_data, self.data.get("do")
        if (kind := given.get("kind")) is None:
            return
        for name in (name for name in (*OPTIONAL_FIELDS, "runout_limit") if not _has_use(kind, name)):
            given[name] = None
            self.errors.pop(name, None)
        if given.get("guess_life", 0) is None and kind == PlanKind.STRENGTH:
            given["guess_life"] = given.get("life")
        needed = _needed(kind)
        if action == "take":
            needed = [name for name in needed if not name.startswith("guess_")] + ["guess_from"]
        elif action == "save" and not self.series:
            needed += _NEEDED_TO_SAVE
        for name in needed:
            if name in given and not given[name] and given[name] != 0:
                self.add_error(name, ValidationError("This is needed."))

    def plan_fields(self) -> dict[str, Any]:
        fields = {name: self.cleaned_data[name] for name in PLAN_FIELDS}
        fields |= {name: int(fields[name]) for name in ("specimens", "machines")}
        if fields["guess_doubt"]:
            fields["guess_doubt"] = round(math.log10(1 + fields["guess_doubt"]), 6)
        return fields

    def conditions(self) -> dict[str, Any]:
        """What the form says of the series. A test with no failures sets its own run-out limit."""
        names = ["frequency", *(["runout_limit"] if self.cleaned_data["runout_limit"] else [])]
        if not self.series:
            names += ["load_quantity", "stress_ratio", "name", "material", "simulated"]
        return {name: self.cleaned_data[name] for name in names}


def _has_use(kind: str, name: str) -> bool:
    return kind != PlanKind.NO_FAILURES if name == "runout_limit" else name in USED[kind]


def _needed(kind: str) -> list[str]:
    """A guess for a strength is at the goal's own life, unless it says otherwise."""
    own = [name for name in NEEDED[kind] if (kind, name) != (PlanKind.STRENGTH, "guess_life")]
    return [*own, "runout_limit"] if _has_use(kind, "runout_limit") else own


def as_typed(values: dict[str, Any]) -> dict[str, Any]:
    """Stored values as they stand in their fields."""
    if doubt := values.get("guess_doubt"):
        values = {**values, "guess_doubt": float(f"{10**doubt - 1:.4g}")}
    return {
        name: _text(_NUMBERS[name], value) if name in _NUMBERS else value for name, value in values.items()
    }


def _text(option: Option, value: float | None) -> str:
    """Seven noughts are hard to count."""
    text = as_text(option, value)
    if option.percent and value and value < 0.01:
        return f"{text} %"  # Without its sign, it would be read back as a fraction.
    return f"{Decimal(text).normalize():e}".replace("+", "") if text.endswith("00000") else text


def _initial(project: Project | None, series: Series | None, plan: Plan | None) -> dict[str, Any]:
    values: dict[str, Any] = {**_USUAL, "project": project, "life": project and project.reference_life}
    if series:
        # The usual limit is not offered, since saving it would change what the series' run-outs mean.
        values |= {name: getattr(series, name) for name in ("runout_limit", "frequency")}
        values["kind"] = PlanKind.NO_FAILURES if series.without_load else values["kind"]
    if plan:
        values |= {"read_version": plan.version, **{name: getattr(plan, name) for name in PLAN_FIELDS}}
    return as_typed(values)
