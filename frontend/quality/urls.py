from django.urls import path

from frontend.quality import views

urlpatterns = [
    path("quality/", views.overview, name="quality"),
    path("quality/<slug:key>/", views.findings, name="quality-check"),
]
