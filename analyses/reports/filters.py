"""The filter over reports that the page and the API share."""

import django_filters as filters

from analyses.reports.models import Report
from valves.filters import IdFilter, any_of


class ReportFilter(filters.FilterSet):
    q = filters.CharFilter("title", lookup_expr="icontains", label="Title")
    kind = any_of(Report.Kind, "Kind")
    file_format = any_of(Report.Format, "Format")
    site = IdFilter(label="Site")
    valve = IdFilter(label="Valve")
    event = IdFilter(label="Event")
    as_of = filters.DateFilter(label="As of")
    sha256 = filters.CharFilter(lookup_expr="iexact", label="SHA-256")
