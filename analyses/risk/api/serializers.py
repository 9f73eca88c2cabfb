from typing import Any

from rest_framework import serializers

from analyses.methods.budget.allocation import Measure
from analyses.risk.budgeting import GREATEST_BUDGET
from analyses.risk.drivers import ASSUMED
from analyses.risk.proposing import LONGEST_JUSTIFICATION
from analyses.risk.ranking import PARTS
from valves.api.viewsets import Strict, site_field
from valves.bulk import Row

Answer = serializers.Serializer[Any]


class RiskQuery(Strict):
    site = site_field(required=False)
    filter = serializers.CharField(default="", allow_blank=True, help_text="A query string that `valves/` accepts.")


class RankingQuery(RiskQuery):
    by = serializers.ChoiceField(list(PARTS.items()), default="both")


class BudgetQuery(RiskQuery):
    """With neither budget, it is today's tests a year."""

    tests_per_year = serializers.FloatField(required=False, min_value=0, max_value=GREATEST_BUDGET)
    money_per_year = serializers.FloatField(required=False, min_value=0, max_value=GREATEST_BUDGET)

    def validate(self, values: Row) -> Row:
        if "tests_per_year" in values and "money_per_year" in values:
            raise serializers.ValidationError({"money_per_year": "Give tests or money, not both."})
        measure: Measure = "money" if "money_per_year" in values else "tests"
        budget = values.get(f"{measure}_per_year")
        if budget is not None and not budget >= 0:  # NaN passes the fields' own limits
            raise serializers.ValidationError({f"{measure}_per_year": "A valid number is required."})
        return values | {"measure": measure, "budget": budget}


class BudgetProposalSerializer(BudgetQuery):
    justification = serializers.CharField(max_length=LONGEST_JUSTIFICATION)
    fingerprint = serializers.CharField(
        default="",
        help_text="From `budget/`. If it is given and the intervals have changed since, nothing is proposed.",
    )


class NotRankedSerializer(Answer):
    incomplete = serializers.IntegerField()
    shutdown_valves = serializers.IntegerField()
    out_of_service = serializers.IntegerField()
    not_yet_assessed = serializers.IntegerField()


class RiskSummarySerializer(Answer):
    ranked = serializers.IntegerField()
    not_ranked = NotRankedSerializer()
    expected_loss_per_year = serializers.FloatField()
    failing_to_open_per_year = serializers.FloatField()
    leaking_per_year = serializers.FloatField(allow_null=True)
    without_leak_cost = serializers.IntegerField()
    valves_with_most_of_the_loss = serializers.IntegerField(help_text="The fewest that carry 80% of it.")


class RankedValveSerializer(Answer):
    rank = serializers.IntegerField()
    valve = serializers.IntegerField(source="valve_id")
    tag = serializers.CharField()
    unit = serializers.CharField()
    expected_loss_per_year = serializers.FloatField()
    failing_to_open_per_year = serializers.FloatField()
    leaking_per_year = serializers.FloatField(allow_null=True)
    share = serializers.FloatField()
    cumulative_share = serializers.FloatField()
    interval_months = serializers.IntegerField()
    recommended_months = serializers.IntegerField()
    needs_repair = serializers.BooleanField()
    driver = serializers.CharField()
    assumptions = serializers.ListField(child=serializers.ChoiceField(list(ASSUMED)))


class LimitShareSerializer(Answer):
    limit = serializers.CharField()
    name = serializers.CharField()
    valves = serializers.IntegerField()
    tests_per_year = serializers.FloatField()
    tests_added_per_year = serializers.FloatField(allow_null=True)


class MovedValveSerializer(Answer):
    valve = serializers.IntegerField(source="valve_id")
    tag = serializers.CharField()
    from_months = serializers.IntegerField()
    to_months = serializers.IntegerField()


class SavingStepSerializer(Answer):
    kind = serializers.CharField(help_text="`site_rate`, `demand_cases` or `approve`.")
    title = serializers.CharField()
    valves = serializers.IntegerField()
    tests_freed_per_year = serializers.FloatField(help_text="Negative where it would add tests.")
    test_cost_freed_per_year = serializers.FloatField()
    examples = MovedValveSerializer(many=True)
    valve_type = serializers.CharField(allow_null=True)
    severity = serializers.CharField(allow_null=True)


class SavingsSerializer(Answer):
    tests_today_per_year = serializers.FloatField()
    tests_recommended_per_year = serializers.FloatField()
    limits = LimitShareSerializer(many=True)
    steps = SavingStepSerializer(many=True)


class BudgetTotalsSerializer(Answer):
    tests_per_year = serializers.FloatField()
    test_cost_per_year = serializers.FloatField()
    expected_loss_per_year = serializers.FloatField()


class BudgetPointSerializer(Answer):
    budget = serializers.FloatField()
    expected_loss_per_year = serializers.FloatField()


class BudgetPlanSerializer(Answer):
    measure = serializers.CharField(help_text="`tests` or `money`, a year.")
    budget = serializers.FloatField()
    over_by = serializers.FloatField(help_text="By how much the recommendations alone pass the budget.")
    not_needed = serializers.FloatField(help_text="What is left once no further test would remove any loss.")
    valves = serializers.IntegerField()
    kept = serializers.IntegerField(help_text="Incomplete and shutdown valves, which have no loss to weigh.")
    shorter = serializers.IntegerField()
    longer = serializers.IntegerField()
    today = BudgetTotalsSerializer()
    recommended = BudgetTotalsSerializer()
    allocated = BudgetTotalsSerializer()
    failing_to_open_today = serializers.FloatField(help_text="That part of `today`'s expected loss a year.")
    failing_to_open_allocated = serializers.FloatField(help_text="That part of `allocated`'s expected loss a year.")
    curve = BudgetPointSerializer(many=True)
    fingerprint = serializers.CharField()


class BudgetedValveSerializer(Answer):
    valve = serializers.IntegerField(source="valve_id")
    tag = serializers.CharField()
    unit = serializers.CharField()
    in_force_months = serializers.IntegerField()
    recommended_months = serializers.IntegerField(allow_null=True)
    interval_months = serializers.IntegerField()
    loss_today_per_year = serializers.FloatField(allow_null=True)
    expected_loss_per_year = serializers.FloatField(allow_null=True)
