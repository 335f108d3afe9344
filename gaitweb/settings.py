"""Settings for the demo, tests and production alike. The environment gives the addresses: see docs/operations.md."""

import os
import re
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from django.utils.functional import lazy

from gaitweb import environment, production
from gaitweb.api.settings import *  # noqa: F403
from gaitweb.embedded.folder import DataFolder
from gaitweb.store_address import store_address

env = environ.Env()
_folder = DataFolder.from_environment()
_given_url = environment.public_url()


def _served_url() -> str:
    try:
        return SERVED_URL_FILE.read_text()
    except FileNotFoundError:
        return "http://127.0.0.1:8000"


DEBUG = env.bool("GAITWEB_DEBUG", default=False)
PRODUCTION = production.is_on()
if PRODUCTION:
    production.refuse_unsafe(secret=os.environ.get("GAITWEB_SECRET_KEY", ""), debug=DEBUG, url=_given_url)

# Lazy, so that a command which signs nothing makes no data folder.
SECRET_KEY = os.environ.get("GAITWEB_SECRET_KEY") or lazy(cache(_folder.secret_key), str)()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("GAITWEB_ALLOWED_HOSTS", default=[])]

DATA_DIR = _folder.path
RAW_STORE_DIR = _folder.raw
STORE_ADDRESS = store_address(machine_role=env.bool("GAITWEB_STORE_MACHINE_ROLE", default=False))

# Links in mails begin with PUBLIC_URL, never with a request's Host header, which its sender chooses.
# Without GAITWEB_URL it is lazy: `serve` notes its address once it listens, for its children and for other commands.
SERVED_URL_FILE = _folder.run / "url"
PUBLIC_URL = _given_url or lazy(_served_url, str)()
if _given_url:
    ALLOWED_HOSTS.append(re.sub(r":\d+$", "", urlsplit(_given_url).netloc))
    CSRF_TRUSTED_ORIGINS = [_given_url]  # A proxy may pass on another Host header than the browser's.

HAS_MAIL_SERVER = bool(os.environ.get("EMAIL_URL"))
MAIL_DIR = DATA_DIR / "mail"
EMAIL_BACKEND = "gaitweb.jobs.mail.FolderBackend"
if HAS_MAIL_SERVER:
    globals().update(environment.mail_server(os.environ["EMAIL_URL"]))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.sender() or f"Gaitweb <gaitweb@{urlsplit(_given_url).hostname or 'localhost'}>"

# Each process and web thread holds a database connection, so the defaults stay well below Postgres' limit of 100.
_cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
WEB_PROCESSES = environment.positive("GAITWEB_WEB_PROCESSES", default=min(_cores, 4))
# The longest recording that is allowed takes about 7,000 MB. See docs/jobs.md.
QUEUE_PROCESSES = environment.per_queue("PROCESSES", walks=min(_cores, 8), long=1, bulk=1, errands=1, webhooks=2)
QUEUE_TIME_LIMIT_S = environment.per_queue(
    "TIME_LIMIT_S", walks=20.0, long=3600.0, bulk=6 * 3600.0, errands=300.0, webhooks=300.0
)
QUEUE_MEMORY_LIMIT_MB = environment.per_queue(
    "MEMORY_LIMIT_MB", walks=300, long=12_000, bulk=12_000, errands=300, webhooks=300
)
JOB_LEASE_S = environment.positive("GAITWEB_JOB_LEASE_S", default=30.0)
JOB_SWEEP_S = environment.positive("GAITWEB_JOB_SWEEP_S", default=10.0)

WEBHOOK_NETWORKS = environment.networks("GAITWEB_WEBHOOK_NETWORKS")
WEBHOOK_HTTP = env.bool("GAITWEB_WEBHOOK_HTTP", default=False)

