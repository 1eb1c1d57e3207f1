"""Crack growth: readings of length against cycles go in, an immutable growth law comes out."""

from collections.abc import Mapping
from typing import Any

from models_engine.cracks import nisitani, paris
from models_engine.cracks.law import CrackModel, GrowthLaw
from models_engine.cracks.rates import Rates, growth_rates
from models_engine.cracks.readings import CrackTest, read_tests
from models_engine.declaration import parse_options
from models_engine.errors import FitError
from models_engine.values import ReadOnlyDict

__all__ = ["CRACK_MODELS", "CrackModel", "CrackTest", "GrowthLaw", "Rates", "fit_crack_model", "growth_rates"]

CRACK_MODELS: Mapping[str, CrackModel] = ReadOnlyDict({m.name: m for m in (nisitani.MODEL, paris.MODEL)})
COLUMNS = ("specimen", "cycles", "crack_length", "stress")


def fit_crack_model(name: str, /, **given: Any) -> GrowthLaw:
    """A row is one reading. The column `total_life` is optional, and other keywords are options."""
    model = CRACK_MODELS[name]
    columns = {column: given.pop(column, None) for column in (*COLUMNS, "total_life")}
    options = parse_options(name, model.options, given)
    for column in COLUMNS:
        if columns[column] is None:
            raise FitError(f"The model {name} needs the column {column}, with a value for each reading.")
    return model.fit(read_tests(**columns), options)
