import django_filters as filters

from valves.filters import FlagFilter, IdFilter


class TurnaroundFilter(filters.FilterSet):
    site = IdFilter(label="Site")
    unit = filters.CharFilter("unit__name", lookup_expr="iexact", label="Unit")
    cancelled = FlagFilter(label="Cancelled")
    ends_from = filters.DateFilter("ends_on", lookup_expr="gte", label="Ends on or after")
