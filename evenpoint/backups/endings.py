"""A restore over an installation must not undo what ended after the backup: a phase, a kept part or a study."""

from collections.abc import Iterator
from contextlib import contextmanager

from fieldwork.actions.deletion import delete_study
from fieldwork.actions.phases import set_phase
from fieldwork.actions.retention import erase_part
from fieldwork.models import DeletedStudy, Study
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.retention import ERASABLE


@contextmanager
def endings_kept(notes: list[str]) -> Iterator[None]:
    """`notes` is told of each study that the restore does not leave standing."""
    studies = list(Study.objects.all())
    deleted = list(DeletedStudy.objects.all())
    yield
    for earlier in studies:
        restored = _restored(earlier)
        if restored:
            _change_phases_again(restored, earlier)
            _erase_again(restored, earlier)
            _hold_the_link_as_it_was(restored, earlier)
        else:
            notes.append(f"The study {earlier.slug} is not in this backup, and has been erased.")
    for record in deleted:
        restored = _restored(record)
        if restored:
            delete_study(study=restored, by=None)
            notes.append(
                f"The study {record.slug} was deleted after this backup was made, and stays deleted. "
                "If that was a mistake, restore into an empty installation."
            )
        # Its own record knows of later stock too.
        DeletedStudy.objects.filter(slug=record.slug, created_at=record.created_at).delete()
        record.pk = None
        record.save()


def _restored(earlier: Study | DeletedStudy) -> Study | None:
    return Study.objects.filter(slug=earlier.slug, created_at=earlier.created_at).first()


def _change_phases_again(restored: Study, earlier: Study) -> None:
    known = restored.history
    if earlier.history[: len(known)] != known:  # the backup is the later of the two
        return
    for change in earlier.history[len(known) :]:
        set_phase(study=restored, phase=change.phase, by=None, at=change.at)


def _erase_again(restored: Study, earlier: Study) -> None:
    for part in ERASABLE:
        erased = earlier.erased_at(part)
        if not erased or restored.erased_at(part):
            continue
        if not restored.has_ended:
            set_phase(study=restored, phase=StudyPhase.CLOSED, by=None)
        erase_part(study=restored, part=part, by=None, at=erased)
    if earlier.response_totals:
        Study.objects.filter(id=restored.id).update(response_totals=earlier.response_totals)


def _hold_the_link_as_it_was(restored: Study, earlier: Study) -> None:
    """Or a restore would open it to a panel that charges for everyone who comes."""
    Study.objects.filter(id=restored.id).update(
        online_cap=earlier.online_cap, online_is_paused=earlier.online_is_paused
    )
