from specimens.models.attachment import Attachment
from specimens.models.imports import Import, OriginalFile
from specimens.models.job import Job, Status
from specimens.models.load_history import LoadHistory
from specimens.models.material import Material
from specimens.models.planned_run import PlannedRun, RunState
from specimens.models.saved_mapping import SavedMapping
from specimens.models.series import LoadingType, Series
from specimens.models.specimen import Outcome, Specimen, TestRun
from specimens.models.step import Step

__all__ = [
    "Attachment",
    "Import",
    "Job",
    "LoadHistory",
    "LoadingType",
    "Material",
    "OriginalFile",
    "Outcome",
    "PlannedRun",
    "RunState",
    "SavedMapping",
    "Series",
    "Specimen",
    "Status",
    "Step",
    "TestRun",
]
