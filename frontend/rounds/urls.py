from django.urls import path

from frontend.rounds import app, check_settings, listing, receiving, taking, valve

urlpatterns = [
    path("rounds/", listing.checks_due, name="checks-due"),
    path("rounds/checks/", listing.checks_done, name="checks-done"),
    path("rounds/settings/", check_settings.edit, name="check-settings"),
    path("rounds/take/", taking.choose, name="round-take"),
    path("rounds/download/", taking.download, name="round-download"),
    path("valves/<int:pk>/checks/", valve.checks, name="valve-checks"),
    path("valves/<int:pk>/checks/add/", valve.add_check, name="valve-check"),
    path("valves/<int:pk>/checks/accept/", valve.accept_date, name="valve-check-accept"),
    path("valves/<int:pk>/field-entries/", receiving.receive_entry, name="field-entry"),
    path("field/", app.shell, name="field"),
    path("field/session/", receiving.session, name="field-session"),
    path("field/manifest.webmanifest", app.manifest, name="field-manifest"),
    path("field/<slug:version>/<slug:name>.js", app.module, name="field-module"),
    # At the top, so that it may answer for the address on a label.
    path("field-worker.js", app.worker, name="field-worker"),
]
