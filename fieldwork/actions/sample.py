"""Keep the sample list: load it, share it out, and take interviewers' attempts."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated, Literal

from django.db import transaction
from pydantic import AwareDatetime, BaseModel, Field

from fieldwork.actions.audit import audit
from fieldwork.audit_events import CodesAssigned, CodesRemoved, SampleListLoaded
from fieldwork.models import Member, SampleEntry, Study, User
from fieldwork.protocol.details import LONGEST_RESPONDENT_CODE, code_key
from fieldwork.protocol.retention import Kept
from fieldwork.queries.same_person import keys_in_use, withdrawn_key
from fieldwork.queries.sample_list import team_of
from fieldwork.sampling.sample import MOST_CODES, Person
from groundwork.database import insert_rows, parts_of
from groundwork.errors import InputError

IDS_AT_ONCE = 900
LIST_IS_FULL = f"A study's list can hold up to {MOST_CODES:,} codes."
_Moment = Annotated[
    AwareDatetime, Field(gt=datetime(1900, 1, 1, tzinfo=UTC), lt=datetime(2200, 1, 1, tzinfo=UTC))
]


class SentAttempt(BaseModel):
    id: str = Field(pattern=r"^[A-Za-z0-9-]{1,40}$")
    code: str = Field(max_length=LONGEST_RESPONDENT_CODE, pattern=r"^[^\x00]*[^\x00\s][^\x00]*$")
    outcome: Literal["no_contact", "refused", "not_eligible", "appointment"]
    at: _Moment
    appointment: _Moment | None = None


def _update(ids: Sequence[int | None], **changes: object) -> None:
    for some in parts_of(ids, IDS_AT_ONCE):
        SampleEntry.objects.filter(id__in=some).update(**changes)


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
    withdrawn = 0
    for person in people:
        key = code_key(person.code)
        member = team.get(person.assigned_to)
        if withdrawn_key(study, key) in held and key not in in_use:
            withdrawn += 1
        elif not (entry := held.get(key)):
            new.append((study.id, person.code, key, person.strata, member))
        elif (wanted := (person.strata or entry.strata, member or entry.assigned_to_id)) != (
            entry.strata,
            entry.assigned_to_id,
        ):
            entry.strata, entry.assigned_to_id = wanted
            changed.append(entry)
    if len(held) + len(new) > MOST_CODES:
        raise InputError(LIST_IS_FULL)
    insert_rows(SampleEntry, ["study", "code", "key", "strata", "assigned_to"], new)
    SampleEntry.objects.bulk_create(
        changed, update_conflicts=True, unique_fields=["id"], update_fields=["strata", "assigned_to"]
    )
    loaded = SampleListLoaded(file=name, new=len(new), changed=len(changed), withdrawn=withdrawn)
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
        removed += study.sample.filter(id__in=some, attempts=None).delete()[0]
    audit(study=study, by=by, event=CodesRemoved(codes=removed))
    return removed


@transaction.atomic
def receive_attempts(*, study: Study, attempts: Sequence[SentAttempt], by: User) -> None:
    """Sending one again is harmless. A code that has left the list since, as in a restore, returns to it."""
    study.lock()
    if study.erased_at(Kept.SAMPLE_LIST):  # the device is told that they arrived, and lets go of them
        return
    for sent in attempts:
        key = code_key(sent.code)
        entry = study.sample.filter(key=key).first()
        if not entry and study.sample.filter(key=withdrawn_key(study, key)).exists():
            continue
        if not entry and study.sample.count() >= MOST_CODES:
            raise InputError(LIST_IS_FULL)
        entry = entry or study.sample.create(code=sent.code.strip(), key=key)
        said = {"outcome": sent.outcome, "at": sent.at, "appointment": sent.appointment, "by": by}
        entry.attempts.get_or_create(name=sent.id, defaults=said)
