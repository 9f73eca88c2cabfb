from django.apps import AppConfig


class ActionsConfig(AppConfig):
    name = "analyses.actions"
    label = "actions"

    def ready(self) -> None:
        from analyses.actions.watching import on_valves_changed
        from valves.signals import valves_changed

        valves_changed.connect(on_valves_changed)
