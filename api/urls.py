from django.contrib.auth.decorators import login_not_required
from django.urls import path, re_path
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from api.errors import no_such_route
from api.views import changes, histories, imports, jobs, models, presets, records
from api.views.campaigns import attachments, curves, planned_runs, plans, reports

app_name = "api"

router = SimpleRouter(use_regex_path=False)
router.register("projects", records.ProjectViewSet, "project")
router.register("materials", records.MaterialViewSet, "material")
router.register("series", records.SeriesViewSet, "series")
router.register("specimens", records.SpecimenViewSet, "specimen")
router.register("test-runs", records.TestRunViewSet, "test-run")
router.register("imports", imports.ImportViewSet, "import")
router.register("saved-mappings", imports.SavedMappingViewSet, "saved-mapping")
router.register("models", models.ModelViewSet, "model")
router.register("presets", presets.PresetViewSet, "preset")
router.register("load-histories", histories.LoadHistoryViewSet, "load-history")
router.register("analyses", jobs.AnalysisViewSet, "analysis")
router.register("plans", plans.PlanViewSet, "plan")
router.register("planned-runs", planned_runs.PlannedRunViewSet, "planned-run")
router.register("attachments", attachments.AttachmentViewSet, "attachment")
router.register("reports", reports.ReportViewSet, "report")
router.register("changes", changes.ChangeViewSet, "change")

urlpatterns = [
    *curves.urlpatterns,
    *router.urls,
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    # Otherwise a program would be sent to the sign-in page, and take its 200 for success.
    re_path(r"", login_not_required(csrf_exempt(no_such_route)), name="no-such-route"),
]
