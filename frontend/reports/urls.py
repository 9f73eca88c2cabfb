from django.urls import path

from frontend.reports import views

urlpatterns = [
    path("reports/", views.reports, name="reports"),
    path("reports/<int:pk>/", views.show, name="report"),
    path("reports/<int:pk>/file/", views.file, name="report-file"),
    path("valves/<int:pk>/dossier/", views.dossier, name="valve-dossier"),
    path("events/<int:pk>/certificate/", views.certificate, name="event-certificate"),
]
