"""The two things that we ask of the database without the ORM."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection, connections, models, transaction


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]], database: str = "default"
) -> None:
    """Like bulk_create, for the event log and for whole studies. Fields that are not named must be nullable.

    An import, a simulation and a restore are each one transaction, and on SQLite every device waits until it ends.
    bulk_create makes an import's wait four times as long: see `data` in docs/benchmarks.md.
    """
    target = connections[database]
    quote = target.ops.quote_name
    columns: list[Any] = [model._meta.get_field(name) for name in fields]
    needs_adapting = (models.DateTimeField, models.JSONField, models.UUIDField)
    adapted = [(place, column) for place, column in enumerate(columns) if isinstance(column, needs_adapting)]

    def prepared(row: Sequence[Any]) -> Sequence[Any]:
        for place, column in adapted:
            if row[place] is not None:
                row = [*row[:place], column.get_db_prep_save(row[place], target), *row[place + 1 :]]
        return row

    names = ", ".join(quote(column.column) for column in columns)
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"
    )
    with target.cursor() as cursor:
        cursor.executemany(statement, [prepared(row) for row in rows])


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads inside see one moment of the database, and hold up no writer."""
    if connection.in_atomic_block or getattr(connection.connection, "in_transaction", False):
        yield
    elif connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.connection.rollback()
    else:
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
