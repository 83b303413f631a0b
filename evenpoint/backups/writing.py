import hashlib
import json
import os
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.utils import timezone

from evenpoint.backups.contents import FORMAT, backed_up_models, columns_of, latest_migrations, rows_of
from fieldwork.models import Interview, JobFile, Study, User
from groundwork.database import snapshot
from groundwork.folders import all_or_nothing
from groundwork.phrases import counted, listed
from groundwork.progress import Progress, unwatched


@dataclass(frozen=True)
class Saved:
    studies: int
    interviews: int
    accounts: int
    files: int
    files_missing: int

    @property
    def contents(self) -> str:
        return listed(
            [
                counted(self.studies, "study", "studies"),
                counted(self.interviews, "interview"),
                counted(self.accounts, "account"),
                counted(self.files, "stored file"),
            ]
        )

    @property
    def warning(self) -> str:
        if not self.files_missing:
            return ""
        return (
            f"The backup lacks {counted(self.files_missing, 'stored file')}, not found in {settings.MEDIA_ROOT}. "
            "Check EVENPOINT_HOME and EVENPOINT_FILES."
        )


def write_backup(path: Path, progress: Progress = unwatched) -> Saved:
    """Safe while the server runs: the tables are read at one moment."""
    with all_or_nothing(path.parent) as folder, (folder / path.name).open("wb") as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            made = timezone.now()
            checksums, saved = _write_contents(archive, progress)
            manifest = {
                "format": FORMAT,
                "software_version": settings.VERSION,
                "made": made.isoformat(),
                "migrations": latest_migrations(),
                "sha256": checksums,
            }
            archive.writestr("manifest.json", json.dumps(manifest, indent=2))
        file.flush()
        os.fsync(file.fileno())
    return saved


def _write_contents(archive: zipfile.ZipFile, progress: Progress) -> tuple[dict[str, str], Saved]:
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
        counts = Study.objects.count(), Interview.objects.in_studies().started().count(), User.objects.count()
    absent = []
    for file in files:
        try:
            with file.content.open("rb") as content:
                add(f"files/{file.content.name}", content.chunks())
        except FileNotFoundError:
            absent.append(file.id)
    # One that a withdrawal has erased since the tables were read is not missing.
    missing = set(absent) & set(JobFile.objects.values_list("id", flat=True))
    return checksums, Saved(*counts, files=len(files) - len(absent), files_missing=len(missing))


def _lines(rows: Iterable[Sequence[object]]) -> Iterable[bytes]:
    encode = json.JSONEncoder(default=str, separators=(",", ":")).encode
    remaining = iter(rows)
    while chunk := list(islice(remaining, 5000)):
        yield "".join(f"{encode(row)}\n" for row in chunk).encode()
