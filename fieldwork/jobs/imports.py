"""An import from a page: its files wait with the job until the user has mapped and checked them."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.imports.storing import import_data
from fieldwork.audit_events import DataUploaded
from fieldwork.dataset.folder import folder_of, read_folder
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import build_map
from fieldwork.job_kinds import IMPORT
from fieldwork.jobs.files import stored_files
from fieldwork.models import Job, JobFile, Study, User
from fieldwork.models.job_kind import job_kinds
from fieldwork.models.jobs import LONGEST_TITLE
from groundwork.errors import InputError
from groundwork.messages import sentences
from groundwork.progress import Progress
from groundwork.source import Source

ERASED = "The uploaded files have been erased. Upload them again."


def prepare_import(*, study: Study, files: list[UploadedFile], options: dict[str, Any], by: User) -> Job:
    names = ", ".join(file.name or "" for file in files)
    return store_upload(
        study=study, kind=IMPORT.name, title=f"{IMPORT.title} of {names}", files=files, options=options, by=by
    )


def store_upload(
    *, study: Study, kind: str, title: str, files: list[UploadedFile], options: dict[str, Any], by: User
) -> Job:
    """The job waits with its files until the user releases it, or until other jobs read them."""
    declared = job_kinds()[kind]
    title = (title or declared.title)[:LONGEST_TITLE]
    job = Job(study=study, kind=kind, title=title, options=options, status=Job.Status.PREPARING, by=by)
    with stored_files(job, {file.name or "": file for file in files}) as stored, transaction.atomic():
        job.save()
        JobFile.objects.bulk_create(stored)
        audit(study=study, by=by, event=DataUploaded(files=[file.name for file in stored]))
    return job


def uploaded_sources(job: Job, *, for_a_page: bool = False) -> list[Source]:
    encoding = job.options.get("encoding", "")
    memory = settings.READING_MEMORY if for_a_page else 0
    sources = []
    for file in job.files.all():
        with file.content.open("rb") as content:
            sources.append(Source(file.name, content.read(), encoding, memory_to_read_apart=memory))
    if not sources:
        raise InputError(ERASED)
    return sources


def read_upload(job: Job, *, for_a_page: bool = False) -> Incoming:
    sources = uploaded_sources(job, for_a_page=for_a_page)
    protocol = job.study.protocol
    if job.options.get("map") and len(sources) == 1:
        return read_mapped(sources[0], build_map(job.options["map"]), protocol)
    return read_folder(folder_of(sources), protocol)


def run_import(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    progress(0.1, "Reading")
    incoming = read_upload(job)
    progress(0.6, "Storing")
    names = ", ".join(file.name for file in job.files.all())
    insist = job.options.get("insist", False)
    done = import_data(study=job.study, incoming=incoming, name=names, insist=insist, by=job.by)
    return {"lines": [*sentences(incoming.notes), *done]}
