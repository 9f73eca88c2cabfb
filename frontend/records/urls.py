from django.urls import path

from frontend.records import changes, jobs

urlpatterns = [
    path("changes/", changes.change_log, name="changes"),
    path("valves/<int:pk>/changes/", changes.valve_changes, name="valve-changes"),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/assess/", jobs.fleet_run, name="fleet-run"),
    path("jobs/<int:pk>/", jobs.show, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/retry/", jobs.try_again, name="job-retry"),
]
