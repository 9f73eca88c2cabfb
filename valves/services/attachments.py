"""Files kept with the record: an event's certificates and photographs, and a valve's documents."""

from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Any, NamedTuple, TypeVar

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet

from valves import changelog, files
from valves.access import Actor
from valves.choices import DocumentKind, Role
from valves.errors import required_reason
from valves.models import AttachedFile, Attachment, Document, Event, Valve

F = TypeVar("F", bound=AttachedFile)
LARGEST_BYTES = 20 * 1024 * 1024


class FileType(NamedTuple):
    """A file is known by how it begins, never by what the browser calls it."""

    name: str
    start: bytes
    content_type: str
    endings: tuple[str, ...]


_ZIP, _OFFICE = b"PK\x03\x04", "application/vnd.openxmlformats-officedocument"
EVIDENCE_TYPES = (
    FileType("PDF", b"%PDF-", "application/pdf", (".pdf",)),
    FileType("PNG", b"\x89PNG\r\n\x1a\n", "image/png", (".png",)),
    FileType("JPEG", b"\xff\xd8\xff", "image/jpeg", (".jpg", ".jpeg")),
)
DOCUMENT_TYPES = (
    *EVIDENCE_TYPES,
    FileType("XLSX", _ZIP, f"{_OFFICE}.spreadsheetml.sheet", (".xlsx",)),
    FileType("DOCX", _ZIP, f"{_OFFICE}.wordprocessingml.document", (".docx",)),
)


def names_of(types: Sequence[FileType]) -> str:
    *others, last = (each.name for each in types)
    return f"{', '.join(others)} or {last}"


def check_upload(upload: "UploadedFile[Any]", types: Sequence[FileType] = EVIDENCE_TYPES) -> tuple[str, str]:
    """The name and content type that the file would be kept under."""
    if (upload.size or 0) > LARGEST_BYTES:
        raise ValidationError({"file": f"{upload.name} is larger than {LARGEST_BYTES >> 20} MB."})
    upload.seek(0)
    start = upload.read(16)
    name = "".join(filter(str.isprintable, PureWindowsPath(upload.name or "evidence").name))[-240:]
    for each in types:
        well_named = name.lower().endswith(each.endings)
        # Many kinds of file begin as a zip archive does, so there the name must agree.
        if start.startswith(each.start) and (well_named or each.start != _ZIP):
            return (name if well_named else name + each.endings[0]), each.content_type
    raise ValidationError({"file": f"{upload.name} is not a {names_of(types)} file."})


def attach(actor: Actor, event: Event, upload: "UploadedFile[Any]") -> Attachment:
    return _keep(actor, Attachment(event=event), event.attachments.all(), upload, EVIDENCE_TYPES)


def add_document(
    actor: Actor, valve: Valve, upload: "UploadedFile[Any]", kind: str = DocumentKind.OTHER.value
) -> Document:
    return _keep(actor, Document(valve=valve, kind=kind), valve.documents.all(), upload, DOCUMENT_TYPES)


def _keep(actor: Actor, row: F, beside: QuerySet[F], upload: "UploadedFile[Any]", types: Sequence[FileType]) -> F:
    """A file that is among those `beside` it already is not kept twice."""
    site_id = _site_of(row)
    actor.require(Role.TECHNICIAN, site_id)
    row.name, row.content_type = check_upload(upload, types)
    row.size_bytes, row.sha256 = upload.size or 0, files.store(upload.chunks())
    with changelog.writing(site_id):
        return beside.filter(sha256=row.sha256, withdrawn=False).first() or changelog.save(actor, row)


def withdraw(actor: Actor, attachment: AttachedFile, reason: str) -> None:
    """Mark a file as attached in error. It stays on record."""
    actor.require(Role.ENGINEER, _site_of(attachment))
    attachment.withdrawn = True
    changelog.save(actor, attachment, action="withdrawn", reason=required_reason(reason))


def _site_of(row: AttachedFile) -> int:
    site_id, _ = row.log_scope()
    assert site_id is not None
    return site_id
