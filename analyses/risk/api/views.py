"""The ranking, the budget and the search for savings. Only a proposal is stored."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from analyses.intervals.api.serializers import JobSerializer
from analyses.risk.api import serializers
from analyses.risk.budgeting import BudgetPlan
from analyses.risk.keeping import latest_figures
from analyses.risk.proposing import request_proposals
from analyses.risk.ranking import Ranking
from analyses.risk.savings import savings_of
from analyses.risk.selecting import Selected, select
from analyses.studies.api.studies import valves_matching
from valves.api.viewsets import SiteViewSet
from valves.bulk import Row
from valves.choices import Role
from valves.errors import Conflict
from valves.models import Site

#: Names the job that is replacing the figures of an answer.
UPDATING_HEADER = "Valvebook-Updating-Job"
_PAGING = ("page", "page_size")


def _reads(query: type[serializers.RiskQuery], answer: Any) -> Any:
    return extend_schema(parameters=[query], responses={200: answer, 202: JobSerializer})


def _plan(selected: Selected, asked: Row) -> BudgetPlan:
    return BudgetPlan(selected.figures, asked["measure"], asked["budget"])


class RiskViewSet(SiteViewSet):
    """A worker prepares a large site's figures. Until the first are ready the answer is 202, with that job."""

    queryset = Site.objects.all()
    site_path = ""
    filter_backends = ()
    roles = {"propose": Role.ENGINEER}

    @_reads(serializers.RankingQuery, serializers.RiskSummarySerializer)
    def summary(self, request: Request) -> Response:
        """The expected loss at the intervals in force, and how many valves are not ranked."""

        def answer(selected: Selected, asked: Row) -> Response:
            return Response(serializers.RiskSummarySerializer(Ranking(selected, asked["by"])).data)

        return self._answer(serializers.RankingQuery, answer)

    @_reads(serializers.RankingQuery, serializers.RankedValveSerializer(many=True))
    def ranking(self, request: Request) -> Response:
        """Each complete relief valve in service, the greatest expected loss first."""

        def answer(selected: Selected, asked: Row) -> Response:
            return self._page(serializers.RankedValveSerializer, Ranking(selected, asked["by"]).rows)

        return self._answer(serializers.RankingQuery, answer)

    @_reads(serializers.RiskQuery, serializers.SavingsSerializer)
    def savings(self, request: Request) -> Response:
        """The tests a year that each limit accounts for, and the steps that would free most."""

        def answer(selected: Selected, asked: Row) -> Response:
            return Response(serializers.SavingsSerializer(savings_of(selected.figures)).data)

        return self._answer(serializers.RiskQuery, answer)

    @_reads(serializers.BudgetQuery, serializers.BudgetPlanSerializer)
    def budget(self, request: Request) -> Response:
        """What a test budget would buy, beside today and the recommendations."""

        def answer(selected: Selected, asked: Row) -> Response:
            return Response(serializers.BudgetPlanSerializer(_plan(selected, asked)).data)

        return self._answer(serializers.BudgetQuery, answer)

    @_reads(serializers.BudgetQuery, serializers.BudgetedValveSerializer(many=True))
    def intervals(self, request: Request) -> Response:
        """The interval that the budget gives each valve, as `valvebook budget` prints it."""

        def answer(selected: Selected, asked: Row) -> Response:
            return self._page(serializers.BudgetedValveSerializer, _plan(selected, asked).rows)

        return self._answer(serializers.BudgetQuery, answer)

    @extend_schema(request=serializers.BudgetProposalSerializer, responses={202: JobSerializer})
    def propose(self, request: Request) -> Response:
        """Propose each interval that the budget changes. The job's result counts them, and names any it refused."""
        asked = self.valid(serializers.BudgetProposalSerializer)
        site = self.site_given(asked.get("site"))
        self.actor.require(Role.ENGINEER, site)
        valves = valves_matching(site, asked["filter"])
        figures, _ = latest_figures(self.actor, site)
        if figures is None:
            raise Conflict("The figures are still being worked out. Ask `budget/` until it answers 200.")
        plan = _plan(select(figures, valves), asked)
        job = request_proposals(self.actor, site, plan, asked["justification"], asked["fingerprint"])
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    def _answer(self, query: type[serializers.RiskQuery], answer: Callable[[Selected, Row], Response]) -> Response:
        given = {name: value for name, value in self.request.query_params.items() if name not in _PAGING}
        checked = query(data=given, context={"actor": self.actor})
        checked.is_valid(raise_exception=True)
        asked = checked.validated_data
        site = self.site_given(asked.get("site"))
        valves = valves_matching(site, asked["filter"])
        figures, job = latest_figures(self.actor, site)
        if figures is None:
            return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)
        response = answer(select(figures, valves), asked)
        if job:
            response[UPDATING_HEADER] = job.pk
        return response

    def _page(self, serializer: type[BaseSerializer[Any]], rows: Any) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)
