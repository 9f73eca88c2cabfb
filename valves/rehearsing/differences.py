"""How one table's private copy differs from the real table, kept in temporary tables until it is published."""

from collections.abc import Collection
from typing import Any

from valves.models import Valve
from valves.models.base import AppendOnly
from valves.private_copy.dialects import Model, execute, quoted
from valves.private_copy.tables import PrivateCopy


class Differences:
    """`new` holds the rows added, `was` those changed or deleted as they were, and `now` those changed as they are."""

    def __init__(self, copy: PrivateCopy, model: Model, valves: "Differences | None" = None) -> None:
        """`valves` is how the table of valves differs, where it does."""
        self.model, self._dialect = model, copy.dialect
        table = model._meta.db_table
        self.new, self.was, self.now = (quoted(f"{state}_{table}") for state in ("new", "was", "now"))
        self._real, self._key = copy.dialect.real(model), quoted(model._meta.pk.attname)
        self._columns = [quoted(field.attname) for field in model._meta.fields]
        has_valve = any(field.attname == "valve_id" for field in model._meta.fields)
        #: The valve that a row belongs to, if any.
        self._valve = "id" if model is Valve else "valve_id" if has_valve else "CAST(NULL AS bigint)"
        self._set_aside(f"{copy.dialect.temporary}.{quoted(table)}", copy.rows_of_the_sites(model), valves)
        self.added, self._replaced, self._kept = (self._count(each) for each in (self.new, self.was, self.now))
        self._changed_columns = self._columns_that_differ()

    def _set_aside(self, copy: str, rows_of_the_sites: str, valves: "Differences | None") -> None:
        key, real = self._key, self._real
        execute(
            f"CREATE TEMPORARY TABLE {self.new} AS SELECT * FROM {copy} AS a"
            f" WHERE NOT EXISTS (SELECT 1 FROM {real} AS b WHERE b.{key} = a.{key}) ORDER BY {key}"
        )
        if issubclass(self.model, AppendOnly):
            rows_of_the_sites = "1 = 0"
        written = self._not_the_same_in(copy)
        # A valve's standing is written with the valve, though it may come out the same, as when it was stale already.
        if valves and self.model._meta.pk.attname == "valve_id":
            written += f" OR valve_id IN (SELECT id FROM {valves.was})"
        execute(
            f"CREATE TEMPORARY TABLE {self.was} AS SELECT * FROM {real} AS a WHERE {rows_of_the_sites} AND ({written})"
        )
        execute(
            f"CREATE TEMPORARY TABLE {self.now} AS SELECT * FROM {copy} WHERE {key} IN (SELECT {key} FROM {self.was})"
        )
        execute(f"CREATE UNIQUE INDEX {quoted(f'key_{self.model._meta.db_table}')} ON {self.now} ({key})")

    def _not_the_same_in(self, table: str) -> str:
        """True of a row `a` that this table lacks, or has with other values."""
        differs = " OR ".join(f"a.{name} {self._dialect.differs} b.{name}" for name in self._columns)
        return f"NOT EXISTS (SELECT 1 FROM {table} AS b WHERE b.{self._key} = a.{self._key} AND NOT ({differs}))"

    @staticmethod
    def _count(table: str) -> int:
        return execute(f"SELECT count(*) FROM {table}")[0][0]

    def _columns_that_differ(self) -> list[str]:
        if not self._kept:
            return []
        counts = (f"count(CASE WHEN a.{name} {self._dialect.differs} b.{name} THEN 1 END)" for name in self._columns)
        found = execute(f"SELECT {', '.join(counts)} FROM {self.was} AS a JOIN {self.now} AS b USING ({self._key})")
        return [name for name, count in zip(self._columns, found[0], strict=True) if count]

    def valves_with_new_rows(self) -> set[int]:
        return self._valves_in(self.new) - {None}  # type: ignore[return-value]

    def valves_with_changed_rows(self) -> set[int]:
        return self._valves_in(self.was) - {None}  # type: ignore[return-value]

    def valves_overtaken(self) -> set[int | None]:
        """Those with a row that someone else has changed too. None stands for any such row that is of no valve."""
        return self._valves_in(self.was, self._not_the_same_in(self._real)) if self._replaced else set()

    def _valves_in(self, table: str, condition: str = "1 = 1") -> set[int | None]:
        return {row[0] for row in execute(f"SELECT DISTINCT {self._valve} FROM {table} AS a WHERE {condition}")}

    def new_rows_of(self, valve_ids: Collection[int], fields: Collection[str]) -> list[tuple[Any, ...]]:
        return execute(f"SELECT {', '.join(map(quoted, fields))} FROM {self.new} WHERE {self._of(valve_ids)}")

    def insert(self, *, leaving_out: Collection[int] = ()) -> None:
        if self.added:
            execute(f"INSERT INTO {self._real} SELECT * FROM {self.new} WHERE NOT {self._of(leaving_out)}")

    def take_back(self, valve_ids: Collection[int]) -> None:
        """Undo `insert` for these valves."""
        if self.added and valve_ids:
            theirs = f"SELECT {self._key} FROM {self.new} WHERE {self._of(valve_ids)}"
            execute(f"DELETE FROM {self._real} WHERE {self._key} IN ({theirs})")

    def update(self, *, leaving_out: Collection[int]) -> None:
        key, wanted = self._key, f"NOT {self._of(leaving_out)}"
        if self._replaced > self._kept:
            gone = f"SELECT {key} FROM {self.was} WHERE {wanted} EXCEPT SELECT {key} FROM {self.now}"
            execute(f"DELETE FROM {self._real} WHERE {key} IN ({gone})")
        if columns := ", ".join(self._changed_columns):
            execute(
                f"UPDATE {self._real} AS a SET ({columns}) = (SELECT {columns} FROM {self.now} WHERE {key} = a.{key})"
                f" WHERE {key} IN (SELECT {key} FROM {self.now} WHERE {wanted})"
            )

    def _of(self, valve_ids: Collection[int]) -> str:
        if not valve_ids:
            return "(1 = 0)"
        return f"(coalesce({self._valve}, 0) IN ({', '.join(map(str, valve_ids))}))"

    def drop(self) -> None:
        for table in (self.new, self.was, self.now):
            execute(f"DROP TABLE IF EXISTS {table}")
