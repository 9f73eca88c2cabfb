"""Serving a stored file to someone whose access has been checked."""

from django.http import FileResponse, Http404

from valves import files


def download(sha256: str, name: str, content_type: str) -> FileResponse:
    try:
        stream = files.path_of(sha256).open("rb")
    except FileNotFoundError:
        raise Http404("The file is missing from the file store.") from None
    response = FileResponse(stream, as_attachment=True, filename=name, content_type=content_type)
    response["Cache-Control"] = "private, no-store"
    return response
