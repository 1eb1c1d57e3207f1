"""Copies stored runs into the inputs that an analysis keeps."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from analyses.models import Analysis
from analyses.results.inputs import Inputs, SeriesInputs, combine
from models_engine import FitError
from specimens.models import LoadHistory, Series, TestRun
from specimens.models.material import PROPERTIES
from specimens.models.series import CONDITIONS

_RUN_FIELDS = {
    "id": "id",
    "specimen": "specimen__label",
    "load": "load",
    "cycles": "cycles",
    "outcome": "outcome",
    "blocks": "blocks",
    "crack_readings": "crack_readings",
    "ra": "specimen__ra",
    "excluded": "excluded",
    "exclusion_reason": "exclusion_reason",
}


def freeze(series: Sequence[Series]) -> Inputs:
    try:
        return combine([SeriesInputs(_describe(one), _runs(one)) for one in series])
    except FitError as error:
        raise ValidationError({"series": str(error)}) from error


def describe_curve(analysis: Analysis) -> dict[str, Any]:
    """All that gives a finished analysis' curve back."""
    return {
        "id": str(analysis.pk),
        **{name: getattr(analysis, name) for name in ("title", "model", "options", "seed", "inputs")},
    }


def describe_history(history: LoadHistory) -> dict[str, Any]:
    copied = {
        name: getattr(history, name) for name in ("name", "load_kind", "points", "simulated", "warnings")
    }
    return {"id": str(history.pk), "sha256": history.packed_id, **copied}


def _describe(series: Series) -> dict[str, Any]:
    material = series.material and {
        "id": str(series.material.pk),
        **{name: getattr(series.material, name) for name in ("name", "composition", *PROPERTIES)},
    }
    copied = ("name", "load_quantity", "simulated", "source", *CONDITIONS)
    return {"id": str(series.pk), "material": material, **{name: getattr(series, name) for name in copied}}


def _runs(series: Series) -> dict[str, list[Any]]:
    runs = TestRun.objects.filter(specimen__series=series, archived_at=None)
    rows = list(runs.order_by("sequence", "created_at", "id").values_list(*_RUN_FIELDS.values()))
    columns = {name: [row[place] for row in rows] for place, name in enumerate(_RUN_FIELDS)}
    return {**columns, "id": [str(key) for key in columns["id"]]}
