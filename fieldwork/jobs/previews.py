"""Look at an upload before it is imported. A worker reads a large one, which would slow interviews down."""

import hashlib
import json
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import transaction

from fieldwork.actions.imports.erased_codes import without_erased_codes
from fieldwork.actions.imports.examining import examine
from fieldwork.dataset.outline import outline_of
from fieldwork.job_kinds import IMPORT_PREVIEW
from fieldwork.jobs.imports import read_upload, uploaded_sources
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, JobFile, User
from fieldwork.models.job_kind import job_kinds
from groundwork.errors import InputError
from groundwork.messages import sentences
from groundwork.progress import Progress
from groundwork.source import MEGABYTE
from groundwork.tables.reader import read_table

READ_AT_ONCE = 5 * MEGABYTE  # about a second


class NotYet(Exception):
    def __init__(self, job: Job) -> None:
        self.job = job


def is_large(upload: Job) -> bool:
    return sum(map(_unpacked_size, upload.files.all())) > READ_AT_ONCE


def _unpacked_size(file: JobFile) -> int:
    """A workbook is a ZIP too."""
    if file.size <= READ_AT_ONCE:
        with (
            file.content.open("rb") as content,
            suppress(zipfile.BadZipFile, OSError, ValueError, RuntimeError),
        ):
            return sum(entry.file_size for entry in zipfile.ZipFile(content).infolist())
    return file.size


def looked_at(upload: Job, step: str, by: User) -> dict[str, Any]:
    """The upload's `outline`, or its `check` under its present map. Raises NotYet until a worker has done it."""
    if not is_large(upload):
        return _look(upload, step, by)
    options = {"step": step, "map": upload.options.get("map") if step == "check" else None}
    return from_a_worker(upload, IMPORT_PREVIEW.name, options, by)


def from_a_worker(upload: Job, kind: str, options: dict[str, Any], by: User) -> dict[str, Any]:
    """The result of a job that looks at the upload with these options, which is started only once."""
    options = {"upload": upload.id, **options}
    key = hashlib.sha256(json.dumps([options, by.id], sort_keys=True).encode()).hexdigest()[:40]
    with transaction.atomic():
        upload.study.lock()
        job = upload.study.jobs.filter(once_key=key).first() or start_job(
            study=upload.study,
            kind=kind,
            title=f"{job_kinds()[kind].title}: {upload.title}",
            options=options,
            by=by,
            once_key=key,
        )
    if job.is_unfinished:
        raise NotYet(job)
    if job.status == Job.Status.FAILED:
        raise InputError(*job.message.splitlines())
    return job.result


def _look(upload: Job, step: str, by: User | None) -> dict[str, Any]:
    if step == "outline":
        return outline_of(read_table(uploaded_sources(upload)[0], sheet=upload.options["sheet"]))._asdict()
    incoming = without_erased_codes(upload.study, read_upload(upload))
    changes = examine(upload.study, incoming, by)
    return {
        "summary": incoming.summary(),
        "notes": sentences(incoming.notes) + changes.notes,
        "doubts": changes.doubts,
    }


def run_preview(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    progress(0.3, "Reading the file")
    upload = job.study.jobs.get(id=job.options["upload"])
    upload.options["map"] = job.options["map"]
    return _look(upload, job.options["step"], job.by)
