"""Keep the sample list: load it, share it out, and take codes off it."""

from collections.abc import Sequence

from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.audit_events import CodesAssigned, CodesRemoved, SampleListLoaded
from fieldwork.models import Attempt, Member, SampleEntry, Study, User
from fieldwork.protocol.details import code_key
from fieldwork.protocol.retention import Kept
from fieldwork.queries.same_person import keys_in_use, withdrawn_key
from fieldwork.queries.sample_list import team_of
from fieldwork.sampling.sample import MOST_CODES, Person
from groundwork.database import insert_rows, parts_of
from groundwork.errors import InputError

IDS_AT_ONCE = 900
LIST_IS_FULL = f"A study's list can hold up to {MOST_CODES:,} codes."


def _update(ids: Sequence[int | None], **changes: object) -> None:
    for some in parts_of(ids, IDS_AT_ONCE):
        SampleEntry.objects.filter(id__in=some).update(**changes)


def _brought_up_to_date(entry: SampleEntry, person: Person, member: int | None) -> bool:
    """Says whether that changed anything."""
    before = (entry.strata, entry.assigned_to_id, entry.is_listed)
    entry.strata = person.strata or entry.strata
    entry.assigned_to_id = member or entry.assigned_to_id
    entry.is_listed = True
    return before != (entry.strata, entry.assigned_to_id, entry.is_listed)


@transaction.atomic
def load_list(*, study: Study, people: Sequence[Person], name: str, by: User | None) -> str:
    """A code that is there already takes the file's strata and interviewer, if it gives any. Says what was done."""
    study.lock()
    study.refuse_if_erased(Kept.SAMPLE_LIST)
    team = {name: member.id for name, member in team_of(study).items()}
    held = {entry.key: entry for entry in study.sample.all()}
    in_use = keys_in_use(study)
    new = []
    changed = []
    relisted = 0
    withdrawn = 0
    for person in people:
        key = code_key(person.code)
        member = team.get(person.assigned_to)
        if withdrawn_key(study, key) in held and key not in in_use:
            withdrawn += 1
        elif key not in held:
            new.append((study.id, person.code, key, person.strata, member))
        else:
            entry = held[key]
            relisted += not entry.is_listed
            if _brought_up_to_date(entry, person, member):
                changed.append(entry)
    if len(held) + len(new) > MOST_CODES:
        raise InputError(LIST_IS_FULL)
    insert_rows(SampleEntry, ["study", "code", "key", "strata", "assigned_to"], new)
    SampleEntry.objects.bulk_create(
        changed,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["strata", "assigned_to", "is_listed"],
    )
    loaded = SampleListLoaded(
        file=name, new=len(new) + relisted, changed=len(changed) - relisted, withdrawn=withdrawn
    )
    audit(study=study, by=by, event=loaded)
    return loaded.outcome()


@transaction.atomic
def assign(*, study: Study, people: Sequence[Person], to: Sequence[Member], by: User | None) -> str:
    """Dealt in turn within each stratum, so that everyone gets a like mix. With nobody, they are unassigned."""
    study.lock()
    dealt = sorted(people, key=lambda person: sorted(person.strata.items()))
    for place, member in enumerate(to or [None]):
        _update([person.entry for person in dealt[place :: len(to) or 1]], assigned_to=member)
    assigned = CodesAssigned(codes=len(people), usernames=[member.user.username for member in to])
    audit(study=study, by=by, event=assigned)
    return assigned.detail()


@transaction.atomic
def remove_from_list(*, study: Study, people: Sequence[Person], by: User) -> int:
    """Anyone who has been approached stays, or the response rate could be improved by removing refusals."""
    study.lock()
    removed = 0
    for some in parts_of([person.entry for person in people if not person.outcome], IDS_AT_ONCE):
        entries = study.sample.filter(id__in=some)
        removed += entries.filter(attempts=None).delete()[0]
        # The rest keep their attempts that are held apart or removed.
        uncounted = entries.exclude(attempts__status=Attempt.Status.COUNTED)
        removed += uncounted.update(is_listed=False, assigned_to=None)
    audit(study=study, by=by, event=CodesRemoved(codes=removed))
    return removed
