from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

from analyses.intervals.api import views as analyses
from config.health import health
from valves.api import views as valves
from valves.api.own_fields import OwnFieldViewSet

router = DefaultRouter()
router.include_format_suffixes = False
router.register("sites", valves.SitesViewSet)
router.register("valves", analyses.RegisterViewSet)
router.register("equipment", valves.EquipmentViewSet)
router.register("events", valves.EventViewSet)
router.register("attachments", valves.AttachmentViewSet)
router.register("fields", OwnFieldViewSet)
router.register("grades", valves.GradeViewSet)
router.register("changes", valves.ChangeViewSet)
router.register("assessments", analyses.AssessmentViewSet)
router.register("approvals", analyses.ApprovalViewSet)
router.register("deferrals", analyses.DeferralViewSet)
router.register("holds", analyses.HoldViewSet)
router.register("policies", analyses.PolicyViewSet)
router.register("jobs", analyses.JobViewSet)

API_APPS = (
    "valves.api", "valves.importing", "analyses.studies", "analyses.actions", "analyses.maintenance", "analyses.risk",
    "analyses.reports", "analyses.planning", "analyses.rounds",
)  # fmt: skip
api = [path("", include(router.urls)), *(path("", include(f"{app}.urls")) for app in API_APPS)]
AREAS = (
    "accounts", "dashboard", "register", "events", "review", "policy", "records", "imports", "quality", "reliability",
    "workbench", "reports", "planning", "bench", "operations", "actions", "rounds", "maintenance", "risk",
)  # fmt: skip

urlpatterns = [
    path("health/", health, name="health"),
    path("api/v1/", include((api, "api"))),
    path("api/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(url_name="api-schema"), name="api-docs"),
    *(path("", include(f"frontend.{area}.urls")) for area in AREAS),
]
handler400 = "frontend.errors.bad_request"
handler403 = "frontend.errors.forbidden"
handler404 = "frontend.errors.not_found"
handler500 = "frontend.errors.server_error"
