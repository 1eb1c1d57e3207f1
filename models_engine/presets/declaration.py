"""A preset is declared once. Its page, its REST routes and its command are built from this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from models_engine.declaration import Option
from models_engine.errors import FitError
from models_engine.runs import positive
from models_engine.values import Floats, shown


@dataclass(frozen=True)
class Output:
    """One of the values that a preset gives.

    Attributes:
        name: Its key in `Evaluation.outputs`.
        title: Its name for people.
        kind: How it is written.
        unit: Empty for a pure number.

    Example:
        >>> from models_engine.presets import get_preset
        >>> get_preset("jabur").outputs[0]
        Output(name='life', title='Life', kind='life', unit='cycles')
    """

    name: str
    title: str
    kind: Literal["life", "load", "number"]
    unit: str = ""


@dataclass(frozen=True)
class Range:
    """The values of one input that the source's tests cover. Outside them, an answer carries a warning.

    Attributes:
        input: The input's name.
        low: The least value, in that input's unit.
        high: The greatest.

    Example:
        >>> from models_engine.presets import get_preset
        >>> get_preset("jabur").ranges[0]
        Range(input='stress', low=200, high=480)
    """

    input: str
    low: float
    high: float


@dataclass(frozen=True)
class Evaluation:
    """A preset's answer, as `Preset.evaluate` gives it.

    Attributes:
        preset: The equation that gave it.
        inputs: As they were used, with defaults filled in.
        outputs: By name, in the `units` that the preset declares. An unlimited life is infinite.
        warnings: What to know about the equation, and about these inputs.
        extrapolated: An input lies outside what the source tested.

    Example:
        >>> from models_engine.presets import get_preset
        >>> found = get_preset("jabur").evaluate(stress=150, ra=12)
        >>> found.extrapolated, found.units["life"]
        (True, 'cycles')
    """

    preset: "Preset"
    inputs: Mapping[str, Any]
    outputs: Mapping[str, float]
    warnings: tuple[str, ...]
    extrapolated: bool

    @property
    def units(self) -> dict[str, str]:
        return {output.name: output.unit for output in self.preset.outputs}


@dataclass(frozen=True, kw_only=True)
class Preset:
    """A published equation with its authors' constants. Call `evaluate` with its inputs as keywords.

    Attributes:
        material: What the source tested. The equation holds for nothing else.
        equation: As MathML.
        inputs: Each has a unit and a default.
        outputs: The first is the answer, and is charted over the first range.
        ranges: What the source's tests cover.
        warnings: These hold for every answer.
        formula: Takes the inputs as keywords, numbers as arrays, and returns each output by name.
        cautions: Takes them too, and gives the warnings that depend on them.
        ranges_at: Takes them too, and narrows the ranges.
        finishes: The Ra, in µm, of each choice of an input named `finish`.
        stress_measure: Which stress of a cycle the input `stress` is.

    Example:
        >>> from models_engine.presets import get_preset
        >>> jabur = get_preset("jabur")
        >>> smooth, rough = (jabur.evaluate(stress=275, ra=ra).outputs["life"] for ra in (2, 20))
        >>> smooth > rough
        True
    """

    name: str
    title: str
    summary: str
    material: str
    reference: str
    equation: str
    inputs: tuple[Option, ...]
    outputs: tuple[Output, ...]
    ranges: tuple[Range, ...]
    warnings: tuple[str, ...]
    formula: Callable[..., Mapping[str, Any]]
    cautions: Callable[..., Iterable[str]] | None = None
    ranges_at: Callable[..., tuple[Range, ...]] | None = None
    finishes: Mapping[str, float] | None = None
    stress_measure: Literal["amplitude", "maximum"] = "amplitude"

    def input(self, name: str) -> Option:
        for option in self.inputs:
            if option.name == name:
                return option
        names = ", ".join(option.name for option in self.inputs)
        raise FitError(f"The preset {self.name} has no input {shown(name)}. Its inputs are {names}.")

    def parse_inputs(self, given: Mapping[str, Any]) -> dict[str, Any]:
        defaults = {option.name: option.default for option in self.inputs}
        return defaults | {name: self.input(name).parse(value) for name, value in given.items()}

    def evaluate(self, /, **given: Any) -> Evaluation:
        inputs = self.parse_inputs(given)
        found = self.formula(**inputs)
        outputs = {output.name: float(found[output.name]) for output in self.outputs}
        outside = self.range_warnings(**inputs)
        cautions = self.cautions(**inputs) if self.cautions else ()
        return Evaluation(self, inputs, outputs, (*outside, *cautions, *self.warnings), bool(outside))

    def ranges_for(self, inputs: Mapping[str, Any]) -> tuple[Range, ...]:
        return self.ranges_at(**inputs) if self.ranges_at else self.ranges

    def span(self, covered: Range) -> str:
        return f"{covered.low:g} to {covered.high:g} {self.input(covered.input).unit}".strip()

    def range_warnings(self, /, **inputs: Any) -> tuple[str, ...]:
        """A sentence for each input, a number or an array, that lies outside the source's range."""
        return tuple(
            f"{self.input(covered.input).title} is {side} the range of the source ({self.span(covered)}), "
            "so the result is an extrapolation."
            for covered in self.ranges_for(inputs)
            if inputs.get(covered.input) is not None
            for side, beyond in (
                ("below", np.less(inputs[covered.input], covered.low)),
                ("above", np.greater(inputs[covered.input], covered.high)),
            )
            if beyond.any()
        )

    @property
    def needs_ra(self) -> bool:
        return self.finishes is not None or any(option.name == "ra" for option in self.inputs)

    @property
    def life(self) -> Callable[..., Any] | None:
        """`life(stress, ra)` on arrays, with the other inputs at their defaults; None if it gives no life.

        A preset with a choice of finishes takes the nearest in lg Ra. One without roughness ignores `ra`.
        """
        return self._life if self.outputs[0].name == "life" else None

    def _life(self, stress: ArrayLike, ra: Any = None) -> Any:
        inputs = self.parse_inputs({}) | {"stress": positive("stress", stress)}
        if self.needs_ra:
            try:
                inputs["stress"], ra = np.broadcast_arrays(inputs["stress"], positive("ra", ra))
            except FitError:
                raise
            except ValueError:
                raise FitError("stress and ra must have the same length.") from None
        if self.finishes:
            nearest = np.abs(np.log(ra[..., None] / list(self.finishes.values()))).argmin(axis=-1)
            each = [self.formula(**inputs | {"finish": finish})["life"] for finish in self.finishes]
            lives: Floats = np.choose(nearest, each)
        else:
            lives = self.formula(**inputs | ({"ra": ra} if self.needs_ra else {}))["life"]
        return lives if np.ndim(lives) else float(lives)


LIFE = Output("life", "Life", "life", "cycles")
NO_SCATTER = (
    "This is a typical life for the source's specimens, with no scatter or margin: not a design value."
)


def stress_input(default: float, title: str = "Stress amplitude") -> Option:
    return Option("stress", title, "number", default, minimum=1, maximum=10_000, unit="MPa")


def ra_input(default: float) -> Option:
    return Option("ra", "Roughness Ra", "number", default, minimum=0.01, maximum=1000, unit="µm")


def finish_input(finishes: Mapping[str, float]) -> Option:
    choices = {name: f"{name.capitalize()} (Ra {ra:g} µm)" for name, ra in finishes.items()}
    return Option("finish", "Finish", "choice", next(iter(finishes)), choices=choices)
