"""Take back what an import added. `qc.undoing` records it, and sees to the decisions."""

from django.utils import timezone

from fieldwork.actions.adoption import cut_log
from fieldwork.actions.derive import derive_afresh
from fieldwork.actions.stages import discard
from fieldwork.dataset.schema import INTERVIEWS
from fieldwork.models import Import
from fieldwork.models.responses import RESPONSE_MODELS
from fieldwork.queries.event_log import stored_events


def take_back(record: Import) -> None:
    """The caller holds the study's lock. Someone who was erased here since stays as withdrawn."""
    study = record.study
    discard(study, record.interviews.filter(slot=None))
    _remove_gains(record)
    _fall_behind(record)
    if record.made_simulated and not study.interviews.started().exists():
        study.simulated = False
        study.save(update_fields=["simulated"])
    record.undone_at = timezone.now()
    record.save()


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
