"""Reads and writes that skip building a model object for every row."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections, models, transaction


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]], database: str = "default"
) -> None:
    """Like bulk_create, several times faster. Fields that are not named must be nullable."""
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


def update_row(model: type[models.Model], row_id: int, changes: dict[str, Any]) -> None:
    target = connections["default"]
    quote = target.ops.quote_name
    fields: list[Any] = [model._meta.get_field(name) for name in changes]
    values = [
        field.get_db_prep_save(value, target) for field, value in zip(fields, changes.values(), strict=True)
    ]
    assignments = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    with target.cursor() as cursor:
        cursor.execute(
            f"UPDATE {quote(model._meta.db_table)} SET {assignments} WHERE id = %s", [*values, row_id]
        )


def plain_rows(query: models.QuerySet[Any, Any]) -> Iterator[list[tuple[Any, ...]]]:
    """The rows of a values_list as the driver gives them, in chunks. Not for times or JSON."""
    try:
        statement = query.query.sql_with_params()
    except EmptyResultSet:
        return
    with connection.cursor() as cursor:
        cursor.execute(*statement)
        while chunk := cursor.fetchmany(20_000):
            yield chunk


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
