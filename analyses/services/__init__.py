"""What pages and REST do with analyses. Each function checks the role and owns its transaction."""

from analyses.services.predicting import predict
from analyses.services.refitting import change_run, dashboard_analyses, refit, save_grid
from analyses.services.requesting import (
    MAX_SELECTED_RUNS,
    MAX_SERIES,
    missing_properties,
    request_analysis,
    run_again,
    selected_runs,
    series_of_runs,
)

__all__ = [
    "MAX_SELECTED_RUNS",
    "MAX_SERIES",
    "change_run",
    "dashboard_analyses",
    "missing_properties",
    "predict",
    "refit",
    "request_analysis",
    "run_again",
    "save_grid",
    "selected_runs",
    "series_of_runs",
]
