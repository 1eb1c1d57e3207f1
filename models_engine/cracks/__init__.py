"""Crack growth: readings of length against cycles go in, an immutable growth law comes out.

Lengths are in mm and stresses in MPa. `CRACK_MODELS` maps each law's name to its `CrackModel`.

Example:
    >>> from models_engine.cracks import CRACK_MODELS
    >>> list(CRACK_MODELS)
    ['nisitani', 'paris']
"""

from collections.abc import Mapping
from typing import Any

from models_engine.cracks import nisitani, paris
from models_engine.cracks.declaration import CrackModel
from models_engine.cracks.law import GrowthLaw
from models_engine.cracks.rates import Rates, growth_rates
from models_engine.cracks.readings import CrackTest, read_tests
from models_engine.declaration import parse_options
from models_engine.errors import FitError
from models_engine.values import ReadOnlyDict

__all__ = ["CRACK_MODELS", "CrackModel", "CrackTest", "GrowthLaw", "Rates", "fit_crack_model", "growth_rates"]

CRACK_MODELS: Mapping[str, CrackModel] = ReadOnlyDict({m.name: m for m in (nisitani.MODEL, paris.MODEL)})
COLUMNS = ("specimen", "cycles", "crack_length", "stress")


def fit_crack_model(name: str, /, **given: Any) -> GrowthLaw:
    """Fit a growth law to crack-length readings. `models_engine.fit` does the same for these names.

    Args:
        name: "paris" for long cracks, or "nisitani" for small ones.
        **given: The columns, with a value for each reading, and the law's options. The columns are `specimen`
            (a label), `cycles`, `crack_length` in mm, and `stress` in MPa, which may be one number for all.
            `total_life`, the specimen's cycles to failure, is optional. Nothing is converted: "paris" takes
            the stress range and the half length a, and "nisitani" the amplitude and the whole length.

    Raises:
        FitError: A column is missing, or the readings give no law.

    Example:
        >>> import numpy as np
        >>> from models_engine.cracks import fit_crack_model
        >>> cycles = np.arange(0, 20_001, 1000)
        >>> lengths = 0.4 * np.exp(1e-4 * cycles)  # Computed, with dl/dN = 10⁻⁴·l.
        >>> law = fit_crack_model(
        ...     "nisitani", specimen=["A"] * 21, cycles=cycles, crack_length=lengths, stress=250, fixed_m=6
        ... )
        >>> round(law.parameters["n"], 2)
        1.0
    """
    model = CRACK_MODELS[name]
    columns = {column: given.pop(column, None) for column in (*COLUMNS, "total_life")}
    options = parse_options(name, model.options, given)
    for column in COLUMNS:
        if columns[column] is None:
            raise FitError(f"The model {name} needs the column {column}, with a value for each reading.")
    return model.fit(read_tests(**columns), options)
