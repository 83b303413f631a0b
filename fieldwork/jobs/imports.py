"""An import from a page: its files wait with the job until the user has mapped and checked them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.imports import import_data
from fieldwork.dataset.folder import folder_of, read_folder
from fieldwork.dataset.incoming import Incoming
from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import build_map
from fieldwork.models import Job, JobFile, Study, User
from groundwork.progress import Progress
from groundwork.source import Source


@transaction.atomic
def prepare_import(*, study: Study, files: list[UploadedFile], options: dict[str, Any], by: User) -> Job:
    names = ", ".join(file.name or "" for file in files)
    job = study.jobs.create(
        kind="import", title=f"Import of {names}"[:200], options=options, status=Job.Status.PREPARING, by=by
    )
    for file in {file.name: file for file in files}.values():
        JobFile.objects.create(job=job, name=file.name or "", size=file.size or 0, content=file)
    audit(study=study, by=by, action="Uploaded data", detail=names)
    return job


def uploaded_sources(job: Job) -> list[Source]:
    sources = []
    for file in job.files.all():
        with file.content.open("rb") as content:
            sources.append(
                replace(Source(file.name, content.read()), encoding=job.options.get("encoding", ""))
            )
    return sources


def read_upload(job: Job) -> Incoming:
    sources, protocol = uploaded_sources(job), job.study.protocol
    if job.options.get("map") and len(sources) == 1:
        return read_mapped(sources[0], build_map(job.options["map"]), protocol)
    return read_folder(folder_of(sources), protocol)


def run_import(job: Job, folder: Path, progress: Progress) -> dict[str, Any]:
    progress(0.1, "Reading")
    incoming = read_upload(job)
    progress(0.6, "Storing")
    names = ", ".join(file.name for file in job.files.all())
    insist = job.options.get("insist", False)
    outcome = import_data(study=job.study, incoming=incoming, name=names, insist=insist, by=job.by)
    return {"lines": [*incoming.notes, outcome]}
