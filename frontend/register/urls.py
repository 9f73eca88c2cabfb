from django.urls import include, path

from frontend.register import bulk, details, documents, editing, listing, valve

urlpatterns = [
    path("search/", listing.search, name="search"),
    path("valves/", listing.register, name="register"),
    path("valves/add/", editing.add, name="valve-add"),
    path("valves/edit/", bulk.edit_many, name="valves-edit"),
    path("valves/<int:pk>/", valve.recommendation, name="valve"),
    path("valves/<int:pk>/calculation/", valve.calculation, name="valve-calculation"),
    path("valves/<int:pk>/details/", details.details, name="valve-details"),
    path("valves/<int:pk>/edit/", editing.edit, name="valve-edit"),
    path("valves/<int:pk>/documents/", documents.add, name="document-add"),
    path("documents/<int:pk>/", documents.fetch, name="document"),
    path("documents/<int:pk>/withdraw/", documents.withdraw, name="document-withdraw"),
    path("", include("frontend.own_fields.urls")),
]
