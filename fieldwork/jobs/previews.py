"""Look at an upload before it is imported. A worker reads a large one, which would slow interviews down."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.db import transaction

from fieldwork.actions.imports.erased_codes import without_erased_codes
from fieldwork.actions.imports.examining import examine
from fieldwork.dataset.outline import outline_of
from fieldwork.job_kinds import IMPORT_PREVIEW
from fieldwork.jobs.imports import read_upload, uploaded_sources
from fieldwork.jobs.queue import start_job
from fieldwork.models import Job, User
from fieldwork.models.job_kind import job_kinds
from groundwork.apart.lanes import TOO_MUCH
from groundwork.errors import InputError
from groundwork.messages import sentences
from groundwork.progress import Progress
from groundwork.source import MEGABYTE, is_larger_unpacked
from groundwork.tables.reader import read_table

READ_AT_ONCE = 5 * MEGABYTE  # about a second


class NotYet(Exception):
    def __init__(self, job: Job) -> None:
        self.job = job


def _is_large(upload: Job) -> bool:
    if sum(file.size for file in upload.files.all()) > READ_AT_ONCE:
        return True
    return any(is_larger_unpacked(source.content, READ_AT_ONCE) for source in uploaded_sources(upload))


def while_the_page_waits(upload: Job, look: Callable[[], dict[str, Any]]) -> dict[str, Any] | None:
    """What `look` finds, unless the upload is one for a worker."""
    if _is_large(upload):
        return None
    try:
        return look()
    except InputError as error:
        if error.has_code(TOO_MUCH):
            return None
        raise


def looked_at(upload: Job, step: str, by: User) -> dict[str, Any]:
    """The upload's `outline`, or its `check` under its present map. Raises NotYet until a worker has done it."""
    found = while_the_page_waits(upload, lambda: _look(upload, step, by, for_a_page=True))
    options = {"step": step, "map": upload.options.get("map") if step == "check" else None}
    return found or from_a_worker(upload, IMPORT_PREVIEW.name, options, by)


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


def _look(upload: Job, step: str, by: User | None, *, for_a_page: bool = False) -> dict[str, Any]:
    if step == "outline":
        source = uploaded_sources(upload, for_a_page=for_a_page)[0]
        return outline_of(read_table(source, sheet=upload.options["sheet"]))._asdict()
    incoming = without_erased_codes(upload.study, read_upload(upload, for_a_page=for_a_page))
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
