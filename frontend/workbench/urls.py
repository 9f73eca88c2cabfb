from django.urls import path

from frontend.workbench import valve_tabs, views

urlpatterns = [
    path("workbench/", views.index, name="workbench"),
    path("workbench/life-data/<int:pk>/", views.life_data, name="life-data"),
    path("workbench/<slug:name>/", views.method_page, name="workbench-method"),
    path("valves/<int:pk>/trade-off/", valve_tabs.trade_off, name="valve-trade-off"),
    path("valves/<int:pk>/people/", valve_tabs.people, name="valve-people"),
    path("valves/<int:pk>/strokes/", valve_tabs.strokes, name="valve-strokes"),
]
