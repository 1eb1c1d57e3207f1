"""What each kind of record shows in a list."""

from accounts.models import Project
from accounts.views.records import ListColumn, RecordList
from specimens import filters
from specimens.models import Import, Material, Series, Specimen, TestRun

PROJECTS = RecordList(
    Project,
    filters.ProjectFilter,
    [
        ListColumn("Name", "name"),
        ListColumn("Description", "description"),
        ListColumn("Created", "created_at"),
    ],
    empty="A project holds series, and decides who may see them. Create one to begin.",
    new_route="project-new",
)
MATERIALS = RecordList(
    Material,
    filters.MaterialFilter,
    [
        ListColumn("Name", "name"),
        ListColumn("Composition", "composition"),
        ListColumn("Yield strength (MPa)", "yield_strength", numeric=True),
        ListColumn("Tensile strength (MPa)", "tensile_strength", numeric=True),
        ListColumn("Hardness (HV)", "hardness", numeric=True),
    ],
    empty="Materials are shared by the whole lab. Add one to record its composition and properties.",
    new_route="material-new",
)
SERIES = RecordList(
    Series,
    filters.SeriesFilter,
    [
        ListColumn("Name", "name"),
        ListColumn("Project", "project"),
        ListColumn("Material", "material"),
        ListColumn("Finish", "finish"),
        ListColumn("Treatment", "treatment"),
        ListColumn("Ra (µm)", "nominal_ra", numeric=True),
        ListColumn("R", "stress_ratio", numeric=True),
        ListColumn("Load", "quantity.label"),
    ],
    empty="No series yet. Upload a results file, and its series appear here.",
    refine=lambda series: series.select_related("project", "material"),
    new_route="series-new",
)
SPECIMENS = RecordList(
    Specimen,
    filters.SpecimenFilter,
    [
        ListColumn("Label", "label"),
        ListColumn("Series", "series"),
        ListColumn("Geometry", "geometry"),
        ListColumn("Ra (µm)", "ra", numeric=True),
        ListColumn("Rz (µm)", "rz", numeric=True),
    ],
    empty="No specimens yet. Upload a results file, or add one to a series.",
    refine=lambda specimens: specimens.prefetch_related("series"),
    new_route="specimen-new",
)
TEST_RUNS = RecordList(
    TestRun,
    filters.TestRunFilter,
    [
        ListColumn("Specimen", "specimen.label"),
        ListColumn("Series", "specimen.series"),
        ListColumn("Load", "load_text", numeric=True),
        ListColumn("Quantity", "specimen.series.quantity.label"),
        ListColumn("Cycles", "cycles", numeric=True),
        ListColumn("Outcome", "outcome_text"),
        ListColumn("Date", "date"),
        ListColumn("Excluded because", "exclusion_reason"),
    ],
    empty="No test runs yet. Upload a results file, or add a run to a specimen.",
    refine=lambda runs: runs.prefetch_related("specimen__series"),
    new_route="test-run-new",
)
IMPORTS = RecordList(
    Import,
    filters.ImportFilter,
    [
        ListColumn("File", "file_name"),
        ListColumn("Project", "project"),
        ListColumn("Status", "state"),
        ListColumn("By", "created_by"),
        ListColumn("Uploaded", "created_at"),
    ],
    empty="Nothing has been uploaded yet.",
    refine=lambda imports: imports.exclude(status="draft").select_related("project", "created_by"),
)
