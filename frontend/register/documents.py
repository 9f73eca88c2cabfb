"""A valve's documents. They are listed with its details."""

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from frontend.access import FORM, POST, PageRequest, object_page
from frontend.attached_files import file_field, withdrawal
from frontend.forms import refusals_as_messages
from valves.choices import DocumentKind, Role
from valves.downloads import download
from valves.models import Document, Valve
from valves.services import attachments

DOCUMENTS = Document.objects.all()


class DocumentForm(forms.Form):
    file = file_field("File", attachments.DOCUMENT_TYPES)
    kind = forms.ChoiceField(label="What it is", choices=DocumentKind)


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, POST)
def add(request: PageRequest, valve: Valve) -> HttpResponse:
    form = DocumentForm(request.POST, request.FILES)
    if not form.is_valid():
        messages.error(request, "Choose a file that is not empty, and say what it is.")
    else:
        with refusals_as_messages(request):
            added = attachments.add_document(request.actor, valve, form.cleaned_data["file"], form.cleaned_data["kind"])
            messages.success(request, f"{added} is kept with {valve}.")
    return redirect("valve-details", valve.pk)


@object_page(DOCUMENTS, "valve__site")
def fetch(request: PageRequest, document: Document) -> FileResponse:
    return download(document.sha256, document.name, document.content_type)


@object_page(DOCUMENTS, "valve__site", Role.ENGINEER, FORM)
def withdraw(request: PageRequest, document: Document) -> HttpResponse:
    return withdrawal(request, document, reverse("valve-details", args=[document.valve_id]))
