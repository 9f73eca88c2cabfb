from django.urls import path

from frontend.planning import editing, reminders, turnarounds, what_if, workload

urlpatterns = [
    path("turnarounds/", turnarounds.overview, name="turnarounds"),
    path("turnarounds/unplaced/", turnarounds.unplaced, name="turnarounds-unplaced"),
    path("turnarounds/valves/", turnarounds.every_valve, name="turnarounds-valves"),
    path("turnarounds/add/", editing.add, name="turnaround-add"),
    path("turnarounds/pin/", editing.pin, name="turnarounds-pin"),
    path("turnarounds/<int:pk>/", turnarounds.show, name="turnaround"),
    path("turnarounds/<int:pk>/edit/", editing.edit, name="turnaround-edit"),
    path("turnarounds/<int:pk>/work-list.<slug:file_format>", turnarounds.work_list, name="turnaround-work-list"),
    path("workload/", workload.workload, name="workload"),
    path("workload/reminders/", reminders.reminders, name="reminders"),
    path("calendar/<slug:secret>.ics", reminders.feed, name="calendar-feed"),
    path("what-if/", what_if.what_if, name="what-if"),
]
