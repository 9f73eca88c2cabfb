from django.urls import path

from frontend.policy import views

urlpatterns = [
    path("policy/", views.versions, name="policies"),
    path("policy/edit/", views.edit, name="policy-edit"),
    path("policy/<int:pk>/", views.version, name="policy"),
    path("policy/<int:pk>/decide/", views.decide_policy, name="policy-decide"),
]
