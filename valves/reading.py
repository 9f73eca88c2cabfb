"""A long read that sees one moment of the database and holds up no writer."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.db import connections, transaction


@contextmanager
def consistent_read(*, temporary_tables: bool = False) -> Iterator[None]:
    """Nothing may be written inside this but, if asked for, temporary tables.

    Within a transaction that is already open, it sees what that does.
    """
    connection: Any = connections["default"]
    with ExitStack() as stack:
        if connection.in_atomic_block:
            if temporary_tables:
                stack.enter_context(transaction.atomic())
        elif connection.vendor == "postgresql":
            stack.enter_context(transaction.atomic())
            access = "READ WRITE" if temporary_tables else "READ ONLY"
            with connection.cursor() as cursor:
                cursor.execute(f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ {access}")
        else:
            connection.ensure_connection()
            mode, connection.transaction_mode = connection.transaction_mode, "DEFERRED"
            try:
                stack.enter_context(transaction.atomic())
            finally:
                connection.transaction_mode = mode
        yield
