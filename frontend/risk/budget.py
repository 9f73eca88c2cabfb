"""What would a budget of tests, or of money, buy? And proposing its intervals."""

from typing import NamedTuple

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analyses.methods.budget.allocation import Totals
from analyses.risk import proposing
from analyses.risk.budgeting import GREATEST_BUDGET, BudgetedValve, BudgetPlan
from analyses.risk.figures import Figures
from analyses.risk.keeping import latest_figures
from analyses.risk.selecting import select
from frontend import charts, lists
from frontend.access import POST, PageRequest, object_page, page
from frontend.forms import refusals_as_messages
from frontend.register.selection import selected_valves
from frontend.risk.columns import InOrderTable, MoneyColumn, valve_column
from valves.choices import Role
from valves.jobs.models import Job
from valves.spreadsheets.tables import Sheet

_SHOWN = ("q", "unit", "consequence")


class BudgetForm(forms.Form):
    budget = forms.FloatField(
        label="Budget a year",
        required=False,
        min_value=0,
        max_value=GREATEST_BUDGET,
        widget=forms.NumberInput({"placeholder": "As today"}),
    )
    measure = forms.ChoiceField(label="Counted in", choices=[("tests", "Tests"), ("money", "Money")], required=False)

    def plan(self, figures: Figures, filtering: lists.Filtering) -> BudgetPlan:
        given = self.cleaned_data
        return BudgetPlan(select(figures, filtering.rows).figures, given["measure"] or "tests", given["budget"])


class ProposalForm(forms.Form):
    justification = forms.CharField(
        max_length=proposing.LONGEST_JUSTIFICATION,
        widget=forms.Textarea({"rows": 2}),
        help_text="Kept with each proposal. Say why the risk that remains is as low as reasonably practicable.",
    )
    fingerprint = forms.CharField(widget=forms.HiddenInput, required=False)


class IntervalsTable(InOrderTable):
    tag = valve_column()
    unit = tables.Column()
    in_force_months = tables.Column("In force (months)", attrs=lists.NUMERIC)
    recommended_months = tables.Column("Recommended (months)", attrs=lists.NUMERIC)
    interval_months = tables.Column("With this budget (months)", attrs={"cell": {"class": "numeric fw-semibold"}})
    loss_today_per_year = MoneyColumn("Loss a year today")
    expected_loss_per_year = MoneyColumn("Loss with this budget")


class Alternative(NamedTuple):
    name: str
    totals: Totals
    #: Its expected loss as a share of today's. None where there is none today.
    loss_share: float | None
    #: The budget to try, for a row that is one.
    budget: str = ""


@page()
def budget(request: PageRequest) -> HttpResponse:
    filtering, form = selected_valves(request, _SHOWN), BudgetForm(request.GET)
    figures, job = latest_figures(request.actor, request.site)
    context: dict[str, object] = {"filtering": filtering, "form": form, "job": job, "has_figures": figures is not None}
    if form.is_valid() and figures is not None:
        plan = form.plan(figures, filtering)
        if "export" in request.GET:
            return lists.exported(request, "test-budget", Sheet("Test budget", BudgetedValve._fields, plan.rows))
        context |= {
            "plan": plan,
            "alternatives": _alternatives(plan),
            "figure": _chart(plan, request.site.currency) if plan.has_loss else None,
            "table": lists.paged(request, IntervalsTable(plan.rows)),
            "proposal": ProposalForm(initial={"fingerprint": plan.fingerprint}),
        }
    return render(request, "risk/budget.html", context)


@page(Role.ENGINEER, POST)
def propose(request: PageRequest) -> HttpResponse:
    """The budget and its filter are in the address, as they were on the page."""
    form, proposal = BudgetForm(request.GET), ProposalForm(request.POST)
    figures, _ = latest_figures(request.actor, request.site)
    if not proposal.is_valid():
        for field in proposal:
            for error in field.errors:
                messages.error(request, f"{field.label}: {error}")
    elif form.is_valid() and figures is not None:
        plan = form.plan(figures, selected_valves(request, _SHOWN))
        with refusals_as_messages(request):
            return redirect(proposing.request_proposals(request.actor, request.site, plan, **proposal.cleaned_data))
    return redirect(f"{reverse('budget')}?{request.GET.urlencode()}")


@object_page(Job.objects.filter(kind=proposing.JOB_KIND, result__isnull=False).defer("arguments"), "site")
def proposed(request: PageRequest, job: Job) -> HttpResponse:
    return render(request, "risk/proposed.html", {"job": job, "outcome": job.result})


def _alternatives(plan: BudgetPlan) -> list[Alternative]:
    def share(totals: Totals) -> float | None:
        today = plan.today.expected_loss_per_year
        return totals.expected_loss_per_year / today if today else None

    rows = [Alternative("Today", plan.today, share(plan.today))]
    rows.append(Alternative("The least allowed", plan.recommended, share(plan.recommended)))
    for other in plan.other_budgets:
        if other.budget == plan.budget:
            rows.append(Alternative("This budget", other.totals, share(other.totals)))
        elif other.totals not in (rows[-1].totals, plan.allocated):
            change = other.budget / (plan.budget + plan.over_by) - 1
            name = f"{abs(change):.0%} {'more' if change > 0 else 'less'}"
            rows.append(Alternative(name, other.totals, share(other.totals), f"{other.budget:.2f}"))
    return rows


def _chart(plan: BudgetPlan, currency: str) -> charts.Figure:
    def mark(name: str, totals: Totals, symbol: str, colour: str) -> dict[str, object]:
        point = {"x": [totals.spent(plan.measure)], "y": [totals.expected_loss_per_year]}
        marker = {"symbol": symbol, "size": 12, "color": colour}
        return {"type": "scatter", "name": name, "mode": "markers", "marker": marker, **point}

    spent, loss = zip(*plan.curve, strict=True)
    curve = {"type": "scatter", "name": "Least loss for the budget", "mode": "lines", "line": {"color": charts.GREEN}}
    traces: list[dict[str, object]] = [
        {**curve, "x": spent, "y": loss},
        mark("Today", plan.today, "circle", charts.BLUE),
        mark("The least allowed", plan.recommended, "square", charts.AMBER),
        mark("This budget", plan.allocated, "diamond", charts.PURPLE),
    ]
    currency = charts.plain(currency)
    across = "Tests a year" if plan.measure == "tests" else f"Cost of testing a year ({currency})"
    loss_axis = charts.axis(f"Expected loss a year ({currency})", rangemode="tozero")
    return charts.figure(traces, charts.axis(across), loss_axis, 340)
