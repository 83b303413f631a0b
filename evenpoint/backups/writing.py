import hashlib
import json
import os
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.utils import timezone

from evenpoint.backups.contents import FORMAT, backed_up_models, columns_of, latest_migrations, rows_of
from fieldwork.models import JobFile
from groundwork.database import snapshot
from groundwork.folders import staged
from groundwork.progress import Progress, unwatched


def write_backup(path: Path, progress: Progress = unwatched) -> None:
    """Safe while the server runs: the tables are read at one moment."""
    with staged(path.parent) as folder, (folder / path.name).open("wb") as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            manifest = {
                "format": FORMAT,
                "software_version": settings.VERSION,
                "made": timezone.now().isoformat(),
                "migrations": latest_migrations(),
                "sha256": _write_contents(archive, progress),
            }
            archive.writestr("manifest.json", json.dumps(manifest, indent=2))
        file.flush()
        os.fsync(file.fileno())


def _write_contents(archive: zipfile.ZipFile, progress: Progress) -> dict[str, str]:
    checksums = {}

    def add(name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with archive.open(name, "w", force_zip64=True) as entry:
            for chunk in chunks:
                entry.write(chunk)
                digest.update(chunk)
        checksums[name] = digest.hexdigest()

    models = backed_up_models(apps)
    with snapshot():
        for done, (table, model) in enumerate(models.items()):
            progress(done / len(models), f"Saving {table}")
            add(f"tables/{table}.jsonl", _lines(chain([columns_of(model)], rows_of(model))))
        files = list(JobFile.objects.all())
    for file in files:
        # A withdrawal may have erased it since the tables were read.
        with suppress(FileNotFoundError), file.content.open("rb") as content:
            add(f"files/{file.content.name}", content.chunks())
    return checksums


def _lines(rows: Iterable[Any]) -> Iterable[bytes]:
    encode = json.JSONEncoder(default=str, separators=(",", ":")).encode
    remaining = iter(rows)
    while chunk := list(islice(remaining, 5000)):
        yield "".join(f"{encode(row)}\n" for row in chunk).encode()
