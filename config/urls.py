from django.urls import include, path

from api.views.health import healthz, readyz

handler500 = "api.views.outage.server_error"

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("readyz", readyz, name="readyz"),
    path("api/v1/", include("api.urls")),
    path("", include("accounts.urls")),
    path("", include("specimens.urls")),
    path("", include("analyses.urls")),
    path("series/", include("analyses.views.moving")),
    path("load-histories/", include("analyses.views.histories")),
    path("validation/", include("analyses.views.self_check")),
    path("analyses/", include("analyses.views.reports")),
    path("presets/", include("analyses.views.presets")),
    path("", include("analyses.views.planning.planned_runs")),
    path("", include("specimens.views.attachments")),
    path("", include("analyses.views.planning.plans")),
    path("", include("analyses.views.planning.next_test")),
    path("", include("analyses.views.delivery.reports")),
    path("", include("analyses.views.delivery.curves")),
    path("", include("analyses.views.results.origins")),
]
