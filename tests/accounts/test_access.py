import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.db import models
from django.test.utils import isolate_apps

from accounts.access import visible
from accounts.models import ApiToken, Project
from accounts.models.scope import InProject, scope_of
from accounts.services import create_project
from analyses.models import Analysis, AnalysisSource
from analyses.services import request_analysis
from analyses.services.load_histories import store_history
from analyses.services.uploads import imports
from specimens.models import Material, Series, TestRun
from tests.fixtures.public_interface import APPS

# The tables of history are generated, and are reached only through a record that the user may see.
OWN_MODELS = [
    model
    for model in apps.get_models()
    if model._meta.app_label in APPS and not hasattr(model, "instance_type")
]


@pytest.mark.parametrize("model", OWN_MODELS)
def test_every_model_declares_who_may_see_it(model):
    scope = scope_of(model)
    if isinstance(scope, InProject):
        reached = model
        for name in [] if scope.path == "pk" else scope.path.split("__"):
            field = reached._meta.get_field(name)
            assert field.many_to_one
            assert not field.null  # A row with no project would be lost to all but administrators.
            reached = field.related_model
        assert reached is Project


@pytest.mark.parametrize("is_administrator", [False, True])
@isolate_apps("specimens")
def test_a_model_that_declares_nothing_is_shown_to_nobody(outsider, is_administrator):
    class Photograph(models.Model):  # noqa: DJ008
        class Meta:
            app_label = "specimens"

    outsider.is_superuser = is_administrator
    for model in (Photograph, ApiToken, Series.history.model):
        with pytest.raises(ImproperlyConfigured, match=model.__name__):
            visible(outsider, model)


def test_a_model_without_a_project_of_its_own_follows_its_path(series, viewer, outsider):
    Material.objects.create(name="Steel")
    assert [visible(user, AnalysisSource).count() for user in (viewer, outsider)] == [1, 0]
    assert visible(outsider, Material).count() == 1


@pytest.fixture
def elsewhere(manager, tidy, work):
    """A series in a second project that the same person manages."""
    project = create_project(actor=manager, fields={"name": "Another customer"})
    upload = imports.prepare_import(actor=manager, project=project, file_name="other.csv", content=tidy)
    imports.confirm_import(actor=manager, upload=upload)
    work()
    return project.series.get()


def test_a_member_of_two_projects_cannot_mix_them_in_one_analysis(manager, series, elsewhere, api):
    """The analysis would copy one project's data to where the other's members can read it."""
    history = store_history(
        actor=manager,
        project=elsewhere.project,
        file_name="simulated.csv",
        content=b"stress\n0\n300\n-300\n0",
    )
    runs = list(TestRun.objects.values_list("pk", flat=True))
    curve, before = elsewhere.analyses.get(model="basquin"), Analysis.objects.count()
    for order in (
        {"series": [series, elsewhere], "model": "series_difference"},
        {"runs": runs, "model": "series_difference"},
        {"series": [series], "curve": curve, "model": "block_life", "options": {"blocks": "400 x 100; 300"}},
        {"series": [series], "load_history": history, "model": "history_damage"},
    ):
        with pytest.raises(ValidationError, match="must be in one project"):
            request_analysis(actor=manager, **order)
    sent = api.post("/api/v1/analyses/", {"series": [series.pk, elsewhere.pk], "model": "series_difference"})
    assert (sent.status_code, Analysis.objects.count()) == (400, before)
