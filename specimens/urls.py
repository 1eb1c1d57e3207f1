from functools import partial
from typing import Any

from django.urls import path

from accounts import services as project_services
from accounts.access import has_role
from accounts.forms import ProjectForm
from accounts.models import Project, Record, Role
from accounts.records.editing import RecordEditor
from accounts.records.forms import RecordForm
from specimens import forms, services
from specimens.models import LoadHistory, Material, Series, Specimen, TestRun
from specimens.search.selection import SEARCHES
from specimens.views import details, files, history, lists, search


def editor(form: type[RecordForm], update: Any = services.update_record) -> RecordEditor:
    create = partial(services.create_record, model=form._meta.model)
    return RecordEditor(form, create, update, services.archive_record, services.may_edit)


_projects = RecordEditor(
    ProjectForm,
    project_services.create_project,
    project_services.update_project,
    project_services.archive_project,
    lambda user, project: has_role(user, project.pk, Role.MANAGER),
)

_WITH_HISTORY: dict[str, type[Record]] = {
    "projects": Project,
    "materials": Material,
    "series": Series,
    "specimens": Specimen,
    "test-runs": TestRun,
    "load-histories": LoadHistory,
}

# The boards, a series' page and the editors of specimens and runs involve fits, so `analyses` routes them.
urlpatterns = [
    path("projects/", lists.PROJECTS.view, name="project-list"),
    *_projects.routes("projects"),
    path("materials/", lists.MATERIALS.view, name="material-list"),
    *editor(forms.MaterialForm).routes("materials"),
    *editor(forms.SeriesForm).routes("series"),
    path("series/<uuid:pk>/export/<str:file_type>/", files.export, name="series-export"),
    path("specimens/", search.search_page, {"listing": lists.SPECIMENS}, name="specimen-list"),
    path("specimens/<uuid:pk>/", details.specimen, name="specimen"),
    path("test-runs/", search.search_page, {"listing": lists.TEST_RUNS}, name="test-run-list"),
    path("test-runs/<uuid:pk>/", details.test_run, name="test-run"),
    path("imports/", lists.IMPORTS.view, name="import-list"),
    path("imports/template/<str:file_type>/", files.template, name="import-template"),
    path("imports/<uuid:pk>/original/", files.original, name="import-original"),
    *(
        path(
            f"{kind}s/export/<str:file_type>/", files.export_selection, {"kind": kind}, name=f"{kind}-export"
        )
        for kind in SEARCHES
    ),
    *(
        path(
            f"{prefix}/<uuid:pk>/history/",
            history.history_page,
            {"model": model},
            name=f"{model.route_name()}-history",
        )
        for prefix, model in _WITH_HISTORY.items()
    ),
]
