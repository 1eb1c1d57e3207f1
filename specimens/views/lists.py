"""What each kind of record shows in a list."""

from dataclasses import replace

from django.db.models import Prefetch

from accounts.models import Project
from accounts.records.lists import ListColumn, RecordList
from accounts.templatetags.display import plain
from specimens.models import Import, Material, Series, Specimen, TestRun
from specimens.search import filters

PROJECTS = RecordList(
    Project,
    filters.ProjectFilter,
    [
        ListColumn("Name", "name", sort="name"),
        ListColumn("Description", "description"),
        ListColumn("Created", "created_at", sort="created_at"),
    ],
    empty="A project holds series, and decides who may see them. Create one to begin.",
    new_route="project-new",
)
MATERIALS = RecordList(
    Material,
    filters.MaterialFilter,
    [
        ListColumn("Name", "name", sort="name"),
        ListColumn("Composition", "composition"),
        ListColumn("Yield strength (MPa)", "yield_strength", numeric=True, sort="yield_strength"),
        ListColumn("Tensile strength (MPa)", "tensile_strength", numeric=True, sort="tensile_strength"),
        ListColumn("Hardness (HV)", "hardness", numeric=True, sort="hardness"),
    ],
    empty="Materials are shared by the whole lab. Add one to record its composition and properties.",
    new_route="material-new",
)
SERIES = RecordList(
    Series,
    filters.SeriesFilter,
    [
        ListColumn("Name", "name", sort="name"),
        ListColumn("Project", "project", sort="project"),
        ListColumn("Material", "material", sort="material"),
        ListColumn("Finish", "finish", sort="finish"),
        ListColumn("Treatment", "treatment", sort="treatment"),
        ListColumn("Ra (µm)", "nominal_ra", numeric=True, sort="nominal_ra"),
        ListColumn("R", "stress_ratio", numeric=True, sort="stress_ratio"),
        ListColumn("Load", "quantity.label"),
    ],
    empty="No series yet. Upload a results file, and its series appear here.",
    refine=lambda series: series.select_related("project", "material"),
    new_route="series-new",
)


def _roughness(specimen: Specimen) -> float | str | None:
    nominal = specimen.series.nominal_ra
    return f"{plain(nominal)} nominal" if specimen.ra is None and nominal is not None else specimen.ra


def _load(run: TestRun) -> str:
    quantity = run.specimen.series.quantity
    if run.load is None:
        return "blocks" if run.blocks else ""
    return f"{run.load_text} {quantity.unit} {quantity.measure}"


def _outcome(run: TestRun) -> str:
    return run.outcome_text + ", excluded" * run.excluded


def _runs(runs: list[TestRun]) -> str:
    return "; ".join(
        ", ".join(
            filter(
                None, [_load(run), f"{plain(run.cycles)} cycles" if run.cycles else "", _outcome(run).lower()]
            )
        )
        for run in runs
    )


def _conditions(series: str) -> list[ListColumn]:
    return [
        ListColumn("Series", series, sort="series"),
        ListColumn("Project", "project", sort="project"),
        ListColumn("Material", f"{series}.material", sort="material"),
        ListColumn("Treatment", f"{series}.treatment", sort="treatment"),
    ]


SPECIMENS = RecordList(
    Specimen,
    filters.SpecimenFilter,
    [
        ListColumn("Label", "label", sort="label"),
        *_conditions("series"),
        ListColumn("Ra (µm)", "", numeric=True, sort="ra", read=_roughness),
        ListColumn("Runs", "listed_runs", read=_runs),
    ],
    empty="No specimens yet. Upload a results file, or add one to a series.",
    refine=lambda specimens: specimens.prefetch_related(
        "project",
        Prefetch("series", Series.objects.select_related("material")),
        Prefetch("test_runs", filters.runs_with_their_specimens().order_by("sequence"), "listed_runs"),
    ),
    new_route="specimen-new",
)
TEST_RUNS = RecordList(
    TestRun,
    filters.TestRunFilter,
    [
        ListColumn("Specimen", "specimen.label", sort="specimen"),
        *_conditions("specimen.series"),
        ListColumn("Ra (µm)", "specimen", numeric=True, sort="ra", read=_roughness),
        ListColumn("Load", "", numeric=True, sort="load", read=_load),
        ListColumn("Cycles", "cycles", numeric=True, sort="cycles"),
        ListColumn("Outcome", "", sort="outcome", read=_outcome),
        ListColumn("Date", "date", numeric=True, sort="date"),
    ],
    empty="No test runs yet. Upload a results file, or add a run to a specimen.",
    refine=lambda runs: runs.prefetch_related(
        "project", Prefetch("specimen__series", Series.objects.select_related("material"))
    ),
    new_route="test-run-new",
)
RUNS_OF_SPECIMEN = replace(TEST_RUNS, columns=[TEST_RUNS.columns[0], *TEST_RUNS.columns[-4:]])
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
