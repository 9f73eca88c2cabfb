"""An import's files, for the page and the API alike."""

from django.http import FileResponse, Http404

from valves.downloads import download
from valves.exporting.tables import CONTENT_TYPES
from valves.importing.models import Import, SourceFile


def source_file(file: SourceFile) -> FileResponse:
    return download(file.sha256, file.name, "application/octet-stream")


def refused_rows(record: Import) -> FileResponse:
    if not record.refused_sha256:
        raise Http404("No row was refused.")
    return download(record.refused_sha256, f"import-{record.pk}-refused.xlsx", CONTENT_TYPES["xlsx"])
