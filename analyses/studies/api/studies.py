from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import QueryDict
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.intervals.api.serializers import JobSerializer, PolicySerializer
from analyses.intervals.filters import RegisterFilter
from analyses.methods.life.history import FAILURES
from analyses.studies import site_rates, studies
from analyses.studies.models import Study
from valves.api.viewsets import SiteViewSet, Strict, site_field
from valves.choices import Role, Severity, ValveType
from valves.filters import IdFilter, any_of
from valves.models import Site, Valve


class StudyFilter(django_filters.FilterSet):
    site = IdFilter(label="Site")
    kind = any_of(Study.Kind, "Kind")


class StudySerializer(serializers.ModelSerializer[Study]):
    error = serializers.CharField()

    class Meta:
        model = Study
        fields = ["id", "site", "kind", "created_at", "job", "error", "result"]


class ForSiteSerializer(Strict):
    site = site_field(required=False)


class FleetRequestSerializer(ForSiteSerializer):
    failure = serializers.ChoiceField(list(FAILURES.items()), default="fail_to_open")
    confidence = serializers.FloatField(min_value=0.5, max_value=0.999, default=0.9)
    filter = serializers.CharField(default="", allow_blank=True, help_text="A query string that `valves/` accepts.")


def valves_matching(site: Site, text: str) -> QuerySet[Valve]:
    query = QueryDict(text.removeprefix("?"))
    filters = RegisterFilter(query, site.valves.all(), sites=[site])
    if unknown := sorted(set(query) - set(filters.filters)):
        raise serializers.ValidationError({"filter": [f"There is no such filter: {', '.join(unknown)}."]})
    if not filters.is_valid():
        problems = [f"{name}: {' '.join(said)}" for name, said in filters.errors.items()]
        raise serializers.ValidationError({"filter": problems})
    return filters.qs


class LifeDataRequestSerializer(ForSiteSerializer):
    table = serializers.CharField(help_text="Delimited text, with a header such as `lower,upper,count`.")
    name = serializers.CharField(max_length=200, default="Life data")
    inputs = serializers.DictField(default=dict, help_text="Inputs of `life-fit` other than its observations.")


class GroupSerializer(ForSiteSerializer):
    valve_type = serializers.ChoiceField(ValveType.choices)
    severity = serializers.ChoiceField(Severity.choices)
    justification = serializers.CharField(max_length=9000)


class SiteRateRequestSerializer(GroupSerializer):
    confidence = serializers.FloatField(
        min_value=site_rates.LEAST_CONFIDENCE,
        max_value=site_rates.GREATEST_CONFIDENCE,
        default=site_rates.DEFAULT_CONFIDENCE,
    )


class AdoptedRatesSerializer(serializers.ModelSerializer[Site]):
    site = serializers.IntegerField(source="pk")
    rates = serializers.SerializerMethodField()

    class Meta:
        model = Site
        fields = ["site", "rates"]

    def get_rates(self, site: Site) -> list[dict[str, Any]]:
        return [vars(rate) for rate in site_rates.adopted_rates(site)]


_ANSWERS = {200: StudySerializer, 202: StudySerializer}


class StudyViewSet(SiteViewSet):
    """What a worker found. Asking answers 202 until there is a `result`; ask again, or read the study by its id.

    A study of the record is dropped once the record has changed and a newer study of its kind has finished.
    """

    queryset = Study.objects.select_related("job").defer("arguments")
    serializer_class = StudySerializer
    filterset_class = StudyFilter
    roles = {"fleet": Role.VIEWER, "review": Role.VIEWER, "life_data": Role.VIEWER}

    @extend_schema(request=FleetRequestSerializer, responses=_ANSWERS)
    @action(detail=False, methods=["post"])
    def fleet(self, request: Request) -> Response:
        """Fit the relief valves that match a filter, and rank bad actors and groups. Ages are in years."""
        values = self.valid(FleetRequestSerializer)
        site = self.site_given(values.get("site"))
        valves = valves_matching(site, values["filter"])
        return self._answer(studies.fleet_study(self.actor, site, valves, values["failure"], values["confidence"]))

    @extend_schema(request=ForSiteSerializer, responses=_ANSWERS)
    @action(detail=False, methods=["post"])
    def review(self, request: Request) -> Response:
        """Predicted against observed failures, and the site rate that each group's tests support."""
        return self._answer(studies.site_review(self.actor, self.site_given(self.valid(ForSiteSerializer).get("site"))))

    @extend_schema(request=LifeDataRequestSerializer, responses=_ANSWERS)
    @action(detail=False, methods=["post"], url_path="life-data")
    def life_data(self, request: Request) -> Response:
        """Fit a table of life data."""
        values = self.valid(LifeDataRequestSerializer)
        site, content = self.site_given(values.get("site")), values["table"].encode()
        return self._answer(studies.life_data_study(self.actor, site, content, values["name"], values["inputs"]))

    def _answer(self, study: Study) -> Response:
        waiting = study.result is None and not study.error
        return Response(StudySerializer(study).data, status.HTTP_202_ACCEPTED if waiting else status.HTTP_200_OK)


class SiteRateViewSet(SiteViewSet):
    """The rates in force at each site, by the site's id. Each change is a policy version that needs approval."""

    queryset = Site.objects.all()
    serializer_class = AdoptedRatesSerializer
    site_path = ""
    roles = {"create": Role.ENGINEER, "withdraw": Role.ENGINEER}

    @extend_schema(request=SiteRateRequestSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """The job's result names the proposed policy; if the evidence is too little, its error says why."""
        values = self.valid(SiteRateRequestSerializer)
        job = site_rates.request_site_rate(self.actor, self.site_given(values.pop("site", None)), **values)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=GroupSerializer, responses={201: PolicySerializer})
    @action(detail=False, methods=["post"])
    def withdraw(self, request: Request) -> Response:
        values = self.valid(GroupSerializer)
        version = site_rates.propose_withdrawal(self.actor, self.site_given(values.pop("site", None)), **values)
        return Response(PolicySerializer(version).data, status.HTTP_201_CREATED)
