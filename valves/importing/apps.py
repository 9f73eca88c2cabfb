from django.apps import AppConfig


class ImportingConfig(AppConfig):
    name = "valves.importing"
    label = "importing"
