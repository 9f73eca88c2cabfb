"""What the lists of the risk pages share."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django_tables2.data import TableListData

from analyses.risk.selecting import Rows
from frontend import lists


class InOrderTable(lists.Table):
    """Its rows keep their order, and only those on the page are made."""

    def __init__(self, rows: Rows[Any], **options: Any) -> None:
        super().__init__(TableListData(rows), orderable=False, **options)


class MoneyColumn(tables.Column):
    attrs = lists.NUMERIC

    def render(self, value: float) -> str:
        return f"{value:,.0f}"


def valve_column() -> lists.TagColumn:
    return lists.TagColumn(linkify=lambda record: reverse("valve", args=[record.valve_id]))
