"""Install `AdminSite` in place of Django's, with Haveboard's own admin pages."""

from importlib import import_module
from typing import Any

from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.admin.checks import check_admin_app, check_dependencies
from django.core import checks

ADMIN_MODULES = ("facilities.admin", "reports.admin", "board.admin", "board.layers.admin")


def register_admin_pages() -> None:
    """Register the admin pages by name, since autodiscovery would load libraries' too.

    `leaflet.admin` cannot be imported without GDAL. Roles replace Django's groups, and the
    People page replaces allauth's pages.
    """
    for module in ADMIN_MODULES:
        import_module(module)


def check_admin_pages(app_configs: Any, **kwargs: Any) -> list[checks.CheckMessage]:
    """Run Django's checks of the admin pages, which must be registered first."""
    register_admin_pages()
    return check_admin_app(app_configs, **kwargs)


class AdminConfig(SimpleAdminConfig):
    default_site = "have_site.admin_site.AdminSite"

    def ready(self) -> None:
        """Register only the checks. The pages load with the routes, so commands start sooner."""
        checks.register(check_dependencies, checks.Tags.admin)
        checks.register(check_admin_pages, checks.Tags.admin)
