"""What an event's evidence and a valve's documents share on a page."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import HttpResponse

from frontend.access import PageRequest
from frontend.reasons import with_reason
from valves.models import AttachedFile
from valves.services import attachments
from valves.services.attachments import LARGEST_BYTES, FileType


def file_field(label: str, types: Sequence[FileType], **options: Any) -> forms.FileField:
    endings = [ending for each in types for ending in each.endings]
    return forms.FileField(
        label=label,
        help_text=f"{attachments.names_of(types)}, up to {LARGEST_BYTES >> 20} MB.",
        widget=forms.FileInput(attrs={"accept": ",".join(endings)}),
        **options,
    )


def withdrawal(request: PageRequest, file: AttachedFile, back: str) -> HttpResponse:
    def act(reason: str) -> str:
        attachments.withdraw(request.actor, file, reason)
        return f"{file} is marked as withdrawn."

    return with_reason(request, f"Withdraw {file}", "It stays on record, marked as withdrawn.", back, act)
