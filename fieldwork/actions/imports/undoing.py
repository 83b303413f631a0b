"""Take back what an import added. `qc.undoing` records it, and sees to the decisions."""

from django.db.models import QuerySet
from django.utils import timezone

from fieldwork.actions.adoption import cut_log
from fieldwork.actions.derive import derive_afresh
from fieldwork.actions.erasing.files import erase_after_commit
from fieldwork.actions.erasing.jobs import files_with_more_than_totals, interrupt_readers
from fieldwork.actions.erasing.sample_list import clear_withdrawn_from_list
from fieldwork.actions.stages import discard
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.job_kinds import IMPORT
from fieldwork.models import Import, Interview, JobFile, Study, Weight
from fieldwork.models.job_kind import Holds, kinds_that_hold
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.queries.event_log import stored_events

ERASED_NOTE = "Files were erased when an import was undone, since they could hold its data."


def take_back(record: Import) -> None:
    """The caller holds the study's lock. Someone who was erased here since stays as withdrawn."""
    study = record.study
    leaving = record.interviews.filter(slot=None)
    _drop_weights_made_with(study, leaving)
    discard(study, leaving)
    _remove_gains(record)
    _fall_behind(record)
    _erase_files(record)
    clear_withdrawn_from_list(study)
    if record.made_simulated and not study.interviews.started().exists():
        study.simulated = False
        study.save(update_fields=["simulated"])
    record.undone_at = timezone.now()
    record.save()


def _drop_weights_made_with(study: Study, leaving: QuerySet[Interview]) -> None:
    """Everyone's weight depends on who else is in the sample."""
    if Weight.objects.filter(interview__in=leaving).exists():
        Weight.objects.filter(interview__study=study).delete()
        study.weighting = {}
        study.save(update_fields=["weighting"])


def _erase_files(record: Import) -> None:
    """Its people can no longer be found here to withdraw, so no file may go on holding them."""
    study = record.study
    interrupt_readers(study)
    imports = study.jobs.filter(kind=IMPORT.name, created_at__lte=record.at).prefetch_related("files")
    uploads = [job for job in imports if ", ".join(file.name for file in job.files.all()) == record.name]
    made_since = study.jobs.filter(kind__in=kinds_that_hold(Holds.INTERVIEWS), finished_at__gte=record.at)
    files = files_with_more_than_totals([*uploads, *made_since])
    erase_after_commit(study, JobFile.objects.filter(id__in=files), ERASED_NOTE)


def _remove_gains(record: Import) -> None:
    imported = record.study.interviews.filter(slot=None).exclude(status="withdrawn")
    for table, ids in record.tables.items():
        RESPONSE_MODELS[table]._default_manager.filter(interview__in=imported.filter(id__in=ids)).delete()
    answers = dict(imported.values_list("id", "answers"))
    for key, names in record.details:
        if key in answers:
            blank = {column.name: column.blank for column in INTERVIEWS.columns if column.name in names}
            kept = {name: answer for name, answer in answers[key].items() if name not in names}
            imported.filter(id=key).update(answers=kept, **blank)


def _fall_behind(record: Import) -> None:
    """Events are set aside and not deleted. A log that a device has added to since is the device's again."""
    drawn = record.study.interviews.exclude(drawn_from=None).select_for_update(no_key=True)
    changed = list(drawn.filter(imported_in=record))
    for key, before, after in record.logs:
        if (interview := drawn.filter(id=key).first()) and interview.events.count() == after:
            cut_log(interview, keeping=before, reason="Its import was undone.")
            changed.append(interview)
    for interview in changed:
        if interview.imported_in_id == record.id:
            interview.imported_in = None
        derive_afresh(interview, stored_events(interview.id), imported_in=interview.imported_in)
        drawn.filter(id=interview.id, status="drawn", holds_slot=False).update(status="returned")
