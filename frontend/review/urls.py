from django.urls import path

from frontend.review import deferrals, queue, valve

urlpatterns = [
    path("review/", queue.queue, name="review"),
    path("review/propose/", queue.propose_ticked, name="review-propose"),
    path("review/decide/", queue.decide_ticked, name="review-decide"),
    path("valves/<int:pk>/decisions/", valve.decisions_of_valve, name="valve-decisions"),
    path("valves/<int:pk>/propose/", valve.propose, name="valve-propose"),
    path("approvals/<int:pk>/decide/", valve.decide_interval, name="approval-decide"),
    path("deferrals/", deferrals.deferral_list, name="deferrals"),
    path("valves/<int:pk>/defer/", deferrals.defer, name="valve-defer"),
    path("deferrals/<int:pk>/decide/", deferrals.decide_deferral, name="deferral-decide"),
]
