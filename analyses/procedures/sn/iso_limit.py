"""A staircase's lower limit after ISO 12107, beside Striation's own bound."""

from dataclasses import dataclass

from analyses.results import formatting, key_figures
from analyses.results.result_types import KeyFigure
from models_engine import Column, FitError, Table
from models_engine.life.staircase import ISO_STATISTIC, StaircaseCurve
from models_engine.life.staircase.iso_limit import IsoLimit

_TITLE = "Lower limit after ISO 12107"
# From benchmarks/coverage/staircase.py.
_OWN_HELD, _ISO_HELD = "95 to 100 %", "69 to 100 %"
_WORTH = (
    "The last column is from simulated staircases of 15 and 30 specimens. The limit after ISO 12107 takes "
    "Dixon–Mood's standard deviation at its word, and holds least when the step is finer than the true one. "
    "Striation's bound allows for how little a staircase shows of the scatter. No compliance with the "
    "standard is claimed."
)


@dataclass(frozen=True)
class IsoComparison:
    """Both limits at one survival and confidence. Without an `iso` limit, `refusal` says why."""

    label: str
    unit: str
    design: float
    iso: IsoLimit | None
    refusal: str = ""

    @classmethod
    def of(cls, curve: StaircaseCurve, unit: str, survival: float, confidence: float) -> "IsoComparison":
        shared = formatting.design_label(survival, confidence), unit, curve.limit(survival, confidence)
        try:
            return cls(*shared, curve.iso_12107(survival, confidence))
        except FitError as error:
            return cls(*shared, None, str(error))

    def statistics(self) -> dict[str, float]:
        return {ISO_STATISTIC: self.iso.limit} if self.iso else {}

    def sentence(self) -> str:
        if not self.iso:
            return self.refusal
        return (
            f"The {self.label} lower limit after ISO 12107 is {formatting.load(self.iso.limit)} {self.unit}, "
            "which can hold far less often than its confidence says."
        )

    def key_figure(self) -> KeyFigure:
        if not self.iso:
            return key_figures.worded(
                ISO_STATISTIC, _TITLE, "not given", "its formula does not suit these runs"
            )
        worth = "not for design: it can hold far less often than it says"
        return key_figures.load(ISO_STATISTIC, f"{_TITLE}, {self.label}", self.iso.limit, self.unit, worth)

    def table(self) -> Table:
        columns = (
            Column("rule", "Rule", "text"),
            Column("limit", self.label, "load"),
            Column("held", "How often its R90/C95 limit held", "text"),
        )
        rows = (
            ("Striation's bound, the design value", self.design or key_figures.NONE_SHOWN, _OWN_HELD),
            ("After ISO 12107", self.iso.limit if self.iso else "not given", _ISO_HELD),
        )
        return Table("lower_limits", "Two lower limits", columns, rows, f"{self._working()} {_WORTH}")

    def _working(self) -> str:
        if not self.iso:
            return self.refusal
        found = self.iso.evaluation
        rarer = formatting.count(found.counted, "failure" if found.counts_failures else "run-out")
        mean, deviation, factor = map(formatting.significant, (found.mean, found.deviation, self.iso.factor))
        return (
            f"After ISO 12107 it is mean − k·s = {mean} − {factor} × {deviation} {self.unit}, with the "
            f"tolerance factor k for {rarer} and D = {formatting.significant(found.variance, 3)}."
        )
