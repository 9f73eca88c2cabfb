from django.urls import path

from frontend.actions import action, listing, site_pages

urlpatterns = [
    path("actions/", listing.actions, name="actions"),
    path("actions/add/", action.add, name="action-add"),
    path("actions/import/", site_pages.load, name="actions-import"),
    path("actions/settings/", site_pages.settings, name="action-settings"),
    path("actions/<int:pk>/", action.detail, name="action"),
    path("actions/<int:pk>/edit/", action.edit, name="action-edit"),
    path("actions/<int:pk>/close/", action.close, name="action-close"),
    path("actions/<int:pk>/withdraw/", action.withdraw, name="action-withdraw"),
    path("actions/<int:pk>/reopen/", action.reopen, name="action-reopen"),
    path("valves/<int:pk>/actions/", listing.valve_actions, name="valve-actions"),
]
