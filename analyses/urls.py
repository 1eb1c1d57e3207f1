from django.urls import path

from analyses.jobs.kinds import KINDS
from analyses.services import change_run
from analyses.services.origins import change_specimen
from analyses.views import drafts, grid, requesting, selecting, uploads
from analyses.views.boards import comparing, examples, home, records, searching
from analyses.views.results import analysis, calculator, points, series
from specimens.forms import SpecimenForm, TestRunForm
from specimens.urls import editor

urlpatterns = [
    path("", home.home, name="home"),
    path("examples/", examples.examples, name="examples"),
    path("search/", searching.search, name="search"),
    path("projects/<uuid:pk>/", records.project_board, name="project"),
    path("materials/<uuid:pk>/", records.material_board, name="material"),
    path("series/", records.series_list, name="series-list"),
    path("series/compare/", comparing.compare, name="series-compare"),
    path("series/<uuid:pk>/point/", points.of_series, name="series-point"),
    path("series/<uuid:pk>/", series.series_page, name="series"),
    path("series/<uuid:pk>/grid/", grid.grid_page, name="series-grid"),
    path("specimens/analyse/", selecting.analyse, {"kind": "specimen"}, name="specimen-analyse"),
    path("test-runs/analyse/", selecting.analyse, {"kind": "test-run"}, name="test-run-analyse"),
    *editor(SpecimenForm, update=change_specimen).routes("specimens"),
    *editor(TestRunForm, update=change_run).routes("test-runs"),
    path("test-runs/<uuid:pk>/exclude/", points.toggle_exclusion, name="test-run-exclude"),
    path("imports/new/", uploads.upload, name="upload"),
    path("imports/<uuid:pk>/", uploads.import_page, name="import"),
    path("imports/<uuid:pk>/confirm/", drafts.confirm, name="import-confirm"),
    path("imports/<uuid:pk>/mapping/", drafts.remap, name="import-mapping"),
    path("imports/<uuid:pk>/mapping/save/", drafts.save_mapping, name="import-save-mapping"),
    path("imports/<uuid:pk>/mapping/use/", drafts.use_mapping, name="import-use-mapping"),
    path("imports/<uuid:pk>/update/", drafts.update_stored, name="import-update-stored"),
    path("imports/<uuid:pk>/discard/", drafts.discard, name="import-discard"),
    path("imports/<uuid:pk>/undo/", uploads.undo, name="import-undo"),
    path("analyses/", analysis.ANALYSES.view, name="analysis-list"),
    path("analyses/new/", requesting.new_analysis, name="analysis-new"),
    path("analyses/<uuid:pk>/", analysis.analysis_page, name="analysis"),
    path("analyses/<uuid:pk>/again/", requesting.run_again, name="analysis-again"),
    path("analyses/<uuid:pk>/calculate/", calculator.calculate, name="analysis-calculate"),
    path("analyses/<uuid:pk>/point/", points.of_analysis, name="analysis-point"),
]
for kind in KINDS:
    urlpatterns += [
        path(f"jobs/{kind}/<uuid:pk>/", requesting.job_progress, {"kind": kind}, name=f"{kind}-progress"),
        path(f"jobs/{kind}/<uuid:pk>/cancel/", requesting.cancel, {"kind": kind}, name=f"{kind}-cancel"),
    ]
