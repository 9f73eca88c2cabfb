from django.urls import path

from frontend.reliability import causes, extensions, failure_modes, fleet, site_rates

urlpatterns = [
    path("reliability/", fleet.fleet, name="reliability"),
    path("reliability/for/<slug:failure>/", fleet.fleet, name="reliability-for"),
    path("reliability/causes/", causes.causes, name="failure-causes"),
    path("reliability/site-rates/", site_rates.rates, name="site-rates"),
    path("reliability/site-rates/propose/", site_rates.propose, name="site-rate-propose"),
    path("reliability/site-rates/withdraw/", site_rates.withdraw, name="site-rate-withdraw"),
    path("reliability/extensions/", extensions.review, name="extensions"),
    path("reliability/extensions/warning/", extensions.warning, name="extensions-warning"),
    path("reliability/modes/", failure_modes.matrix, name="failure-modes"),
    path("reliability/modes/add/", failure_modes.add, name="failure-mode-add"),
    path("reliability/modes/published/", failure_modes.add_published, name="failure-modes-published"),
    path("reliability/modes/<int:pk>/", failure_modes.detail, name="failure-mode"),
    path("reliability/modes/<int:pk>/edit/", failure_modes.edit, name="failure-mode-edit"),
    path("reliability/modes/<int:pk>/measures/add/", failure_modes.add_measure, name="measure-add"),
    path("reliability/measures/<int:pk>/", failure_modes.edit_measure, name="measure-edit"),
]
