from django.urls import path

from frontend.bench import campaign, labels, serials, swap

urlpatterns = [
    path("campaign/", campaign.campaign, name="campaign"),
    path("campaign/outcomes/", campaign.outcomes, name="campaign-outcomes"),
    path("labels/", labels.labels, name="labels"),
    path("serials/", serials.serial_list, name="serials"),
    path("serials/history/", serials.history, name="serial"),
    path("valves/<int:pk>/swap/", swap.swap, name="valve-swap"),
]
