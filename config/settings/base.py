"""The data folder, the apps, the database, mail and logging."""

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from config.environment import mail_settings, setting, url_setting
from config.logs import hide_secret_paths
from valves.data_dir import data_dir, secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR = data_dir()
FILES_DIR = DATA_DIR / "files"
SECRET_KEY = setting("VALVEBOOK_SECRET_KEY") or secret_key(DATA_DIR)
DEBUG = False

INSTALLED_APPS = [
    "frontend",
    "analyses",
    "valves",
    "valves.sso",
    "valves.importing",
    "analyses.studies",
    "analyses.actions",
    "analyses.maintenance",
    "analyses.risk",
    "analyses.reports",
    "analyses.planning",
    "analyses.rounds",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

if _url := url_setting("DATABASE_URL", "postgres", "postgresql"):
    try:
        DATABASES = {"default": env.db_url_config(_url) | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
    except ValueError:
        raise ImproperlyConfigured("DATABASE_URL cannot be read. Percent-encode its password.") from None
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "valvebook.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A deferred transaction that later writes fails at once instead of waiting its turn.
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-65536",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TIME_ZONE = "UTC"
USE_TZ = True
USE_I18N = False
LANGUAGE_CODE = "en-gb"

# The record asks the analysis to judge a test, without importing it.
VALVEBOOK_JUDGE = "analyses.intervals.judging.PolicyJudge"

#: The address at which people reach this installation, for links in mail. Empty where it is not known.
VALVEBOOK_BASE_URL = url_setting("VALVEBOOK_BASE_URL", "https", "http").rstrip("/")
VALVEBOOK_MAIL_CONFIGURED = bool(setting("EMAIL_URL"))
vars().update(mail_settings(url_setting("EMAIL_URL", *env.EMAIL_SCHEMES) or "dummymail://"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = setting("VALVEBOOK_MAIL_FROM", "valvebook@localhost")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": "plain",
            # A command that prints results keeps stdout for them.
            "stream": f"ext://sys.{setting('VALVEBOOK_LOG_STREAM', 'stdout')}",
            "filters": [hide_secret_paths],
        }
    },
    "root": {"handlers": ["console"], "level": setting("VALVEBOOK_LOG_LEVEL", "WARNING").upper()},
    "loggers": {"waitress.queue": {"level": "ERROR"}},
}
