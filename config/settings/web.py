"""Pages, static files and the API."""

from importlib.util import find_spec
from pathlib import Path

ROOT_URLCONF = "config.urls"
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "frontend.static_files.StaticFilesMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "frontend.long_redirects.LongRedirectMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "frontend.navigation.frame",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "frontend.tags",
                "frontend.rounds.tags",
            ],
        },
    }
]
FORM_RENDERER = "frontend.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "parts/table.html"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
# In a cookie, a long list of messages would overflow a proxy's limit on the headers of a reply.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

# Each script is served straight from the wheel that it came in, so there is no build step.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", Path(find_spec("plotly").origin).parent / "package_data")]  # type: ignore[arg-type,union-attr]
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "frontend.static_files.VersionedStorage"},
}
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "valves.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["valves.api.authentication.SignedIn"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["valves.api.base.BoundedJSONParser"],
    "DEFAULT_PAGINATION_CLASS": "valves.api.base.Pagination",
    "DEFAULT_FILTER_BACKENDS": ["valves.api.base.StrictFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,  # The schema describes the API, so OPTIONS need not.
    "EXCEPTION_HANDLER": "valves.api.errors.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Valvebook API",
    "VERSION": "1",
    "SERVE_PERMISSIONS": ["valves.api.authentication.SignedIn"],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
