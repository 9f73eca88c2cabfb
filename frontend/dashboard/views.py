"""What needs attention today."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from analyses.methods.fleet.notes import REGION_NAMES
from frontend.access import PageRequest, page
from frontend.dashboard.checklist import first_steps
from frontend.dashboard.figures import figures_of
from valves.choices import DANGEROUS_OUTCOMES, Role
from valves.jobs.models import Job


@page()
def dashboard(request: PageRequest) -> HttpResponse:
    site = request.site
    figures = figures_of(site)
    context = vars(figures) | {
        "steps": first_steps(site, figures.counts) if request.actor.may(Role.ENGINEER, site) else [],
        "regions": REGION_NAMES.values(),
        "failures_url": f"{reverse('events')}?{urlencode({'outcome': sorted(DANGEROUS_OUTCOMES)}, doseq=True)}",
        "job": site.jobs.filter(kind="assess", queue="", status__in=[Job.Status.QUEUED, Job.Status.RUNNING]).first(),
    }
    return render(request, "dashboard/dashboard.html", context)
