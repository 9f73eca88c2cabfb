"""Give each valve the interval that makes the summed expected loss least, for a budget of tests or money a year.

No interval is longer than its recommendation. Incomplete and shutdown valves keep theirs, and use their share of the
budget. Nothing is proposed, and no date moves.
"""

import argparse
import math
import sys
from typing import TYPE_CHECKING

from config.output import FORMATS, print_rows, showing_progress
from config.startup import named_sites, open_database

if TYPE_CHECKING:
    from analyses.risk.budgeting import BudgetPlan

_COLUMNS = (
    "tag", "unit", "in_force_months", "recommended_months", "interval_months", "loss_today_per_year",
    "expected_loss_per_year",
)  # fmt: skip


def _amount(text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return amount


def add_arguments(parser: argparse.ArgumentParser) -> None:
    budget = parser.add_mutually_exclusive_group(required=True)
    budget.add_argument("--tests-per-year", type=_amount, metavar="N", help="the budget, in tests")
    budget.add_argument("--money-per-year", type=_amount, metavar="AMOUNT", help="the budget, in what tests cost")
    parser.add_argument("--format", choices=FORMATS, default="table")
    parser.add_argument("--site", help="the site whose budget it is, where there are several")


def run(arguments: argparse.Namespace) -> None:
    open_database()
    from django.core.management import CommandError

    from analyses.intervals.assessments.storing import bring_up_to_date
    from analyses.risk.budgeting import BudgetPlan
    from analyses.risk.working_out import work_out

    sites = named_sites(arguments.site)
    if len(sites) > 1:
        raise CommandError(f"say with --site whose budget this is; the sites are: {', '.join(map(str, sites))}")
    if not sites:
        print_rows([], arguments.format, _COLUMNS)
        return
    with showing_progress() as progress:
        bring_up_to_date(sites[0], progress)
        figures = work_out(sites[0], progress)
    if arguments.money_per_year is None:
        plan = BudgetPlan(figures, "tests", arguments.tests_per_year)
    else:
        plan = BudgetPlan(figures, "money", arguments.money_per_year)
    print_rows((row._asdict() for row in plan.rows), arguments.format, _COLUMNS)
    _print_totals(plan, sites[0].currency)


def _print_totals(plan: "BudgetPlan", currency: str) -> None:
    unit, lines = "tests" if plan.measure == "tests" else currency, []
    for name, totals in (("Today", plan.today), ("With this budget", plan.allocated)):
        line = (
            f"{name}: {totals.tests_per_year:,.1f} tests a year that cost {totals.test_cost_per_year:,.0f} {currency}"
        )
        if plan.has_loss:
            line += f", and an expected loss of {totals.expected_loss_per_year:,.0f} {currency} a year"
        lines.append(f"{line}.")
    if not plan.has_loss:
        lines.append("There is no complete relief valve in service, and so no loss to weigh.")
    if plan.counts_leaks:
        lines.append(
            f"Of that loss, the part from failing to open would be {plan.failing_to_open_allocated:,.0f} {currency}"
            f" a year, against {plan.failing_to_open_today:,.0f} today."
        )
    if plan.over_by:
        lines.append(
            f"The recommendations alone exceed the budget by {plan.over_by:,.2f} {unit} a year, so they are printed."
        )
    if plan.not_needed and plan.has_loss:
        lines.append("The rest of the budget is not spent, because no further test would remove any loss.")
    print("\n".join(lines), file=sys.stderr)
