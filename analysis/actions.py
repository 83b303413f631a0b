import io
import json
from typing import Any

from django.db import transaction
from django.db.models import Q

from analysis.models import SavedValueSet
from analysis.value_sets.value_set import read_value_set
from fieldwork.actions.audit import audit
from fieldwork.actions.erasing import erase_after_commit
from fieldwork.models import Job, JobFile, Study, User
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.writer import write_csv


@transaction.atomic
def save_value_set(
    *, study: Study, name: str, version: str, citation: str, source: Source, by: User, **origin: Any
) -> SavedValueSet:
    table = io.StringIO()
    write_csv(read_value_set(source).table, table)
    study.lock()
    if study.value_sets.filter(name=name, version=version).exists():
        raise InputError(f"There is already a version {version} of {name}. Give this one another version.")
    saved = study.value_sets.create(
        name=name, version=version, citation=citation, table=table.getvalue(), by=by, **origin
    )
    audit(study=study, by=by, action="Saved a value set", detail=f"{name}, version {version}")
    return saved


def save_fit(*, job: Job, prefix: str, by: User, **naming: str) -> SavedValueSet:
    def content(name: str) -> bytes:
        if not (file := job.files.filter(name=prefix + name).first()):
            raise InputError("That model gave no value set to save.")
        with file.content.open("rb") as opened:
            return opened.read()

    code = {name: content(name).decode() for name in ("score.do", "score.R")}
    source = Source("values.csv", content("values.csv"))
    return save_value_set(
        study=job.study, source=source, by=by, fit=json.loads(content("fit.json")), code=code, **naming
    )


@transaction.atomic
def remove_own_file(*, upload: Job, by: User) -> None:
    """With every result that came from it."""
    study = upload.study
    study.lock()
    jobs = study.jobs.filter(
        Q(id=upload.id) | Q(kind__in=["outcome", "outcome_preview"], options__upload=upload.id)
    )
    erase_after_commit(study, JobFile.objects.filter(job__in=jobs))
    jobs.delete()
    audit(study=study, by=by, action="Removed a file and its results", detail=upload.title)
