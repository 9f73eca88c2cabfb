"""Rows as lines of JSON, exact to the microsecond and the character. Nothing here knows any one model."""

import base64
import datetime
import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Cast

from valves.bulk import batches

Model = type[models.Model]
#: A session would let whoever reads the backup act as a user. Risk figures are worked out again when needed.
LEFT_EMPTY = ("sessions.session", "risk.storedfigures")
#: Fields whose values JSON and both databases take as they are. A JSONField travels as its text.
_PLAIN = (
    models.BooleanField, models.CharField, models.FloatField, models.IntegerField, models.JSONField, models.TextField,
)  # fmt: skip


def models_after(migrations: Iterable[tuple[str, str]]) -> dict[str, Model]:
    """Every table, as these migrations leave it."""
    loader = MigrationLoader(None)
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.label_lower: model for model in found if model._meta.managed and not model._meta.proxy}


def columns_of(model: Model) -> dict[str, Any]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def _as_text(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def lines_of(model: Model) -> Iterator[str]:
    if model._meta.label_lower in LEFT_EMPTY:
        return
    values = []
    for field in columns_of(model).values():
        if isinstance(field, models.JSONField):
            values.append(Cast(field.attname, models.TextField()))
        else:
            values.append(field.attname)
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text, check_circular=False).encode
    for row in model._base_manager.order_by("pk").values_list(*values).iterator(500):
        yield encode(row) + "\n"


def insert(model: Model, columns: list[str], lines: Iterable[bytes]) -> None:
    """Store rows as they are. `valves.bulk` would turn a missing JSON value into JSON's null."""
    fields = columns_of(model)
    to_convert: dict[int, Any] = {}
    for position, column in enumerate(columns):
        # A foreign key holds the kind of value that its target does.
        field = getattr(fields[column], "target_field", fields[column])
        if not isinstance(field, _PLAIN):
            to_convert[position] = field
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for rows in batches(map(json.loads, lines), 2000):
            for position, field in to_convert.items():
                for row in rows:
                    row[position] = field.get_db_prep_value(field.to_python(row[position]), cursor.db)
            if connection.vendor == "postgresql":
                with cursor.cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)