INSTALLED_APPS = [
    "frontend",
    "uploads",
    "uploads.live",
    "uploads.reanalysis",
    "uploads.tus",
    "gaitweb.monitoring",
    "gaitweb.privacy",
    "gaitweb.api",
    "gaitweb.api.exports",
    "gaitweb.api.feed",
    "gaitweb.api.webhooks",
    "gaitweb.care",
    "gaitweb.results",
    "gaitweb.signin",
    "gaitweb.clinic",
    "gaitweb.jobs",
    "gaitweb",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_otp.plugins.otp_totp",
    "oauth2_provider",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "gaitweb.logs.requests.identify",
    "gaitweb.monitoring.middleware.probes_by_any_host",
    "gaitweb.headers.ContentPolicy",
    "gaitweb.headers.private_by_default",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "gaitweb.logs.requests.log_requests",
    "gaitweb.api.middleware.problem_details",
    "gaitweb.api.etags.entity_tags",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "gaitweb.signin.middleware.SessionRules",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "gaitweb.privacy.middleware.RemovedData",
]

ROOT_URLCONF = "gaitweb.urls"
WSGI_APPLICATION = "gaitweb.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

FORM_RENDERER = "frontend.forms.Renderer"
# Not in a cookie, since a message may name a patient.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

DATABASE_URL = environment.address("DATABASE_URL", ("postgresql://", "postgres://"), _folder.database_url)
DATABASES = {"default": env.db_url_config(DATABASE_URL)}
DATABASES["default"].setdefault("CONN_MAX_AGE", 60)
DATABASES["default"].setdefault("CONN_HEALTH_CHECKS", True)
# A database whose machine has vanished is given up in 30 s. The system's own patience is a quarter to two hours.
_patience = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
DATABASES["default"]["OPTIONS"] = _patience | DATABASES["default"].get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = environment.address("REDIS_URL", ("redis://", "rediss://", "unix://"), _folder.broker_url)
# Celery spells a Unix socket in its own way.
CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)

AUTH_USER_MODEL = "clinic.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 60 * 60
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "worklist"
LOGOUT_REDIRECT_URL = "login"

# The idle limit: see gaitweb.signin.sessions.
SESSION_COOKIE_AGE = 60 * environment.positive("GAITWEB_IDLE_MINUTES", default=15)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
LONGEST_SESSION_S = 3600 * environment.positive("GAITWEB_SESSION_HOURS", default=12.0)

OTP_TOTP_ISSUER = "Gaitweb"
OTP_TOTP_SYNC = False  # Phones keep time. A learnt drift would outlast the wrong clock that taught it.
OTP_TOTP_THROTTLE_FACTOR = 0  # gaitweb.signin counts wrong codes of both kinds.

BEHIND_HTTPS = PRODUCTION or env.bool("GAITWEB_HTTPS", default=False)
# How many entries at the end of X-Forwarded-For are believed.
PROXIES = environment.positive("GAITWEB_PROXIES", default=1) if BEHIND_HTTPS else 0
if BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
if PRODUCTION:
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(_given_url).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$", r"^metrics$"]  # Probes come from behind the proxy.
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True

# An address can hold a patient's id or a link's secret. With none at all, browsers send forms with a null Origin.
SECURE_REFERRER_POLICY = "same-origin"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF, "data:"],  # The API's docs page has its icons in its style sheet.
        "object-src": [NONE],
        "frame-src": [NONE],
        "frame-ancestors": [NONE],
        "form-action": [SELF],
        "base-uri": [NONE],
    }
}

LANGUAGE_CODE = "en-gb"
# Those that the patient's app has a catalogue for: see docs/patient-app.md.
LANGUAGES = [("en-gb", "English")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "frontend.finders.PlotlyFinder",
]
# Served straight from the installed packages, so that there is no step to collect them.
WHITENOISE_USE_FINDERS = True

METRICS_TOKEN = environment.metrics_token()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "default": {"()": environment.log_formatter("json" if PRODUCTION else "text"), "discreet": not DEBUG}
    },
    "filters": {"has_exception": {"()": "django.utils.log.CallbackFilter", "callback": lambda record: record.exc_info}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "default"}},
    "root": {"handlers": ["stderr"], "level": "INFO"},
    "loggers": {
        # No handlers of its own: Django's would print, or mail, an error in full.
        "django": {"handlers": []},
        # gaitweb.requests has a line for every answer already.
        "django.request": {"level": "ERROR", "filters": ["has_exception"]},
        "gunicorn.error": {"handlers": [], "propagate": True},
        "gunicorn.access": {"handlers": [], "propagate": False},
        "celery": {"level": "WARNING"},
    },
}
