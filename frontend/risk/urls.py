from django.urls import path

from frontend.risk import budget, ranking, savings

urlpatterns = [
    path("risk/", ranking.ranking, name="risk-ranking"),
    path("risk/by/<slug:by>/", ranking.ranking, name="risk-ranking-by"),
    path("risk/test-less/", savings.savings, name="test-less"),
    path("what-if/budget/", budget.budget, name="budget"),
    path("what-if/budget/propose/", budget.propose, name="budget-propose"),
    path("what-if/budget/proposed/<int:pk>/", budget.proposed, name="budget-proposed"),
]
