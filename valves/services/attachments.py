"""Evidence for an event: certificates and photographs."""

from pathlib import PureWindowsPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from valves import changelog, files
from valves.access import Actor
from valves.choices import Role
from valves.errors import required_reason
from valves.models import Attachment, Event

LARGEST_BYTES = 20 * 1024 * 1024
#: A file is known by how it begins, never by its name or by what the browser calls it.
_SIGNATURES = {
    b"%PDF-": ("application/pdf", (".pdf",)),
    b"\x89PNG\r\n\x1a\n": ("image/png", (".png",)),
    b"\xff\xd8\xff": ("image/jpeg", (".jpg", ".jpeg")),
}


def check_upload(upload: "UploadedFile[Any]") -> tuple[str, str]:
    """The name and content type that the file would be kept under."""
    if (upload.size or 0) > LARGEST_BYTES:
        raise ValidationError({"file": f"{upload.name} is larger than {LARGEST_BYTES >> 20} MB."})
    upload.seek(0)
    start = upload.read(16)
    for signature, (content_type, endings) in _SIGNATURES.items():
        if start.startswith(signature):
            name = "".join(filter(str.isprintable, PureWindowsPath(upload.name or "evidence").name))[-240:]
            return (name if name.lower().endswith(endings) else name + endings[0]), content_type
    raise ValidationError({"file": f"{upload.name} is not a PDF, PNG or JPEG file."})


def attach(actor: Actor, event: Event, upload: "UploadedFile[Any]") -> Attachment:
    actor.require(Role.TECHNICIAN, event.valve.site_id)
    name, content_type = check_upload(upload)
    sha256 = files.store(upload.chunks())
    with changelog.writing(event.valve.site_id):
        if repeat := event.attachments.filter(sha256=sha256, withdrawn=False).first():
            return repeat
        attachment = Attachment(
            event=event, name=name, content_type=content_type, size_bytes=upload.size or 0, sha256=sha256
        )
        return changelog.save(actor, attachment)


def withdraw(actor: Actor, attachment: Attachment, reason: str) -> None:
    """Mark a file as attached in error. It stays on record."""
    actor.require(Role.ENGINEER, attachment.event.valve.site_id)
    attachment.withdrawn = True
    changelog.save(actor, attachment, action="withdrawn", reason=required_reason(reason))
