from rest_framework.routers import SimpleRouter

from analyses.reports.api import ReportViewSet

router = SimpleRouter()
router.register("reports", ReportViewSet)
urlpatterns = router.urls
