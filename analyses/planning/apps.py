from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "analyses.planning"
    label = "planning"
