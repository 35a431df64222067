"""Define Django's settings. docs/deploy.md lists the environment variables that they read."""

from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
from django.utils.functional import lazy
from xstatic.pkg import leaflet_markercluster

from . import environment as env
from .signin.settings import *  # noqa: F403
from .signin.settings import SIGN_IN_APPS

django_stubs_ext.monkeypatch()

# The wheel carries templates/ and static/ inside this package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = env.data_dir()
SITE_URL = env.url("HAVEBOARD_URL")
SERVED_URL = "http://127.0.0.1:8000"  # `serve` sets this. Links use it if SITE_URL is empty.
EXERCISE = env.flag("HAVEBOARD_EXERCISE")
PRIVATE_NETWORKS = env.networks("HAVEBOARD_PRIVATE_NETWORKS")
OUTBOUND_PROXY = env.proxy("HAVEBOARD_OUTBOUND_PROXY")
BROKER_URL = env.text("CELERY_BROKER_URL")
QUEUE = env.text("HAVEBOARD_QUEUE", "haveboard")
POSTS_PER_MINUTE = env.count("HAVEBOARD_POSTS_PER_MINUTE", 20_000)
ANONYMOUS_PER_MINUTE = env.count("HAVEBOARD_ANONYMOUS_PER_MINUTE", 6_000)
KEEP_DOCUMENTS_DAYS = env.count("HAVEBOARD_KEEP_DOCUMENTS_DAYS", 0)  # 0 keeps them for ever.
OSRM_URL = env.url("HAVEBOARD_OSRM_URL")
NOMINATIM_URL = env.url("HAVEBOARD_NOMINATIM_URL")
TILE_URL = env.text("HAVEBOARD_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
if TILE_URL == "none":
    TILE_URL = ""
TILE_CREDIT = env.text("HAVEBOARD_TILE_CREDIT")

DEBUG = False
# Lazy, so that commands which need no data folder make none.
SECRET_KEY = env.text("HAVEBOARD_SECRET_KEY") or lazy(env.secret_key, str)(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
_HTTPS = SITE_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _HTTPS
if _HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = env.count("HAVEBOARD_PROXIES", 1 if _HTTPS else 0)
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", *filter(None, [env.origin(TILE_URL)])],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
        "form-action": ["'self'"],
    }
}

INSTALLED_APPS = [
    "have_site",
    "board",
    "incidents",
    "alerts",
    "reports",
    "facilities",
    "accounts",
    "have_site.admin_config.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "drf_spectacular_sidecar",
    "heroicons",
    "leaflet",
    *SIGN_IN_APPS,
]
MIDDLEWARE = [
    "board.layers.cors.LayerCorsMiddleware",
    *(["have_site.loopback.LoopbackMiddleware"] if _HTTPS else []),
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "have_site.static_files.serve_static_files",
    "have_site.time_zone.TimeZoneMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "have_site.rate.RateMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "facilities.former_ids.redirect_former_ids",
    "board.offline.copies.OfflineCopyMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "have_site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "board.context_processors.page_frame",
                "board.offline.copies.offline_page",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    _ASSETS / "static",
    ("markercluster", leaflet_markercluster.BASE_DIR),
]
# django-leaflet brings Leaflet itself, but not this plugin.
LEAFLET_CONFIG = {
    "PLUGINS": {
        "clusters": {
            "css": "markercluster/MarkerCluster.css",
            "js": "markercluster/leaflet.markercluster.js",
        }
    }
}
# Served from where they are installed and revalidated, so an upgrade needs no `collectstatic`.
SERVESTATIC_USE_FINDERS = True
SERVESTATIC_MAX_AGE = 0

_database = env.database("DATABASE_URL") or {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "haveboard.sqlite3",
}
if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,  # A report waits for the largest import rather than fail.
        "init_command": (
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
            f"PRAGMA journal_size_limit={16 * 2**20}"  # The log shrinks after a large import.
        ),
    }
else:
    _database["ENGINE"] = "have_site.postgresql"
    _database.setdefault("OPTIONS", {})["pool"] = {
        "min_size": 1,
        "max_size": 20,
        "timeout": 120,
        # Start afresh every few seconds, or the pauses between attempts grow to minutes.
        "reconnect_timeout": 5,
        "reconnect_failed": lambda pool: pool.check(),
    }
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTHENTICATION_BACKENDS = [
    "allauth.account.auth_backends.AuthenticationBackend",
    "facilities.permissions.SiteAdminBackend",
]

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "reports.api.negotiation.AlwaysJSON",
    "URL_FORMAT_OVERRIDE": None,  # `?format=` names an export format.
    "DEFAULT_PARSER_CLASSES": ["facilities.api.parsers.StrictJSONParser"],
    "DEFAULT_PAGINATION_CLASS": "facilities.api.pagination.ListPagination",
    "EXCEPTION_HANDLER": "facilities.api.errors.handle_exception",
    "DEFAULT_SCHEMA_CLASS": "facilities.api.openapi.AutoSchema",
}
# drf-spectacular is not an installed app, so that only what loads the routes loads it.
SPECTACULAR_SETTINGS = {
    "TITLE": "Haveboard API",
    "DESCRIPTION": "Send a token as `Authorization: Bearer …`. It acts with its user's roles.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "PREPROCESSING_HOOKS": ["facilities.api.openapi.without_trailing_slashes"],
    "POSTPROCESSING_HOOKS": [],  # The one that names enums cannot read msgspec's.
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
}

LANGUAGE_CODE = "en-us"
FORMAT_MODULE_PATH = "have_site.formats"
# Read these through `get_site_settings`, which knows what the Settings page has stored.
TIME_ZONE = env.time_zone("HAVEBOARD_TIME_ZONE")
TIME_ZONE_IS_SET = bool(env.text("HAVEBOARD_TIME_ZONE"))
DATE_ORDER = env.choice("HAVEBOARD_DATE_ORDER", "mdy", "dmy")  # Unset, it follows the zone.

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "have_site.redaction.RedactingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}},
}
