import json
from typing import Any

from django.db import transaction
from django.db.models import Q

from analysis.audit_events import OwnFileRemoved, ValueSetSaved
from analysis.job_kinds import OUTCOME, OUTCOME_PREVIEW
from analysis.models import SavedValueSet
from analysis.value_sets.definition import as_toml
from analysis.value_sets.reading import read_value_set
from analysis.value_sets.value_set import ValueSet
from fieldwork.actions.audit import audit
from fieldwork.actions.erasing.files import erase_after_commit
from fieldwork.models import Job, JobFile, Study, User
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.writer import as_csv


@transaction.atomic
def save_value_set(
    *, study: Study, name: str, version: str, citation: str, read: ValueSet, by: User, **origin: Any
) -> SavedValueSet:
    stored = {"definition": as_toml(read.definition)} if read.definition else {"table": as_csv(read.table)}
    study.lock()
    if study.value_sets.filter(name=name, version=version).exists():
        raise InputError(f"There is already a version {version} of {name}. Give this one another version.")
    saved = study.value_sets.create(name=name, version=version, citation=citation, by=by, **stored | origin)
    audit(study=study, by=by, event=ValueSetSaved(name=name, version=version))
    return saved


def save_fit(*, job: Job, prefix: str, by: User, **naming: str) -> SavedValueSet:
    """The table has the standard errors. A large instrument has no table, and a fit by version 0.1.0 only that."""

    def text(name: str) -> str:
        file = job.files.filter(name=prefix + name).first()
        if not file:
            return ""
        with file.content.open("rb") as opened:
            return opened.read().decode()

    table = text("values.csv")
    definition = text("value-set.toml")
    if not (table or definition):
        raise InputError("That model gave no value set to save.")
    origin: dict[str, Any] = {"fit": json.loads(text("fit.json")), "definition": definition}
    if not definition:
        origin["code"] = {name: text(name) for name in ("score.do", "score.R")}
    source = Source("values.csv" if table else "value-set.toml", (table or definition).encode())
    return save_value_set(study=job.study, read=read_value_set(source), by=by, **origin, **naming)


@transaction.atomic
def remove_own_file(*, upload: Job, by: User) -> None:
    """With every result that came from it."""
    study = upload.study
    study.lock()
    jobs = study.jobs.filter(
        Q(id=upload.id) | Q(kind__in=[OUTCOME.name, OUTCOME_PREVIEW.name], options__upload=upload.id)
    )
    erase_after_commit(study, JobFile.objects.filter(job__in=jobs))
    jobs.delete()
    audit(study=study, by=by, event=OwnFileRemoved(file=upload.title))
