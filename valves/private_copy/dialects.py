"""What the two databases do differently with a private copy."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, Self

from django.db import connection, models

Model = type[models.Model]
_FOREIGN_KEY = re.compile(r' REFERENCES "\w+" \("\w+"\) DEFERRABLE INITIALLY DEFERRED')


def execute(sql: str, *params: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, params or None)
        return cursor.fetchall() if cursor.description else []


def quoted(name: str) -> str:
    return connection.ops.quote_name(name)


class Dialect(Protocol):
    #: The schema of temporary tables.
    temporary: str
    #: Compares two values, and takes null for a value like any other.
    differs: str

    def real(self, model: Model) -> str:
        """The name of the real table, even while a copy stands in for it."""

    def copy_table(self, model: Model, rows: str) -> None:
        """With its indexes and checks. Its foreign keys are checked when its rows are published."""

    def reserve_ids(self, model: Model, count: int) -> Sequence[int]: ...

    def before_insert(self, model: Model, rows: int) -> None:
        """Where the database is about to number the rows itself."""

    def temporary_tables(self) -> set[str]: ...


class PostgreSQL:
    temporary, differs = "pg_temp", "IS DISTINCT FROM"

    def __init__(self, keeps_ids: bool) -> None:
        self._keeps_ids = keeps_ids
        schema = "SELECT relnamespace::regnamespace FROM pg_class WHERE oid = 'valves_site'::regclass"
        self._schema = execute(schema)[0][0]
        self._sequences: dict[Model, str] = {}

    def real(self, model: Model) -> str:
        return f"{self._schema}.{quoted(model._meta.db_table)}"

    def copy_table(self, model: Model, rows: str) -> None:
        copy, real = f"pg_temp.{quoted(model._meta.db_table)}", self.real(model)
        execute(f"CREATE TEMPORARY TABLE {copy} (LIKE {real} INCLUDING ALL) ON COMMIT DROP")
        execute(f"INSERT INTO {copy} SELECT * FROM {real} WHERE {rows}")
        if model._meta.auto_field:
            self._number_on(model, copy, real)
        # Autovacuum cannot see a temporary table. One that is analysed while empty is taken to stay empty.
        if execute(f"SELECT 1 FROM {copy} LIMIT 1 OFFSET 100"):
            execute(f"SET LOCAL default_statistics_target = 10; ANALYZE {copy}")

    def _number_on(self, model: Model, copy: str, real: str) -> None:
        own, shared = (execute("SELECT pg_get_serial_sequence(%s, 'id')", table)[0][0] for table in (copy, real))
        if self._keeps_ids:
            execute(f"ALTER TABLE {copy} ALTER id DROP IDENTITY, ALTER id SET DEFAULT nextval('{shared}')")
        else:
            execute(f"SELECT setval(%s, last_value + is_called::int, false) FROM {shared}", own)
        self._sequences[model] = shared if self._keeps_ids else own

    def reserve_ids(self, model: Model, count: int) -> Sequence[int]:
        numbers = execute("SELECT nextval(%s) FROM generate_series(1, %s)", self._sequences[model], count)
        return sorted(row[0] for row in numbers)

    def before_insert(self, model: Model, rows: int) -> None:
        """The column's default draws on the right sequence."""

    def temporary_tables(self) -> set[str]:
        return {row[0] for row in execute("SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()")}


class SQLite:
    temporary, differs = "temp", "IS NOT"

    def __init__(self, keeps_ids: bool) -> None:
        self._keeps_ids = keeps_ids
        #: Takes ids from the real tables' counters, with the lock held for an instant each time. Inside a transaction
        #: that has the lock already, the usual connection does that.
        self._counters: sqlite3.Connection | None = None
        if keeps_ids and not connection.in_atomic_block and not connection.is_in_memory_db():  # type: ignore[attr-defined]
            self._counters = connection.get_new_connection(connection.get_connection_params())
            self._counters.isolation_level = None
            self._counters.execute("PRAGMA synchronous=NORMAL")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._counters:
            self._counters.close()

    def real(self, model: Model) -> str:
        return f"main.{quoted(model._meta.db_table)}"

    def copy_table(self, model: Model, rows: str) -> None:
        table = model._meta.db_table
        definitions = "SELECT sql FROM main.sqlite_master WHERE tbl_name = %s AND sql NOT NULL ORDER BY type DESC"
        create_table, *create_indexes = (row[0] for row in execute(definitions, table))
        execute(_FOREIGN_KEY.sub("", create_table).replace("CREATE TABLE", "CREATE TEMPORARY TABLE", 1))
        execute("PRAGMA temp.cache_size=-65536")
        execute(f"INSERT INTO temp.{quoted(table)} SELECT * FROM {self.real(model)} WHERE {rows}")
        for statement in create_indexes:
            execute(statement.replace('INDEX "', 'INDEX temp."', 1))
        if model._meta.auto_field:
            self._set_last_id(model, last_id(model, "main"))

    def reserve_ids(self, model: Model, count: int) -> Sequence[int]:
        last = self._take_ids(model, count)
        self._set_last_id(model, last + count)
        return range(last + 1, last + 1 + count)

    def before_insert(self, model: Model, rows: int) -> None:
        if self._keeps_ids and model._meta.auto_field:
            self._set_last_id(model, self._take_ids(model, rows))

    def _take_ids(self, model: Model, count: int) -> int:
        """Returns the id before those taken."""
        if not self._keeps_ids:
            return last_id(model, "temp")
        with connection.wrap_database_errors:
            if self._counters is None:
                return _move_counter_on(connection.connection, model, count)
            with self._counters:
                self._counters.execute("BEGIN IMMEDIATE")
                return _move_counter_on(self._counters, model, count)

    def _set_last_id(self, model: Model, last: int) -> None:
        execute("DELETE FROM temp.sqlite_sequence WHERE name = %s", model._meta.db_table)
        execute("INSERT INTO temp.sqlite_sequence VALUES (%s, %s)", model._meta.db_table, last)

    def temporary_tables(self) -> set[str]:
        return {row[0] for row in execute("SELECT name FROM sqlite_temp_master")}


@contextmanager
def inserting_checked_rows() -> Iterator[None]:
    """Shortens SQLite's hold on the lock: the copy has run the rows' checks, and the indexes are kept in memory."""
    cache_size = execute("PRAGMA cache_size")[0][0]
    execute("PRAGMA cache_size=-262144")
    execute("PRAGMA ignore_check_constraints=ON")
    try:
        yield
    finally:
        execute("PRAGMA ignore_check_constraints=OFF")
        execute(f"PRAGMA cache_size={cache_size}")


def _move_counter_on(database: sqlite3.Connection, model: Model, count: int) -> int:
    table = model._meta.db_table
    last = database.execute("SELECT max(seq) FROM main.sqlite_sequence WHERE name = ?", [table]).fetchone()[0] or 0
    database.execute("DELETE FROM main.sqlite_sequence WHERE name = ?", [table])
    database.execute("INSERT INTO main.sqlite_sequence VALUES (?, ?)", [table, last + count])
    return last


def last_id(model: Model, schema: str = "main") -> int:
    """The highest id that SQLite has given out for a table, whether or not its row is there yet."""
    return execute(f"SELECT max(seq) FROM {schema}.sqlite_sequence WHERE name = %s", model._meta.db_table)[0][0] or 0
