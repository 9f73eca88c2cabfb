import dataclasses

from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.intervals.policy_versions import current_version
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures, valves_by_rule
from analyses.methods.fleet.policy_document import differences, entries_of
from analyses.methods.fleet.policy_entries import CHECK_THE_LAW, FluidCost, UnitCosts, name_key
from analyses.models import PolicyVersion
from frontend.access import FORM, POST, PageRequest, object_page, page
from frontend.forms import posted, refusals_on
from frontend.policy.entry_forms import EntryRows, FluidCostForm, RuleForm, UnitCostsForm, rows_of
from frontend.policy.layout import PolicyForm, ProposalForm, laid_out
from frontend.review.verdicts import decide
from valves.choices import Role


@page()
def versions(request: PageRequest) -> HttpResponse:
    current = current_version(request.site)
    listed = request.site.policies.defer("document", "effect")
    in_use = valves_by_rule(request.site)
    context = {
        "version": current,
        "sections": laid_out(current.policy),
        "versions": listed,
        "rules": [(rule, in_use.get(rule.key, 0)) for rule in current.policy.statutory_rules],
        "check_the_law": CHECK_THE_LAW,
    }
    return render(request, "policy/versions.html", context)


@page(Role.ENGINEER, FORM)
def edit(request: PageRequest) -> HttpResponse:
    current = current_version(request.site)
    form = PolicyForm(current.policy, posted(request), initial={"based_on": current.number})
    if form.is_valid():
        with refusals_on(form):
            given = form.cleaned_data
            return redirect(
                propose_figures(request.actor, request.site, form.figures(), given["justification"], given["based_on"])
            )
    return render(request, "policy/edit.html", {"form": form, "sections": laid_out(current.policy, form)})


@page(Role.ENGINEER, FORM)
def edit_rules(request: PageRequest) -> HttpResponse:
    current = current_version(request.site)
    lists = {"statutory_rules": rows_of(RuleForm, current.policy.statutory_rules, posted(request))}
    return _edit_lists(request, "policy/rules.html", current, lists)


@page(Role.ENGINEER, FORM)
def edit_costs(request: PageRequest) -> HttpResponse:
    """Offers a row for each of the site's units, and for each fluid of a valve that has a capacity."""
    current, site = current_version(request.site), request.site
    by_unit, by_fluid = entries_of(current.policy, UnitCosts), entries_of(current.policy, FluidCost)
    units = [{"unit": unit.name} for unit in site.units.all() if name_key(unit.name) not in by_unit]
    costed = site.valves.filter(capacity_kg_per_hour__isnull=False).exclude(fluid="").order_by("fluid")
    names = {name_key(fluid): fluid for fluid in costed.values_list("fluid", flat=True).distinct()}
    fluids = [{"fluid": fluid} for key, fluid in names.items() if key not in by_fluid]
    lists = {
        "unit_costs": rows_of(UnitCostsForm, by_unit.values(), posted(request), units),
        "fluid_costs": rows_of(FluidCostForm, by_fluid.values(), posted(request), fluids),
    }
    return _edit_lists(request, "policy/costs.html", current, lists)


def _edit_lists(
    request: PageRequest, template: str, current: PolicyVersion, lists: dict[str, EntryRows]
) -> HttpResponse:
    form = ProposalForm(posted(request), initial={"based_on": current.number})
    if form.is_valid():
        if all(rows.is_valid() for rows in lists.values()):
            changes = {name: list(map(dataclasses.asdict, rows.entries())) for name, rows in lists.items()}
            with refusals_on(form):
                return redirect(propose_figures(request.actor, request.site, changes, **form.cleaned_data))
        else:
            form.add_error(None, "Nothing was proposed. Check the marked fields.")
    return render(request, template, {"form": form, "check_the_law": CHECK_THE_LAW, **lists})


@object_page(PolicyVersion.objects.all(), "site")
def version(request: PageRequest, shown: PolicyVersion) -> HttpResponse:
    job = None
    if not shown.effect:  # still being worked out
        job = request.site.jobs.filter(kind="policy_effect", arguments__policy_id=shown.pk).first()
    context = {
        "version": shown,
        "in_force": shown == current_version(request.site),
        "differences": differences(shown.based_on.policy, shown.policy) if shown.based_on else [],
        "sections": laid_out(shown.policy),
        "job": job,
        "rules": [(rule, None) for rule in shown.policy.statutory_rules],
        "check_the_law": CHECK_THE_LAW,
    }
    return render(request, "policy/version.html", context)


@object_page(PolicyVersion.objects.all(), "site", Role.APPROVER, POST)
def decide_policy(request: PageRequest, shown: PolicyVersion) -> HttpResponse:
    decide(request, shown, adopt_policy, f"Version {shown.number}")
    return redirect(shown)
