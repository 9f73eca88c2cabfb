from django.urls import path

from frontend.policy import views

urlpatterns = [
    path("policy/", views.versions, name="policies"),
    path("policy/edit/", views.edit, name="policy-edit"),
    path("policy/rules/", views.edit_rules, name="policy-rules"),
    path("policy/costs/", views.edit_costs, name="policy-costs"),
    path("policy/<int:pk>/", views.version, name="policy"),
    path("policy/<int:pk>/decide/", views.decide_policy, name="policy-decide"),
]
