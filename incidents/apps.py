"""Configure the incidents app."""

from django.apps import AppConfig


class IncidentsConfig(AppConfig):
    name = "incidents"

    def ready(self) -> None:
        """Register the alert rules that read this app's models, which are loaded only now."""
        from alerts.rules.catalog import register_rule

        from .offload_alert import LONG_OFFLOAD

        register_rule("long_offload", LONG_OFFLOAD)
