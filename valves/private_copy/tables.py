"""Temporary tables that stand in for the real ones, on one connection, so that ordinary code writes to them instead.

Both databases look for a name among the temporary tables first. A table is copied just before it is first written to.
The others are read where they are, all as of one moment.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

from django.apps import apps
from django.db import connection, models

from valves.private_copy.dialects import Dialect, PostgreSQL, SQLite, execute, quoted
from valves.reading import consistent_read

Model = type[models.Model]
_WRITES = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "(\w+)"')
_LOCKS = re.compile(r'.*? FROM "(\w+)".* FOR UPDATE', re.DOTALL)
_current: ContextVar["PrivateCopy | None"] = ContextVar("private_copy", default=None)


class PrivateCopy:
    def __init__(self, site_ids: Collection[int], dialect: Dialect) -> None:
        self.site_ids, self.dialect = site_ids, dialect
        self._models = {model._meta.db_table: model for model in apps.get_models(True) if not model._meta.proxy}
        self._copied: set[str] = set()
        self._copying = False

    def models(self) -> list[Model]:
        """Those that were written to."""
        return [self._models[table] for table in sorted(self._copied)]

    def prepare(self, model: Model) -> None:
        """Call this before writing to a table in any way but through Django's cursor."""
        table = model._meta.db_table
        if table not in self._copied:
            with self._unwatched():
                self.dialect.copy_table(model, self.rows_of_the_sites(model))
            self._copied.add(table)

    def reserve_ids(self, model: Model, count: int) -> Sequence[int]:
        self.prepare(model)
        with self._unwatched():
            return self.dialect.reserve_ids(model, count)

    def rows_of_the_sites(self, model: Model) -> str:
        """A condition on a real table. Rows of no site are among them, as are all rows of a table that names none."""
        links = {field.name: field for field in model._meta.fields if field.is_relation}
        site_ids = ", ".join(map(str, self.site_ids)) or "NULL"
        if "site" in links:
            return f"(site_id IN ({site_ids}){' OR site_id IS NULL' if links['site'].null else ''})"
        if "valve" in links and not links["valve"].null:
            valves = self.dialect.real(apps.get_model("valves", "Valve"))
            return f"valve_id IN (SELECT id FROM {valves} WHERE site_id IN ({site_ids}))"
        return "1 = 1"

    def watch(self, run: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
        """Sees each statement before the database does."""
        if self._copying:
            return run(sql, params, many, context)
        found = _WRITES.match(sql) or (" FOR UPDATE" in sql and _LOCKS.match(sql))
        if found and (model := self._models.get(found[1])):
            self.prepare(model)
            if sql.startswith("INSERT") and '"id"' not in sql.partition(")")[0]:
                with self._unwatched():
                    self.dialect.before_insert(model, rows=len(params) if many else sql.count("), (") + 1)
        outcome = run(sql, params, many, context)
        if sql.startswith("ROLLBACK TO"):  # which undoes any copy made since that savepoint
            with self._unwatched():
                self._copied &= self.dialect.temporary_tables()
        return outcome

    def drop(self) -> None:
        """A copy that stayed would take the writes meant for its table. So the database says which are there."""
        if connection.connection is None or connection.needs_rollback:  # they are gone, or will go with the rollback
            return
        dropped = False
        try:
            for table in self.dialect.temporary_tables() & self._models.keys():
                execute(f"DROP TABLE {self.dialect.temporary}.{quoted(table)}")
            dropped = True
        finally:
            if not dropped:
                connection.close()

    @contextmanager
    def _unwatched(self) -> Iterator[None]:
        self._copying = True
        try:
            yield
        finally:
            self._copying = False


def current_copy() -> PrivateCopy | None:
    return _current.get()


@contextmanager
def private_copy(site_ids: Collection[int], *, to_publish: bool) -> Iterator[PrivateCopy]:
    """A transaction in which nothing real is written or locked. If its rows are to be published, their ids are kept."""
    with ExitStack() as stack:
        dialect: Dialect
        if connection.vendor == "postgresql":
            dialect = PostgreSQL(keeps_ids=to_publish)
        else:
            dialect = stack.enter_context(SQLite(keeps_ids=to_publish))
        copy = PrivateCopy(site_ids, dialect)
        stack.callback(copy.drop)  # once the transaction has ended, however it ends
        stack.enter_context(consistent_read(temporary_tables=True))
        stack.enter_context(connection.execute_wrapper(copy.watch))
        stack.callback(_current.reset, _current.set(copy))
        yield copy
