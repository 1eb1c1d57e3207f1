from analyses.jobs.models import Worker  # Django finds an app's models through this module.
from analyses.models.analysis import (
    NEEDS_ATTENTION,
    Analysis,
    AnalysisQuerySet,
    AnalysisSource,
    ResultDecoder,
)
from analyses.models.plan import Plan
from analyses.models.report import Report, ReportFile, ReportItem, ReportPhotograph

__all__ = [
    "NEEDS_ATTENTION",
    "Analysis",
    "AnalysisQuerySet",
    "AnalysisSource",
    "Plan",
    "Report",
    "ReportFile",
    "ReportItem",
    "ReportPhotograph",
    "ResultDecoder",
    "Worker",
]
