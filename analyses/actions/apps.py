from django.apps import AppConfig


class ActionsConfig(AppConfig):
    name = "analyses.actions"
    label = "actions"
