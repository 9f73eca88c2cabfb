from django.urls import path

from frontend.events import event, lifts, listing, logging, sign_offs

urlpatterns = [
    path("log/", logging.log_any, name="log-test"),
    path("log/outcome/", logging.outcome, name="log-outcome"),
    path("valves/<int:pk>/log/", logging.log_for_valve, name="valve-log"),
    path("valves/<int:pk>/lift/", lifts.log_lift, name="valve-lift"),
    path("valves/<int:pk>/rejudge/", event.rejudge, name="valve-rejudge"),
    path("events/", listing.history, name="events"),
    path("events/<int:pk>/", event.show, name="event"),
    path("events/<int:pk>/correct/", event.correct, name="event-correct"),
    path("events/<int:pk>/void/", event.void, name="event-void"),
    path("events/<int:pk>/attach/", event.attach, name="event-attach"),
    path("events/<int:pk>/sign-off/", sign_offs.sign_one, name="event-sign-off"),
    path("sign-offs/", sign_offs.waiting, name="sign-offs"),
    path("sign-offs/sign/", sign_offs.sign_many, name="sign-offs-sign"),
    path("attachments/<int:pk>/", event.attachment, name="attachment"),
    path("attachments/<int:pk>/withdraw/", event.withdraw, name="attachment-withdraw"),
]
