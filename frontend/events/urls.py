from django.urls import path

from frontend.events import event, listing, logging

urlpatterns = [
    path("log/", logging.log_any, name="log-test"),
    path("log/outcome/", logging.outcome, name="log-outcome"),
    path("valves/<int:pk>/log/", logging.log_for_valve, name="valve-log"),
    path("valves/<int:pk>/rejudge/", event.rejudge, name="valve-rejudge"),
    path("events/", listing.history, name="events"),
    path("events/<int:pk>/", event.show, name="event"),
    path("events/<int:pk>/correct/", event.correct, name="event-correct"),
    path("events/<int:pk>/void/", event.void, name="event-void"),
    path("events/<int:pk>/attach/", event.attach, name="event-attach"),
    path("attachments/<int:pk>/", event.attachment, name="attachment"),
    path("attachments/<int:pk>/withdraw/", event.withdraw, name="attachment-withdraw"),
]
