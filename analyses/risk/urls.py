from django.urls import path

from analyses.risk.api.views import RiskViewSet

urlpatterns = [
    path("risk/", RiskViewSet.as_view({"get": "summary"}), name="risk"),
    path("risk/ranking/", RiskViewSet.as_view({"get": "ranking"}), name="risk-ranking"),
    path("risk/test-less/", RiskViewSet.as_view({"get": "savings"}), name="test-less"),
    path("budget/", RiskViewSet.as_view({"get": "budget"}), name="budget"),
    path("budget/intervals/", RiskViewSet.as_view({"get": "intervals"}), name="budget-intervals"),
    path("budget/propose/", RiskViewSet.as_view({"post": "propose"}), name="budget-propose"),
]
