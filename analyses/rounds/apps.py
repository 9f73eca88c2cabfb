from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "analyses.rounds"
    label = "rounds"

    def ready(self) -> None:
        from analyses.rounds.holding import on_valves_changing
        from valves.signals import valves_changing

        valves_changing.connect(on_valves_changing)
