"""List every route of the site."""

from django.contrib import admin
from django.urls import include, path

from .backup.views import backup
from .health import healthz
from .metrics import MetricsView
from .settings_page.views import save_mail, save_sms, site_settings

urlpatterns = [
    path("", include("board.urls")),
    path("", include("board.hospital.urls")),
    path("", include("board.offline.urls")),
    path("", include("alerts.urls")),
    path("", include("facilities.urls")),
    path("", include("incidents.urls")),
    path("", include("incidents.ambulances.urls")),
    path("", include("incidents.ambulances.api_urls")),
    path("", include("incidents.distribution.urls")),
    path("", include("incidents.suspensions.urls")),
    path("", include("reports.entry.urls")),
    path("", include("reports.links.urls")),
    path("", include("reports.undo.urls")),
    path("", include("reports.upload.urls")),
    path("", include("reports.validate.urls")),
    path("api/v1/", include("reports.api.urls")),
    path("accounts/", include("have_site.signin.urls")),
    path("admin/settings/", site_settings, name="site-settings"),
    path("admin/settings/mail/", save_mail, name="site-settings-mail"),
    path("admin/backup/", backup, name="backup"),
    path("admin/settings/sms/", save_sms, name="site-settings-sms"),
    path("admin/", admin.site.urls),
    path("healthz", healthz, name="healthz"),
    path("metrics", MetricsView.as_view(), name="metrics"),
]

handler400 = "have_site.errors.bad_request"
handler404 = "have_site.errors.not_found"
handler500 = "have_site.errors.server_error"
