"""What we ask of the database that the ORM does not offer."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import connection, connections, models, transaction

T = TypeVar("T")
# SQLite keeps no queue of writers. One that has waited for up to 0.228 s tries again at least every 0.05 s.
TURN_SECONDS = 0.2
PAUSE_SECONDS = 0.06


def parts_of(rows: Any, size: int) -> Iterator[Any]:
    """Slices of a list or a frame."""
    return (rows[start : start + size] for start in range(0, len(rows), size))


def in_turns(items: Iterable[T], write: Callable[[T], object]) -> None:
    """Long work as short transactions, with room between them for other writers. Each item is all or nothing."""
    remaining = iter(items)
    while True:
        with transaction.atomic():
            ends = time.monotonic() + TURN_SECONDS
            for item in remaining:
                write(item)
                if time.monotonic() > ends:
                    break
            else:
                return
        if connection.vendor == "sqlite" and not connection.in_atomic_block:
            time.sleep(PAUSE_SECONDS)


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]], database: str = "default"
) -> None:
    """Like bulk_create, for the event log and for whole studies. Fields that are not named must be nullable.

    With bulk_create an import takes several times as long: see `data` in docs/benchmarks.md.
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


def delete_with_dependants(rows: models.QuerySet[Any]) -> None:
    """Also the rows that protect them, at any depth. So a model that is added later is never left behind."""
    if not rows.exists():
        return
    for relation in rows.model._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel):
            dependants = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": rows})
            delete_with_dependants(dependants)
    rows.only("pk").delete()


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


def empty_write_log() -> bool:
    """SQLite's log holds old pages. Emptying it keeps writers out while it waits for readers, so it hardly waits."""
    if connection.vendor != "sqlite":
        return True
    with connection.cursor() as cursor:
        (usual_wait,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {round(1000 * TURN_SECONDS)}")
        try:
            is_busy, *_ = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_wait}")
    return not is_busy


def connections_allowed() -> int | None:
    """To all processes together. SQLite has no limit."""
    if connection.vendor == "sqlite":
        return None
    with connection.cursor() as cursor:
        cursor.execute("SHOW max_connections")
        return int(cursor.fetchone()[0])
