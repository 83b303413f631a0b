from pathlib import Path

from fieldwork.actions.studies import edit_protocol, held_for_editing, refuse_if_frozen, working_content
from fieldwork.designs.remaking import Remake
from fieldwork.models import Job
from fieldwork.protocol.worded_instrument import WordedInstrument
from groundwork.errors import InputError
from groundwork.progress import Progress


def change_instrument(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    """The study is locked only to save, so edits that are made during the search are kept."""
    study = job.study
    wanted = WordedInstrument.model_validate(job.options["instrument"])
    at_the_start = Remake(working_content(study), wanted)
    designs = at_the_start.generated(progress)
    progress(1, "Saving")
    with held_for_editing(study) as content:
        refuse_if_frozen(study, "the instrument")
        remake = Remake(content, wanted)
        if remake.in_words() != at_the_start.in_words():
            raise InputError("The instrument, the arms or the languages were edited meanwhile. Run it again.")
        is_in_use = edit_protocol(study=study, changes=remake.changes(designs), by=job.by)
    return {"made": remake.in_words(), "is_in_use": is_in_use}
