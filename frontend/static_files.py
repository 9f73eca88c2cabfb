"""Scripts and styles, compressed, under addresses that change when they do. So a browser may keep each for good.

Django's manifest storage does the same, but needs a build step.
"""

import gzip
import hashlib
from functools import cached_property
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers
from whitenoise.middleware import WhiteNoiseMiddleware

JAVASCRIPT = "text/javascript; charset=utf-8"
_CONTENT_TYPES = {".js": JAVASCRIPT, ".css": "text/css; charset=utf-8"}
FOR_GOOD = "max-age=31536000, public, immutable"


class Asset:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.version = hashlib.sha256(path.read_bytes()).hexdigest()[:12]

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.path.read_bytes(), compresslevel=6, mtime=0)


#: By name, each script and style sheet that a page of this process has linked to or a browser has asked for.
_assets: dict[str, Asset] = {}


def _asset(name: str) -> Asset | None:
    if name not in _assets and Path(name).suffix in _CONTENT_TYPES and (found := finders.find(name)):
        _assets[name] = Asset(Path(found))
    return _assets.get(name)


class VersionedStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        asset = _asset(name) if name and not settings.DEBUG else None
        return f"{super().url(name)}?v={asset.version}" if asset else super().url(name)


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    """WhiteNoise serves any other static file, and any address with no version or an old one."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        asset = self._asked_for(request)
        if asset is None:
            return super().__call__(request)
        headers = {"Cache-Control": FOR_GOOD}
        if "gzip" in request.headers.get("Accept-Encoding", ""):
            content, headers["Content-Encoding"] = asset.compressed, "gzip"
        else:
            content = asset.path.read_bytes()
        headers["Content-Length"] = str(len(content))
        response = HttpResponse(content, _CONTENT_TYPES[asset.path.suffix], headers=headers)
        patch_vary_headers(response, ["Accept-Encoding"])
        return response

    def _asked_for(self, request: HttpRequest) -> Asset | None:
        path = request.path_info
        if request.method != "GET" or not path.startswith(self.static_prefix) or "v" not in request.GET:
            return None
        if not path.isprintable() or not self.url_is_canonical(path):
            return None
        asset = _asset(path.removeprefix(self.static_prefix))
        return asset if asset and asset.version == request.GET["v"] else None
