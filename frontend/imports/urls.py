from django.urls import path

from frontend.imports import matching, preview, upload

urlpatterns = [
    path("imports/", upload.start, name="imports"),
    path("imports/template/", upload.template, name="import-template"),
    path("imports/mappings/<int:pk>/forget/", upload.forget_mapping, name="import-mapping-forget"),
    path("imports/<int:pk>/", preview.show, name="import"),
    path("imports/<int:pk>/columns/", matching.columns, name="import-columns"),
    path("imports/<int:pk>/accept/", preview.accept, name="import-accept"),
    path("imports/<int:pk>/discard/", preview.discard, name="import-discard"),
    path("imports/<int:pk>/reverse/", preview.reverse, name="import-reverse"),
    path("imports/<int:pk>/mapping/", preview.save_mapping, name="import-mapping-save"),
    path("imports/<int:pk>/refused/", preview.refused, name="import-refused"),
    path("imports/<int:pk>/files/<int:file_id>/", preview.source, name="import-file"),
]
