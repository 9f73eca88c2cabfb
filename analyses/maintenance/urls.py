from django.urls import path
from rest_framework.routers import SimpleRouter

from analyses.maintenance.api import MaintenanceListViewSet, ReconciliationViewSet

router = SimpleRouter()
router.register("maintenance-lists", MaintenanceListViewSet, "maintenance-list")

urlpatterns = [
    *router.urls,
    path("reconciliation/", ReconciliationViewSet.as_view({"get": "differences"}), name="reconciliation"),
    path("schedule/", ReconciliationViewSet.as_view({"get": "schedule"}), name="schedule"),
]
