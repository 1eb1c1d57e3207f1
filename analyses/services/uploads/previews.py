"""What a file would give if it were imported."""

from dataclasses import dataclass

from accounts.templatetags.display import plain
from analyses.procedures.catalog import PROCEDURES, first_models
from analyses.procedures.sn.sn_charts import runs_chart
from analyses.results import charts
from analyses.results.chart_types import Chart
from analyses.results.inputs import Inputs, SeriesInputs, combine
from models_engine import FitError
from specimens.importing import Reading, SeriesRows

_CONDITION_WORDING = {"finish": "{}", "treatment": "{}", "stress_ratio": "R = {}", "temperature": "{} °C"}


@dataclass(frozen=True)
class SeriesPreview:
    rows: SeriesRows
    inputs: Inputs
    cannot_fit: str

    @property
    def untested(self) -> int:
        return len(self.rows.untested)

    @property
    def readings(self) -> int:
        return sum(len(one["cycles"]) for one in self.inputs.crack_readings)

    @property
    def chart(self) -> Chart | None:
        if self.readings:
            return _readings_chart(self.inputs.having("crack_readings"))
        plain_runs = self.inputs.constant_amplitude()
        return runs_chart(plain_runs) if len(plain_runs) else None

    @property
    def conditions(self) -> list[str]:
        fields = self.rows.fields
        stated = [(wording, fields.get(name)) for name, wording in _CONDITION_WORDING.items()]
        return [wording.format(plain(value)) for wording, value in stated if value not in (None, "")]

    @property
    def stray_loads(self) -> list[str]:
        return self.inputs.stray_loads()

    @property
    def load_range(self) -> tuple[float, ...]:
        return _span([load for load in self.inputs.runs["load"] if load])

    @property
    def cycles_range(self) -> tuple[float, ...]:
        return _span([cycles for cycles in self.inputs.runs["cycles"] if cycles])


def _readings_chart(inputs: Inputs) -> Chart:
    layers = [
        charts.line(
            label,
            one["cycles"][:: 1 + len(one["cycles"]) // 100],
            one["lengths"][:: 1 + len(one["cycles"]) // 100],
            colour=place,
            width=1.2,
            legend=len(inputs) <= 8,
        )
        for place, (label, one) in enumerate(zip(inputs.labels()[:100], inputs.crack_readings, strict=False))
    ]
    return charts.chart("readings", "", charts.axis("Cycles"), charts.axis("Crack length (mm)"), layers)


def _span(values: list[float]) -> tuple[float, ...]:
    return (min(values), max(values)) if values else ()


def preview_series(reading: Reading) -> list[SeriesPreview]:
    """Runs that give no curve yet may still be worth storing, so that is a notice and not a problem."""
    previews = []
    for rows in reading.series:
        inputs, cannot_fit = combine([SeriesInputs.from_rows(rows)]), ""
        try:
            if not (models := first_models(inputs)):
                raise FitError(
                    "Block tests give no curve. They are compared with one, under Life under blocks."
                )
            procedure = PROCEDURES[models[0]]
            procedure.check(procedure.select(inputs), procedure.parse_options({}))
        except FitError as error:
            cannot_fit = str(error)
        previews.append(SeriesPreview(rows, inputs, cannot_fit))
    return previews
