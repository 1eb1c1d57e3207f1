"""The engine's points and constants, with all that a result knows about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from analyses.procedures.covariates import ALL_COVARIATES, NOT_STATED
from analyses.procedures.prediction import Predictor
from analyses.procedures.procedure import Options, Procedure
from analyses.procedures.strain.procedure import STRAIN_LIFE
from analyses.results import formatting
from analyses.results.inputs import Inputs
from analyses.results.result_types import Result
from models_engine import FitError
from models_engine.covariates import STRESS_RATIO
from models_engine.handover import Handover, hand_on
from specimens.quantities import QUANTITIES, Quantity, conversion_factor

NO_CURVE = "This analysis gives no load for each life, and so no curve to hand on."
_STRAIN_NOTE = "The strains are in mm/mm, the lives in cycles, and the mean stress is that of the tests."

# Bounds that are found by simulation take seconds to trace, and a page is followed by its downloads.
_hand_on_once = lru_cache(maxsize=8)(hand_on)


@dataclass(frozen=True)
class Wanted:
    """What is left as None is the result's own, and for the lives, the decades that were tested."""

    lives: Sequence[float] | None = None
    measure: str | None = None
    survival: float | None = None
    confidence: float | None = None
    covariates: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """The result that a curve comes from. `marks`, such as "outdated", stand in every file and its name."""

    title: str
    procedure: Procedure
    inputs: Inputs
    options: Options
    result: Result
    id: str = ""
    marks: Sequence[str] = ()
    notices: Sequence[str] = ()

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.result["load_quantity"]]

    @property
    def asks_for(self) -> Mapping[str, Any]:
        """The calculator's covariates, as far as they belong to the curve and not to a part's notch."""
        return {} if self.procedure is STRAIN_LIFE else self.result["covariates"] or {}

    @property
    def stress_ratios(self) -> set[float | None]:
        """Those of its runs, or the one that was entered."""
        if self.procedure.is_entered:
            return {self.options["stress_ratio"]}
        return set(self.inputs.included().values_of(STRESS_RATIO.name))

    @property
    def stress_ratio(self) -> float | None:
        ratios = self.stress_ratios
        return ratios.pop() if len(ratios) == 1 else None

    @property
    def measures(self) -> list[str]:
        """Those that its loads can be given in. The first is the default."""
        own = self.quantity
        if own.measure != "maximum":
            return list(dict.fromkeys([own.measure, "amplitude", "range"]))
        converts = conversion_factor(own, Quantity(own.kind, "range"), self.stress_ratio) is not None
        return (
            ["amplitude", "range", "maximum"]
            if converts or STRESS_RATIO.name in self.asks_for
            else ["maximum"]
        )


@dataclass(frozen=True)
class HandedCurve:
    source: Source
    found: Handover
    stress_ratio: float | None
    covariates: Mapping[str, Any]
    warnings: tuple[str, ...]

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.source.quantity.kind, self.found.measure)

    @property
    def marks(self) -> list[str]:
        return [*(["simulated"] if self.source.result["simulated"] else []), *self.source.marks]

    @property
    def conditions(self) -> list[str]:
        """Such as "R = -1" and "Ra 0.8 µm"."""
        if self.stress_ratio is not None:
            ratio = f"R = {self.stress_ratio + 0.0:g}"
        else:
            ratio = "R varies" if len(self.source.stress_ratios - {None}) > 1 else "R not stated"
        others = (item for item in self.covariates.items() if item[1] != NOT_STATED)
        return [ratio, *(ALL_COVARIATES[name].words(value) for name, value in others)]

    def levels(self, name: str) -> str:
        """Of the median or the design curve. "R90" is avoided, as R is the stress ratio beside it."""
        points = self.found.points[name]
        survival = f"{formatting.percent(points.survival)} survival"
        if points.confidence is None:
            return survival if name == "median" else f"{survival} with no confidence bound"
        return f"{survival} with {formatting.percent(points.confidence)} confidence"


def hands_on(procedure: Procedure, result: Result) -> bool:
    has_lives = procedure is STRAIN_LIFE or (procedure.gives_curve and procedure.needs_lives)
    return has_lives and result["covariates"] is not None


def handed_curve(source: Source, predictor: Predictor, wanted: Wanted) -> HandedCurve:
    if predictor.curve is None or not hands_on(source.procedure, source.result):
        raise FitError(NO_CURVE)
    covariates, ratio = dict(wanted.covariates), source.stress_ratio
    if STRESS_RATIO in predictor.curve.covariates:
        ratio = covariates.pop(STRESS_RATIO.name, None)
        if ratio is None:
            raise FitError("This curve holds at any stress ratio, so give the one of the part.")
    elif STRESS_RATIO.name in covariates:
        raise FitError("This curve holds only at the stress ratio of its tests. Leave stress_ratio out.")
    found = _hand_on_once(
        predictor.curve,
        measure=source.quantity.measure,
        lives=None if wanted.lives is None else tuple(wanted.lives),
        give_as=wanted.measure or source.measures[0],
        survival=source.options.get("survival") if wanted.survival is None else wanted.survival,
        confidence=source.options.get("confidence") if wanted.confidence is None else wanted.confidence,
        stress_ratio=ratio,
        **covariates,
    )
    warnings = (*source.notices, *found.omissions, *predictor.warnings, *source.result["warnings"])
    warnings += (*_about_the_loads(source, found, ratio), *found.warnings)
    return HandedCurve(source, found, ratio, covariates, tuple(dict.fromkeys(filter(None, warnings))))


def _about_the_loads(source: Source, found: Handover, ratio: float | None) -> list[str]:
    own, given = source.quantity, Quantity(source.quantity.kind, found.measure)
    notes = [_STRAIN_NOTE if source.procedure is STRAIN_LIFE else source.procedure.calculator_note]
    if source.procedure.is_entered:
        notes = []  # Its own warning says the same.
    if own != given:
        factor = conversion_factor(own, given, ratio)
        notes.append(
            f"Each {own.title.lower()} of the result is multiplied by {factor:g} "
            f"to give the {given.title.lower()}. Loads in the other warnings are the result's own."
        )
    return notes
