from django.urls import path
from rest_framework.routers import SimpleRouter

from analyses.planning.api.outlook import OutlookViewSet
from analyses.planning.api.turnarounds import TurnaroundViewSet

router = SimpleRouter()
router.register("turnarounds", TurnaroundViewSet)

urlpatterns = [
    *router.urls,
    path("plan/", OutlookViewSet.as_view({"get": "plan"}), name="plan"),
    path("plan/dates/", OutlookViewSet.as_view({"get": "plan_for_dates"}), name="plan-dates"),
    path("workload/", OutlookViewSet.as_view({"get": "workload"}), name="workload"),
    path("serials/", OutlookViewSet.as_view({"get": "serials"}), name="serials"),
    path("what-if/", OutlookViewSet.as_view({"post": "what_if"}), name="what-if"),
]
