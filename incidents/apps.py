"""Configure the incidents app."""

from django.apps import AppConfig


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        """Give `alerts` the code that uses this app's models, which are loaded only now."""
        from alerts.delivery.outcomes import register_reachability_listener
        from alerts.rules.catalog import register_rule

        from .dispatch.notifications import revise_notified
        from .offload_alert import LONG_OFFLOAD

        register_rule("long_offload", LONG_OFFLOAD)
        register_reachability_listener(revise_notified)
