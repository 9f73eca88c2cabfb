from django.apps import AppConfig


class RiskConfig(AppConfig):
    name = "analyses.risk"
    label = "risk"
