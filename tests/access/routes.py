"""Who may open each route. A route that is missing here fails `test_routes`."""

from dataclasses import dataclass

ANYONE, SIGNED_IN, VIEWER, CREW, REPORTER, COMMANDER, ADMIN, SITE_ADMIN, NOBODY = range(9)


@dataclass(frozen=True)
class Route:
    least: int
    """The lowest role that is let in, held on the region that the route is about."""
    arguments: str = ""
    """Names in the test's `world`."""
    anywhere: bool = False
    """That role on any region will do, and shows nothing of the others."""
    method: str = "get"
    query: str = ""


def admin_pages(model, row, *, least=ADMIN, add=ADMIN, delete=ADMIN):
    return {
        f"admin:{model}_changelist": Route(least, anywhere=True),
        f"admin:{model}_add": Route(add, anywhere=True),
        f"admin:{model}_change": Route(least, row),
        f"admin:{model}_history": Route(least, row),
        f"admin:{model}_delete": Route(delete, row),
    }


ROUTES = {
    "healthz": Route(ANYONE),
    "metrics": Route(SITE_ADMIN),
    # The board
    "board": Route(SIGNED_IN),
    "facility": Route(VIEWER, "slug"),
    "facility-current": Route(VIEWER, "slug"),
    "facility-report-detail": Route(VIEWER, "slug report"),
    "document": Route(VIEWER, "document"),
    "document-original": Route(VIEWER, "document"),
    "document-void": Route(ADMIN, "document", method="post"),
    "document-restore": Route(ADMIN, "document", method="post"),
    "report-void": Route(ADMIN, "slug report", method="post"),
    "report-restore": Route(ADMIN, "slug report", method="post"),
    "report-correct": Route(ADMIN, "slug report"),
    "export": Route(SIGNED_IN, method="post"),
    "changes": Route(SIGNED_IN, method="post"),
    "history": Route(SIGNED_IN),
    "history-download": Route(SIGNED_IN),
    "history-offload": Route(SIGNED_IN),
    "services": Route(SIGNED_IN),
    "needs": Route(SIGNED_IN),
    "sitrep": Route(SIGNED_IN),
    "nearest": Route(SIGNED_IN, query="beds=adult_icu"),
    "nearest-answer": Route(SIGNED_IN, query="beds=adult_icu"),
    "overdue": Route(COMMANDER, anywhere=True),
    "wall": Route(SIGNED_IN),
    "public-map": Route(ANYONE),
    "layer-geojson": Route(ANYONE, "layer_token"),
    "layer-csv": Route(ANYONE, "layer_token"),
    # Incidents
    "incidents": Route(COMMANDER, anywhere=True),
    "incident-strip": Route(SIGNED_IN),
    "incident": Route(COMMANDER, "incident"),
    "incident-current": Route(COMMANDER, "incident"),
    "incident-report": Route(COMMANDER, "incident"),
    "incident-report-csv": Route(COMMANDER, "incident"),
    "incident-plan": Route(COMMANDER, "incident"),
    "incident-reassign": Route(COMMANDER, "incident slug"),
    "incident-reply": Route(COMMANDER, "incident slug", method="post"),
    "assignment-cancel": Route(COMMANDER, "incident assignment", method="post"),
    "facility-incoming": Route(REPORTER, "slug"),
    # Status requests
    "status-requests": Route(COMMANDER, anywhere=True),
    "status-request-new": Route(COMMANDER, anywhere=True),
    "incident-ask": Route(COMMANDER, "incident"),
    "status-request": Route(COMMANDER, "status_request"),
    "status-request-stop": Route(COMMANDER, "status_request", method="post"),
    "status-request-banner": Route(SIGNED_IN),
    "status-request-answer": Route(REPORTER, "asked"),
    "status-request-acknowledge": Route(REPORTER, "asked", method="post"),
    "status-request-link": Route(ANYONE, "asked_token"),
    # Reporting
    "report": Route(REPORTER, anywhere=True),
    "facility-report": Route(REPORTER, "slug"),
    "upload": Route(REPORTER, anywhere=True),
    "upload-review": Route(SITE_ADMIN, "site_admins_upload"),
    "facility-upload": Route(REPORTER, "slug"),
    "validate": Route(SIGNED_IN),
    "report-link": Route(ANYONE, "link_token"),
    "bulk-invite": Route(ADMIN, anywhere=True),
    "all-links": Route(COMMANDER, anywhere=True),
    "all-posters": Route(COMMANDER, anywhere=True),
    "facility-links": Route(COMMANDER, "slug"),
    "facility-link": Route(COMMANDER, "slug link"),
    "facility-link-revoke": Route(COMMANDER, "slug link", method="post"),
    # Messages
    "alerts": Route(SIGNED_IN),
    "alert-subscriptions": Route(SIGNED_IN),
    "alert-log": Route(SIGNED_IN),
    "alert-destinations": Route(SIGNED_IN),
    "alert-destination-test": Route(SITE_ADMIN, "site_admins_destination", method="post"),
    "alert-destination-remove": Route(SITE_ADMIN, "site_admins_destination", method="post"),
    # The API
    "api-reports": Route(REPORTER, anywhere=True, method="post"),
    "api-document-void": Route(ADMIN, "document", method="post"),
    "api-document-restore": Route(ADMIN, "document", method="post"),
    "api-stream": Route(SIGNED_IN),
    "api-status": Route(SIGNED_IN),
    "api-places": Route(SIGNED_IN, query="q=37.5,-77.4"),
    "api-nearest": Route(SIGNED_IN, query="lat=37.5&lon=-77.4"),
    "api-distribution": Route(SIGNED_IN, method="post"),
    "api-changes": Route(SIGNED_IN),
    "api-history": Route(VIEWER, "slug", query="key=beds.adult_icu"),
    "api-facility-list": Route(SIGNED_IN),
    "api-facility-detail": Route(VIEWER, "slug"),
    "api-region-list": Route(SIGNED_IN),
    "api-region-detail": Route(VIEWER, "region_slug"),
    "api-feed-list": Route(ADMIN, anywhere=True),
    "api-feed-detail": Route(ADMIN, "feed"),
    "api-openapi": Route(SIGNED_IN),
    "api-docs": Route(SIGNED_IN),
    # Signing in, and one's own account
    "account_login": Route(ANYONE),
    "account_logout": Route(NOBODY, method="post"),  # All end at the sign-in page.
    "account_inactive": Route(ANYONE),
    "first-run": Route(NOBODY, "wrong_key"),
    "account_invitation": Route(NOBODY, "wrong_key"),
    "account_confirm_email": Route(NOBODY, "wrong_key"),
    "account_reset_password": Route(ANYONE),
    "account_reset_password_done": Route(ANYONE),
    "account_reset_password_from_key": Route(ANYONE, "wrong_key wrong_key"),
    "account_reset_password_from_key_done": Route(ANYONE),
    "account": Route(SIGNED_IN),
    "account_email": Route(SIGNED_IN),
    "account_reauthenticate": Route(SIGNED_IN),
    "account_change_password": Route(SIGNED_IN),
    "account_set_password": Route(SIGNED_IN),
    "account_revoke_token": Route(SITE_ADMIN, "site_admins_token", method="post"),
    "mfa_index": Route(SIGNED_IN),
    "mfa_authenticate": Route(SIGNED_IN),
    "mfa_reauthenticate": Route(SIGNED_IN),
    "mfa_activate_totp": Route(SIGNED_IN),
    "mfa_deactivate_totp": Route(NOBODY),  # None of these people has a second step.
    "mfa_view_recovery_codes": Route(NOBODY),
    "mfa_generate_recovery_codes": Route(SIGNED_IN),
    "mfa_download_recovery_codes": Route(NOBODY),
    # An ordinary day
    "hospital": Route(REPORTER, "slug"),
    "hospital-action": Route(REPORTER, "slug", method="post"),
    "facility-link-change": Route(COMMANDER, "slug link", method="post"),
    "report-link-form": Route(ANYONE, "link_token"),
    "report-link-action": Route(ANYONE, "link_token", method="post"),
    "report-link-banner": Route(ANYONE, "link_token"),
    "report-link-answer": Route(ANYONE, "link_token asked"),
    "report-link-manifest": Route(ANYONE, "link_token"),
    "hospital-manifest": Route(REPORTER, "slug"),
    "service-worker": Route(ANYONE),
    "ambulances": Route(CREW, anywhere=True),
    "ambulance-notify": Route(CREW, "slug"),
    "api-ambulances": Route(SIGNED_IN),
    "api-ambulance": Route(VIEWER, "notice"),
    "suspensions": Route(COMMANDER, anywhere=True),
    "suspension-lift": Route(COMMANDER, "suspension", method="post"),
    # The admin
    "site-settings": Route(SITE_ADMIN),
    "site-settings-sms": Route(SITE_ADMIN, method="post"),
    "site-settings-mail": Route(SITE_ADMIN, method="post"),
    "admin:index": Route(ADMIN, anywhere=True),
    "backup": Route(SITE_ADMIN),
    "admin:login": Route(NOBODY),
    "admin:logout": Route(NOBODY, method="post"),
    "admin:password_change": Route(ADMIN, anywhere=True),
    "admin:password_change_done": Route(ADMIN, anywhere=True),
    "admin:jsi18n": Route(ADMIN, anywhere=True),
    "admin:app_list": Route(ADMIN, "app", anywhere=True),
    "admin:autocomplete": Route(
        ADMIN, anywhere=True, query="app_label=facilities&model_name=facility&field_name=parent"
    ),
    **admin_pages("facilities_facility", "facility", delete=NOBODY),
    **admin_pages("facilities_region", "inner_region"),
    **admin_pages("facilities_auditentry", "audit_entry", add=NOBODY, delete=NOBODY),
    **admin_pages("accounts_user", "member", delete=NOBODY),
    **admin_pages("reports_document", "document", add=NOBODY, delete=NOBODY),
    **admin_pages("reports_feed", "feed"),
    **admin_pages("reports_savedlayout", "layout", add=NOBODY),
    "admin:reports_savedlayout_download": Route(ADMIN, "layout"),
    **admin_pages("reports_ownterm", "term"),
    **admin_pages("board_publishedservice", "published"),
    **admin_pages("board_maplayer", "layer"),
    "admin:reports_feed_test": Route(ADMIN, "feed", method="post"),
    "admin:reports_heldreport_changelist": Route(ADMIN, anywhere=True),
    "admin:reports_heldreport_change": Route(ADMIN, "held"),
}
