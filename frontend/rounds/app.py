"""The files of the installable app. A device keeps them for all its users, so none holds anything of anyone's."""

import hashlib
from functools import cache
from pathlib import Path

import orjson
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from frontend.static_files import FOR_GOOD, JAVASCRIPT

_FOLDER = Path(__file__).parent.parent / "static" / "rounds"
_ICON_SIZES = (192, 512)
_LINKED = (
    "bootstrap/css/bootstrap.min.css",
    "valvebook/site.css",
    "valvebook/mark.svg",
    "rounds/rounds.css",
    *(f"rounds/icon-{size}.png" for size in _ICON_SIZES),
)


@cache
def _modules() -> dict[str, bytes]:
    return {path.stem: path.read_bytes() for path in sorted((_FOLDER / "app").glob("*.js"))}


@cache
def _modules_version() -> str:
    return hashlib.sha256(b"".join(_modules().values())).hexdigest()[:12]


def module_url(name: str) -> str:
    """The version is in the path, so the modules that this one imports have it too."""
    if settings.DEBUG:
        _modules.cache_clear()
        _modules_version.cache_clear()
    return reverse("field-module", args=[_modules_version(), name])


def _shell_html() -> str:
    return render_to_string("rounds/field.html")


@require_safe
@cache_control(no_cache=True)
def shell(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_shell_html())


@require_safe
def module(request: HttpRequest, version: str, name: str) -> HttpResponse:
    if name not in _modules():
        raise Http404
    lifetime = FOR_GOOD if version == _modules_version() else "no-cache"
    return HttpResponse(_modules()[name], JAVASCRIPT, headers={"Cache-Control": lifetime})


@require_safe
@cache_control(no_cache=True)
def worker(request: HttpRequest) -> HttpResponse:
    """Its text changes whenever any file of the app does, which is how a browser knows to fetch them again."""
    version = hashlib.sha256(_shell_html().encode()).hexdigest()[:12]
    files = [reverse("field-manifest"), *map(static, _LINKED), *map(module_url, list(_modules()))]
    app = orjson.dumps({"version": version, "shell": reverse("field"), "files": files})
    return HttpResponse(b"const APP = %b;\n%b" % (app, (_FOLDER / "worker.js").read_bytes()), JAVASCRIPT)


@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"rounds/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in _ICON_SIZES
    ]
    described = {
        "name": "Valvebook field rounds",
        "short_name": "Valvebook",
        "start_url": reverse("field"),
        "scope": reverse("dashboard"),
        "display": "standalone",
        "background_color": "#f4f6f8",
        "theme_color": "#17283a",
        "icons": icons,
    }
    return JsonResponse(described, content_type="application/manifest+json")
