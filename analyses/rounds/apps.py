from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "analyses.rounds"
    label = "rounds"
