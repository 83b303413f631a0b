"""Store imported data, all or nothing. What the study already holds is never doubled or replaced."""

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from fieldwork.actions.audit import audit, refuse_if_archived
from fieldwork.actions.imports.catching_up import catch_up
from fieldwork.actions.imports.erased_codes import without_erased_codes
from fieldwork.actions.imports.examining import Changes, basis_of, examine, held_by, makes_simulated
from fieldwork.actions.imports.merging import store_gains
from fieldwork.actions.imports.rows import write_to_stage
from fieldwork.actions.stages import stage_for
from fieldwork.actions.withdrawal import withdraw
from fieldwork.audit_events import DataImported
from fieldwork.dataset.incoming import Incoming
from fieldwork.models import Exclusion, Import, Study, User
from fieldwork.models.responses import RESPONSE_MODELS
from groundwork.errors import InputError
from groundwork.messages import Pointer, problem
from groundwork.phrases import counted


def import_data(*, study: Study, incoming: Incoming, name: str, insist: bool, by: User | None) -> list[str]:
    """Returns what was done, in words."""
    refuse_if_archived(study)
    incoming = without_erased_codes(study, incoming)
    changes = examine(study, incoming, by)
    if changes.doubts and not insist:
        way_out = problem(
            "insist",
            "If the data is right as it is, insist {how} to import it anyway.",
            how=Pointer("insist"),
        )
        raise InputError(*changes.doubts, way_out)
    lines = [*changes.notes, _outcome(incoming, changes)]
    record = Import(study=study, name=name, by=by, outcome=" ".join([lines[-1], *changes.notes]))
    with stage_for(study) as stage:
        write_to_stage(stage, incoming, changes.new)
        _store(record, stage, incoming, changes)
    return lines


@transaction.atomic
def _store(record: Import, stage: Study, incoming: Incoming, changes: Changes) -> None:
    study = record.study
    dataset = incoming.dataset
    study.lock()
    if (
        dataset.protocol.instrument != study.protocol.instrument
        or basis_of(study, held_by(study), dataset) != changes.basis
        or stage.interviews.count() != len(changes.new.interviews)
    ):
        raise InputError("The study changed while the file was being read. Nothing was imported: try again.")
    imported = DataImported(name=record.name, outcome=record.outcome, doubts=" ".join(changes.doubts))
    audit(study=study, by=record.by, event=imported)
    for interview in study.interviews.filter(code__in=changes.withdrawn_stock):
        withdraw(interview=interview, by=record.by)
    merge = changes.merge
    if not (
        len(changes.new.interviews)
        or merge.rows
        or merge.details
        or changes.catch_up.codes
        or changes.exclusions
    ):
        return

    if makes_simulated(study, dataset):
        study.simulated = record.made_simulated = True
        study.save(update_fields=["simulated"])
    record.save()
    stage.interviews.update(study=study, imported_in=record)
    ids = dict(study.interviews.values_list("code", "id"))
    store_gains(record, merge, ids)
    catch_up(record, changes.catch_up, dataset)
    record.save()
    if changes.exclusions:
        Exclusion.objects.bulk_create(
            Exclusion(interview_id=ids[code], reason=reason, by=record.by, imported_in=record)
            for code, reason in changes.exclusions.items()
        )
        import_string(settings.RECORD_IMPORTED_EXCLUSIONS)(record)


def _outcome(incoming: Incoming, changes: Changes) -> str:
    new = changes.new
    known = len(incoming.dataset.interviews) - len(new.interviews)
    if not known:
        return f"Imported {incoming.summary()}."
    present = new.only(new.interviews["status"] != "withdrawn")
    tables = [*changes.merge.rows.values(), *(present.table(name) for name in RESPONSE_MODELS)]
    added = sum(map(len, tables))
    return (
        f"Imported {counted(len(new.interviews), 'new interview')} and {counted(added, 'new response')}; "
        f"{counted(known, 'interview')} had been stored before."
    )
