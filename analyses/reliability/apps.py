from django.apps import AppConfig


class ReliabilityConfig(AppConfig):
    name = "analyses.reliability"
    label = "reliability"
