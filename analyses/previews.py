"""What a file would give if it were imported."""

from dataclasses import dataclass

from accounts.templatetags.display import plain
from analyses.results.catalog import PROCEDURES, first_models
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
    def conditions(self) -> list[str]:
        fields = self.rows.fields
        stated = [(wording, fields.get(name)) for name, wording in _CONDITION_WORDING.items()]
        return [wording.format(plain(value)) for wording, value in stated if value not in (None, "")]

    @property
    def load_range(self) -> tuple[float, ...]:
        return _span(self.inputs.runs["load"])

    @property
    def cycles_range(self) -> tuple[float, ...]:
        return _span([cycles for cycles in self.inputs.runs["cycles"] if cycles])


def _span(values: list[float]) -> tuple[float, ...]:
    return (min(values), max(values)) if values else ()


def preview_series(reading: Reading) -> list[SeriesPreview]:
    """Runs that give no curve yet may still be worth storing, so that is a notice and not a problem."""
    previews = []
    for rows in reading.series:
        inputs, cannot_fit = combine([SeriesInputs.from_rows(rows)]), ""
        procedure = PROCEDURES[first_models(inputs)[0]]
        try:
            procedure.check(inputs, procedure.parse_options({}))
        except FitError as error:
            cannot_fit = str(error)
        previews.append(SeriesPreview(rows, inputs, cannot_fit))
    return previews
