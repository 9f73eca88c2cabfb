"""Reading and writing many rows as plain values. The ORM's `bulk_create` is over ten times slower."""

import gc
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any, TypeVar

import orjson
from django.db import connection, models

from valves.private_copy.dialects import last_id
from valves.private_copy.tables import current_copy

T = TypeVar("T")
Row = dict[str, Any]
#: Fits within SQLite's limit on the variables of one statement.
BATCH_SIZE = 5000
#: Above this, PostgreSQL updates rows quicker from a copied table than one statement at a time.
FEW_ROWS = 100
#: Enough to change which plan is best for a query.
MANY_ROWS = 1000
_USUAL_THRESHOLDS = gc.get_threshold()

# These change no value. Without them the driver searches in vain for an adapter, for every flag and null of every row.
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(type(None), dict[None, None]().get)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Bulk work keeps millions of objects alive, which Python's cycle collector would walk again and again."""
    outermost = gc.get_threshold() == _USUAL_THRESHOLDS
    if outermost:
        gc.set_threshold(200_000)
    try:
        yield
    finally:
        if outermost:
            gc.set_threshold(*_USUAL_THRESHOLDS)


def batches(items: Iterable[T], size: int = BATCH_SIZE) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


@cache
def fields_of(model: type[models.Model]) -> dict[str, "models.Field[Any, Any]"]:
    return {field.attname: field for field in model._meta.fields}


@cache
def defaults_of(model: type[models.Model]) -> Row:
    return {name: field.get_default() for name, field in fields_of(model).items() if not field.primary_key}


def _adapter(field: "models.Field[Any, Any]") -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value: orjson.dumps(value).decode()
    if isinstance(field, models.DateTimeField):
        return lru_cache(maxsize=16)(connection.ops.adapt_datetimefield_value)
    return None


def _columns(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> dict[str, Sequence[Any]]:
    """Each field's values, as the database driver takes them. Most need nothing done."""
    columns: dict[str, Sequence[Any]] = dict(zip(names, zip(*rows, strict=True), strict=False))
    for name, values in columns.items():
        if adapt := _adapter(fields_of(model)[name]):
            columns[name] = list(map(adapt, values))
    return columns


def reserve_ids(model: type[models.Model], count: int) -> Sequence[int]:
    """Ids for `count` new rows, to be inserted in the same transaction before any more are reserved."""
    if not count:
        return []
    if copy := current_copy():
        return copy.reserve_ids(model, count)
    if connection.vendor == "sqlite":
        last = last_id(model)
        return range(last + 1, last + 1 + count)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(name) FROM CAST(pg_get_serial_sequence(%s, 'id') AS regclass) AS name,"
            " generate_series(1, %s)",
            [model._meta.db_table, count],
        )
        return sorted(row[0] for row in cursor.fetchall())


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], table: str = ""
) -> None:
    if copy := current_copy():
        copy.prepare(model)
    target = connection.ops.quote_name(table or model._meta.db_table)
    insert = _copy_in if connection.vendor == "postgresql" else _insert_each
    for batch in batches(rows):
        # Most fields are blank in every row, and are the most work to send.
        columns = _columns(model, names, batch)
        insert(target, {name: values for name, values in columns.items() if values.count(None) < len(batch)})


def _copy_in(table: str, columns: dict[str, Sequence[Any]]) -> None:
    statement = f"COPY {table} ({', '.join(map(connection.ops.quote_name, columns))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.cursor.copy(statement) as copy:
        for row in zip(*columns.values(), strict=True):
            copy.write_row(row)


def _insert_each(table: str, columns: dict[str, Sequence[Any]]) -> None:
    marks, sent = [], []
    for values in columns.values():
        if values[0] == "" and values.count("") == len(values):
            marks.append("''")
        else:
            marks.append("%s")
            sent.append(values)
    names = ", ".join(map(connection.ops.quote_name, columns))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({', '.join(marks)})", list(zip(*sent, strict=True)))


def insert_dicts(model: type[models.Model], rows: Sequence[Row]) -> None:
    """Insert rows that hold every field but `id`, and give each its `id`."""
    for row, pk in zip(rows, reserve_ids(model, len(rows)), strict=True):
        row["id"] = pk
    if rows:
        names = list(fields_of(model))
        insert_rows(model, names, _values_of(rows, names))


def refresh_statistics(*grown: type[models.Model]) -> None:
    """Tell PostgreSQL's planner of rows that the open transaction has added, which autovacuum cannot see yet.

    Otherwise it takes a new site to have a few valves, and picks plans that go through every failure for each.
    """
    if copy := current_copy():  # which must lock no real table
        grown = tuple(model for model in grown if model in copy.models())
    if connection.vendor != "postgresql" or not grown:
        return
    tables = ", ".join(connection.ops.quote_name(model._meta.db_table) for model in grown)
    with connection.cursor() as cursor:
        # A small sample is enough until autovacuum takes its own.
        cursor.execute("SET LOCAL default_statistics_target = 10")
        cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")


def update_dicts(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    """Write the named fields of rows that are already stored."""
    if not rows:
        return
    if connection.vendor == "postgresql" and len(rows) > FEW_ROWS:
        _update_from_a_copy(model, names, rows)
    else:
        _update_one_by_one(model, names, rows)


def _update_one_by_one(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    quote, key = connection.ops.quote_name, model._meta.pk.attname
    assignments = ", ".join(f"{quote(name)} = %s" for name in names)
    statement = f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE {quote(key)} = %s"
    columns = [*names, key]
    with connection.cursor() as cursor:
        cursor.executemany(
            statement, list(zip(*_columns(model, columns, _values_of(rows, columns)).values(), strict=True))
        )


def _update_from_a_copy(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    quote, key_name = connection.ops.quote_name, model._meta.pk.attname
    table, key = quote(model._meta.db_table), quote(key_name)
    columns = [*names, key_name]
    assignments = ", ".join(f"{quote(name)} = edits.{quote(name)}" for name in names)
    ids = [row[key_name] for row in rows]
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE edits AS SELECT {', '.join(map(quote, columns))} FROM {table} LIMIT 0")
        insert_rows(model, columns, _values_of(rows, columns), table="edits")
        # The range of ids lets PostgreSQL read only that part of the table.
        cursor.execute(
            f"UPDATE {table} SET {assignments} FROM edits"
            f" WHERE {table}.{key} = edits.{key} AND {table}.{key} BETWEEN %s AND %s",
            [min(ids), max(ids)],
        )
        cursor.execute("DROP TABLE edits")


def _values_of(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[Sequence[Any]]:
    """There must be at least two columns."""
    return map(itemgetter(*columns), rows)


def rows_with(queryset: models.QuerySet[Any], field: str, values: Iterable[Any], *names: str) -> Iterator[Row]:
    """The rows whose `field` is one of `values`, however many those are. Each has the fields named, or else all."""
    for batch in batches(values):
        yield from queryset.filter(**{f"{field}__in": batch}).values(*names)
