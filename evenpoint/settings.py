"""Settings. An installation changes them through the variables in `docs/administrators.md`."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from evenpoint import __version__, environment
from evenpoint.home import find_home, secret_key

environment.check_spelling()
environment.check_proxy()

VERSION = __version__
HOME = find_home()
SCRATCH = HOME / "temporary"
DEMO = False  # only the demo command turns this on

_public = environment.public_url()
PUBLIC_URL = _public.geturl()
ADDRESS_FILE = HOME / "last-address"
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [_public.hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if _public.scheme == "https":
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^health$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "evenpoint",
    "analysis",
    "qc",
    "fieldwork",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "evenpoint.middleware.content_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "evenpoint.middleware.RequestSizeLimit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "fieldwork.web.second_factor_gate.SecondFactorGate",
    "fieldwork.accounts.account_cookie",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "evenpoint.urls"
DATA_UPLOAD_MAX_MEMORY_SIZE = 4_000_000
READING_MEMORY = round(1_000_000 * environment.positive_number("EVENPOINT_READING_MB", 1000, most=1_000_000))
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

_package = Path(__file__).parent
# A wheel carries the manual and the templates inside the package.
_shipped = _package if (_package / "templates").is_dir() else _package.parent
MANUAL = _shipped / "docs"
TEMPLATE_FOLDER = _shipped / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "evenpoint.navigation",
                "groundwork.documents.filters",
                "django.templatetags.i18n",
                "django.templatetags.static",
                "django.contrib.humanize.templatetags.humanize",
            ],
        },
    }
]
FORM_RENDERER = "evenpoint.forms.Renderer"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # so that there is no collectstatic step
WHITENOISE_MAX_AGE = 0
MEDIA_ROOT = environment.folder("EVENPOINT_FILES") or HOME / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700


def _database() -> dict[str, Any]:
    own: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "evenpoint.sqlite3"}
    database = environment.database() or own
    if database["ENGINE"].endswith("sqlite3"):
        # FULL: an acknowledged event survives a power cut. secure_delete: a withdrawal leaves no trace.
        pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON"
        database["OPTIONS"] = {"init_command": pragmas, "transaction_mode": "IMMEDIATE", "timeout": 30}
    return database | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}


DATABASES = {"default": _database()}
OTHER_DATABASE_FILE = HOME / "last-database"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
LANGUAGE_CODE = "en-gb"
LOCALE_PATHS = [HOME / "locale"]  # the interviewers' languages that this installation has added

AUTH_USER_MODEL = "fieldwork.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "fieldwork.accounts.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 30 * 24 * 3600
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
SECOND_FACTOR_ROLES = environment.second_factor_roles()
OTP_TOTP_ISSUER = f"Evenpoint {_public.hostname or ''}".strip()
CSRF_FAILURE_VIEW = "evenpoint.views.csrf_failure"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or each try, even a right one, starts it again
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True

_smtp = environment.smtp_url()
SENDS_MAIL = bool(_smtp.hostname)
EMAIL_HOST = _smtp.hostname or ""
EMAIL_USE_SSL = _smtp.scheme == "smtps"
EMAIL_USE_TLS = _smtp.scheme == "smtp+tls"
EMAIL_PORT = _smtp.port or environment.MAIL_PORTS[_smtp.scheme or "smtp"]
EMAIL_HOST_USER = unquote(_smtp.username or "")
EMAIL_HOST_PASSWORD = unquote(_smtp.password or "")
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = environment.mail_from() or f"evenpoint@{_public.hostname or 'localhost'}"

BROKER_FILE = HOME / "broker.sqlite3"
SQLITE_BROKER_URL = f"sqla+sqlite:///{BROKER_FILE}"
CELERY_BROKER_URL = environment.broker_url() or SQLITE_BROKER_URL
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
JOB_LEASE_SECONDS = environment.positive_number("EVENPOINT_LEASE_SECONDS", 60, most=1_000_000)
# Where a lower package calls on a higher one.
RECORD_IMPORTED_EXCLUSIONS = "qc.records.record_imported_exclusions"
COUNT_CLEAN_TRAINING = "qc.training.verdicts.count_clean"
QC_EXTRAS = {
    "effect_of_rules": "analysis.modelling.in_qc.effect_of_rules",
    "value_set_so_far": "analysis.modelling.in_qc.value_set_so_far",
}

BACKUP_FOLDER = environment.backup_folder()
BACKUP_EVERY = timedelta(hours=environment.positive_number("EVENPOINT_BACKUP_HOURS", 24, most=10_000))
BACKUP_KEEP = environment.backups_kept()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {name: {"level": "ERROR"} for name in ("django.request", "waitress.queue", "fontTools")},
}

# Last, so that a setting that is refused leaves no new home behind.
SECRET_KEY = os.environ.get("EVENPOINT_SECRET_KEY") or secret_key(HOME)
