"""Asking a finished analysis for a life or a strength."""

from dataclasses import replace
from functools import lru_cache
from uuid import UUID

from accounts import records
from analyses.models import Analysis
from analyses.procedures import prediction
from analyses.results.inputs import Inputs
from analyses.services.corrections import correction_notices
from analyses.services.requesting import is_outdated
from specimens.models import Status


def predict(*, analysis: Analysis, question: prediction.Question) -> prediction.Prediction:
    if analysis.status != Status.DONE:
        raise records.Conflict(f"This analysis is {analysis.status}, so it has no curve to predict from.")
    if (analysis.result or {})["covariates"] is None:
        raise records.Conflict("This analysis gives no single curve to predict from.")
    found = _predictor(analysis.pk).answer(question)
    stale = ["The runs have changed since this analysis was made. Run it again."] * is_outdated(analysis)
    return replace(found, warnings=(*stale, *correction_notices(analysis), *found.warnings))


@lru_cache(maxsize=16)
def _predictor(key: UUID) -> prediction.Predictor:
    """Fits are deterministic, so the frozen inputs give the stored curve back, bootstrap and all."""
    analysis = Analysis.objects.get(pk=key)
    result, inputs = analysis.result or {}, Inputs.from_json(analysis.inputs)
    found = analysis.procedure.predictor_of(result, inputs, analysis.options, analysis.seed)
    if not prediction.reproduces(found.parameters, result["parameters"]):
        raise records.Conflict(
            f"Striation now fits these runs differently from version {analysis.software_version}, "
            "which made the analysis. Run it again, and predict from the new one."
        )
    return found
