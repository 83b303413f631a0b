import hashlib
import json
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from evenpoint.backups.access import removals_kept
from evenpoint.backups.contents import FORMAT, backed_up_models, columns_of, latest_migrations, rows_of
from evenpoint.backups.endings import endings_kept
from evenpoint.backups.withdrawals import withdrawals_kept
from fieldwork.models import Erasure, JobFile, Study, User
from groundwork.database import insert_rows
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

Rows = Callable[[type[Model]], Iterable[Sequence[object]]]  # a model's rows, in the order of `columns_of`
UPGRADING = "upgrading"


def restore_backup(path: Path, replace: bool, progress: Progress = unwatched) -> list[str]:
    """All or nothing, and only after the whole file has been checked. Returns what the user should be told."""
    if not replace and (Study.objects.exists() or User.objects.exists()):
        raise InputError(
            "This installation holds data. Restore into an empty one, or add --replace to erase it."
        )
    progress(0, "Checking the backup")
    manifest = verified_manifest(path)
    with zipfile.ZipFile(path) as archive, _current_rows(archive, manifest) as rows:
        earlier = set(JobFile.objects.values_list("content", flat=True))
        earlier.update(*Erasure.objects.values_list("files", flat=True))
        files = {name.removeprefix("files/") for name in manifest["sha256"] if name.startswith("files/")}
        added = []
        notes: list[str] = []
        try:
            for name in sorted(files):
                if not default_storage.exists(name):
                    with archive.open(f"files/{name}") as content:
                        added.append(default_storage.save(name, File(content)))
            with transaction.atomic(), endings_kept(notes), removals_kept(notes), withdrawals_kept():
                _replace_tables(rows, progress)
        except BaseException:
            for name in added:
                default_storage.delete(name)
            raise
    for name in earlier - files:
        default_storage.delete(name)
    return notes


def verified_manifest(path: Path) -> dict[str, Any]:
    damaged = InputError(f"{path.name} is damaged, or is not an Evenpoint backup. Nothing was changed.")
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = json.loads(archive.read("manifest.json"))
            known = MigrationExecutor(connection).loader.graph.nodes
            if manifest["format"] > FORMAT or any(
                tuple(step) not in known for step in manifest["migrations"]
            ):
                raise InputError(
                    f"{path.name} was made by Evenpoint {manifest['software_version']}. Upgrade first."
                )
            for name, checksum in manifest["sha256"].items():
                entry: Any = archive.open(name)
                with entry:
                    if (
                        ".." in Path(name).parts
                        or hashlib.file_digest(entry, "sha256").hexdigest() != checksum
                    ):
                        raise damaged
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            LookupError,
            RuntimeError,
            TypeError,
            ValueError,
        ):
            raise damaged from None
    return manifest


def _saved_rows(archive: zipfile.ZipFile, model: type[Model]) -> Iterator[list[Any]]:
    name = f"tables/{model._meta.db_table}.jsonl"
    if name not in archive.namelist():
        raise InputError(f"The backup lacks {name}. Nothing was changed.")
    fields = model._meta.concrete_fields
    as_text = [
        (place, f) for place, f in enumerate(fields) if isinstance(f, models.DateTimeField | models.UUIDField)
    ]
    with archive.open(name) as lines:
        saved = json.loads(next(lines))
        order = [saved.index(column) for column in columns_of(model)]
        for line in lines:
            values = json.loads(line)
            row = [values[place] for place in order]
            for place, field in as_text:
                row[place] = field.to_python(row[place])
            yield row


def _load(model: type[Model], rows: Iterable[Sequence[object]], database: str) -> None:
    remaining = iter(rows)
    while chunk := list(islice(remaining, 20_000)):
        insert_rows(model, columns_of(model), chunk, database)


@contextmanager
def _current_rows(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> Iterator[Rows]:
    """An older backup is loaded into a scratch database as it was then, and migrated there."""
    if manifest["migrations"] == latest_migrations():
        yield lambda model: _saved_rows(archive, model)
        return
    with tempfile.TemporaryDirectory() as folder:
        scratch = {"ENGINE": "django.db.backends.sqlite3", "NAME": Path(folder) / "scratch.sqlite3"}
        connections.settings[UPGRADING] = connections.configure_settings({"default": scratch})["default"]
        try:
            then = MigrationExecutor(connections[UPGRADING]).migrate(
                [(a, n) for a, n in manifest["migrations"]]
            )
            with transaction.atomic(UPGRADING):
                for model in backed_up_models(then.apps).values():
                    _load(model, _saved_rows(archive, model), UPGRADING)
            executor = MigrationExecutor(connections[UPGRADING])
            executor.migrate(executor.loader.graph.leaf_nodes())
            yield lambda model: rows_of(model, UPGRADING)
        finally:
            connections[UPGRADING].close()
            del connections[UPGRADING], connections.settings[UPGRADING]


def _replace_tables(rows: Rows, progress: Progress) -> None:
    tables = backed_up_models(apps)
    Session.objects.all().delete()  # user ids are about to mean other people
    with connection.cursor() as cursor:
        for table in tables:  # the ORM would first read every row, to look for what protects it
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
        for done, (table, model) in enumerate(tables.items()):
            progress(done / len(tables), f"Restoring {table}")
            _load(model, rows(model), "default")
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
