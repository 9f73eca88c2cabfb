"""A valve's documents."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from valves.api.serializers import ReasonSerializer
from valves.api.viewsets import SiteViewSet, Strict, valve_field
from valves.choices import DocumentKind, Role
from valves.downloads import download
from valves.filters import ByValveFilter
from valves.models import Document
from valves.services import attachments


class DocumentSerializer(serializers.ModelSerializer[Document]):
    class Meta:
        model = Document
        fields = "__all__"


class DocumentUploadSerializer(Strict):
    valve = valve_field()
    file = serializers.FileField()
    kind = serializers.ChoiceField(DocumentKind.choices, default=DocumentKind.OTHER.value)


class DocumentViewSet(SiteViewSet):
    """Data sheets, sizing calculations and drawings."""

    queryset = Document.objects.all()
    serializer_class = DocumentSerializer
    filterset_class = ByValveFilter
    site_path = "valve__site"
    roles = {"create": Role.TECHNICIAN, "withdraw": Role.ENGINEER}

    def get_parsers(self) -> list[Any]:
        return [*super().get_parsers(), parsers.MultiPartParser()]

    @extend_schema(request={"multipart/form-data": DocumentUploadSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(DocumentUploadSerializer)
        document = attachments.add_document(self.actor, values["valve"], values["file"], values["kind"])
        return Response(self.get_serializer(document).data, status.HTTP_201_CREATED)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        document = self.get_object()
        return download(document.sha256, document.name, document.content_type)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Mark it as added in error, or out of date. It stays on record."""
        document = self.get_object()
        attachments.withdraw(self.actor, document, **self.valid(ReasonSerializer))
        return Response(self.get_serializer(document).data)
