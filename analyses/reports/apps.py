from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "analyses.reports"
    label = "reports"
