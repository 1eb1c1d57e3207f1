"""A load that comes with a unit or a quantity of its own is converted to its series', or refused."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import Record
from specimens.importing.tables.headers import find_unit
from specimens.importing.text import quoted
from specimens.models import Series, TestRun
from specimens.quantities import QUANTITIES, Quantity, conversion_factor
from specimens.run_details import scaled_blocks


def in_stored_units(model: type[Record], given: Mapping[str, Any], stored: Any = None) -> dict[str, Any]:
    """The fields of a new record, or the changes to a `stored` one, without what they state of the load."""
    fields = dict(given)
    if model is Series and (unit := fields.pop("load_unit", None)):
        before = stored.quantity if stored else QUANTITIES["stress_amplitude"]
        after = QUANTITIES.get(fields.get("load_quantity", ""), before)
        # A record that was read, given another quantity and sent back still has its old unit.
        if not (stored and unit == before.unit) and _unit_factor(unit, after) != 1:
            message = (
                f"A series of {after.kind} is kept in {after.unit}. State the unit with each run instead."
            )
            raise ValidationError({"load_unit": message})
    elif model is TestRun and fields.keys() & {"load_unit", "load_quantity"}:
        return in_series_units(fields, (stored.specimen if stored else fields["specimen"]).series)
    return fields


def in_series_units(given: Mapping[str, Any], series: Series) -> dict[str, Any]:
    """The same for a run or a planned run of this series."""
    fields = dict(given)
    unit, quantity = fields.pop("load_unit", None), fields.pop("load_quantity", None)
    if unit or quantity:
        fields |= _converted(
            fields, _factor(unit, quantity, series), "load_unit" if unit else "load_quantity"
        )
    return fields


def _unit_factor(text: str, quantity: Quantity) -> float:
    if (unit := find_unit(text, quantity.kind)) is None:
        message = (
            f"{quoted(text)} is no known unit of {quantity.kind}, which this series holds in {quantity.unit}."
        )
        raise ValidationError({"load_unit": message})
    return unit.factor


def _factor(unit: str | None, name: str | None, series: Series) -> float:
    quantity = QUANTITIES.get(name) if name else series.quantity
    if quantity is None:
        raise ValidationError({"load_quantity": f"This must be one of {', '.join(QUANTITIES)}."})
    factor = conversion_factor(quantity, series.quantity, series.stress_ratio)
    if factor is None:
        reason = ", without a stress ratio below 1" if quantity.kind == series.quantity.kind else ""
        message = (
            f"{quantity.title} cannot be converted to the series' {series.quantity.title.lower()}{reason}."
        )
        raise ValidationError({"load_quantity": message})
    return factor * (_unit_factor(unit, quantity) if unit else 1)


def _converted(fields: Mapping[str, Any], factor: float, stated: str) -> dict[str, Any]:
    if factor == 1:
        return {}
    if fields.get("load") is not None:
        return {"load": fields["load"] * factor}
    if fields.get("blocks"):
        return {"blocks": scaled_blocks(fields["blocks"], factor)}
    if "load" in fields:  # A crack test with no load.
        return {}
    raise ValidationError({stated: "This applies to a load in the same request, and there is none."})
