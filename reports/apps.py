"""Configure the reports app."""

from django.apps import AppConfig
from django.utils.translation import gettext

from .formats.translation import set_translator


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        """Give Django's catalogues to `formats`, which may not import Django."""
        set_translator(gettext)
