from django.urls import path

from frontend.dashboard import views

urlpatterns = [path("", views.dashboard, name="dashboard")]
