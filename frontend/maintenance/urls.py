from django.urls import path

from frontend.maintenance import differences, schedule, upload

urlpatterns = [
    path("maintenance/", differences.differences, name="reconcile"),
    path("maintenance/lists/", upload.maintenance_lists, name="maintenance-lists"),
    path("maintenance/lists/answer/", upload.answer, name="maintenance-list-answer"),
    path("maintenance/lists/<int:pk>/withdraw/", upload.withdraw, name="maintenance-list-withdraw"),
    path("maintenance/schedule/", schedule.schedule, name="schedule"),
]
