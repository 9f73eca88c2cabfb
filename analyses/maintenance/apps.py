from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "analyses.maintenance"
    label = "maintenance"
