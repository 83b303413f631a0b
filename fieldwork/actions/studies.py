import json
import re
import zoneinfo
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import combinations

from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.audit_events import (
    DraftDiscarded,
    DraftEdited,
    ProtocolChanged,
    StudyCopied,
    StudyCreated,
    StudyDetailsChanged,
)
from fieldwork.models import Member, Role, Study, User
from fieldwork.protocol.arm_wording import without_unused_arm_wording
from fieldwork.protocol.arms import are_worded_alike
from fieldwork.protocol.files import as_content, build_protocol
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.texts import Content
from fieldwork.queries.belonging import (
    held_apart,
    is_frozen,
    method_differences,
    versions_in_use,
    waves_in_use,
)
from groundwork.errors import InputError, quoted
from groundwork.phrases import listed

time_zones = cache(zoneinfo.available_timezones)  # it opens hundreds of files


def _check_time_zone(time_zone: str) -> None:
    if time_zone not in time_zones():
        raise InputError(f"{quoted(time_zone)} is not a time zone. Use a name such as Europe/Oslo.")


@transaction.atomic
def create_study(
    *,
    slug: str,
    protocol: Protocol,
    by: User | None,
    title: str = "",
    time_zone: str = "UTC",
    phase: StudyPhase = StudyPhase.FIELDWORK,
) -> Study:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,49}", slug):
        raise InputError(f"{quoted(slug)} cannot name a study. Use up to 50 letters, digits, - and _.")
    if Study.objects.filter(slug__iexact=slug).exists():
        raise InputError(f"There is already a study named {quoted(slug)}.")
    if len(title) > 120:
        raise InputError("A study's title can have up to 120 characters.")
    _check_time_zone(time_zone)
    study = Study.objects.create(slug=slug, title=title or slug, time_zone=time_zone)
    study.record_phase(phase, study.created_at)
    study.add_version(protocol)
    if by:
        Member.objects.create(study=study, user=by, role=Role.MANAGER)
    audit(study=study, by=by, event=StudyCreated())
    return study


@transaction.atomic
def copy_study(
    *, original: Study, slug: str, title: str, by: User | None, phase: StudyPhase = StudyPhase.FIELDWORK
) -> Study:
    """Edits that wait as a draft are not copied. Nor are waves, which came from the original's own answers."""
    version = original.current_version
    protocol = version.protocol.model_copy(update={"waves": ()})
    study = create_study(
        slug=slug, title=title, time_zone=original.time_zone, protocol=protocol, phase=phase, by=by
    )
    study.margins = original.margins
    study.save(update_fields=["margins"])
    audit(study=study, by=by, event=StudyCopied(original=original.slug, version=version.number))
    return study


@transaction.atomic
def change_details(*, study: Study, title: str, time_zone: str, by: User) -> None:
    _check_time_zone(time_zone)
    if (title, time_zone) != (study.title, study.time_zone):
        study.title = title
        study.time_zone = time_zone
        study.save(update_fields=["title", "time_zone"])
        audit(study=study, by=by, event=StudyDetailsChanged(title=title, time_zone=time_zone))


def _refuse_to_word_alike(study: Study, protocol: Protocol) -> None:
    """Reports go by the latest wording, and would pool such arms without a word."""
    for version in versions_in_use(study):
        then = version.protocol
        for pair in combinations([name for name in then.arm_names if name in protocol.arm_names], 2):
            if not are_worded_alike(then, pair) and are_worded_alike(protocol, pair):
                raise InputError(
                    f"Interviews have been drawn in the arms {listed(pair)} with different wording, so it must "
                    "stay different. You can still correct it."
                )


@transaction.atomic
def change_protocol(*, study: Study, protocol: Protocol, by: User | None) -> list[str]:
    """Store a new version, and return the sections that changed."""
    study.lock()
    current = study.current_version
    changed = [name for name, section in protocol if section != getattr(current.protocol, name)]
    if "languages" not in changed and list(protocol.languages) != list(current.protocol.languages):
        changed.append("languages")  # the first is the default
    if (frozen := method_differences(current.protocol, protocol)) and is_frozen(study):
        raise InputError(
            f"Fieldwork has begun, so these parts of the protocol cannot change: {', '.join(frozen)}. "
            "If no real interview has been started, return or release all stock first."
        )
    if "waves" in changed:
        in_use = waves_in_use(study)
        if protocol.waves[: len(in_use)] != in_use:
            raise InputError("Interviews have been drawn from a wave, so it must stay as it is. Add another.")
    if "arms" in changed:
        _refuse_to_word_alike(study, protocol)
    _keep_draft(study, None)
    if changed:
        were_apart = held_apart(study).count()
        version = study.add_version(protocol)
        study.current_version = version
        back = were_apart - held_apart(study).count()
        event = ProtocolChanged(version=version.number, sections=changed, no_longer_held_apart=back)
        audit(study=study, by=by, event=event)
    return changed


def refuse_if_frozen(study: Study, what: str) -> None:
    """For an edit that could otherwise wait as a draft, never to be used."""
    if is_frozen(study):
        raise InputError(f"Fieldwork has begun, so {what} cannot change.")


def working_content(study: Study) -> Content:
    """The protocol as the forms show it: the draft if there is one."""
    # A draft from an earlier release lacks the sections that have been added since.
    return as_content(study.protocol) | json.loads(study.draft or "{}")


def _keep_draft(study: Study, content: Content | None) -> None:
    study.draft = json.dumps(content) if content else ""
    study.save(update_fields=["draft"])


@contextmanager
def held_for_editing(study: Study) -> Iterator[Content]:
    """The working content, which nobody else can change until the block ends."""
    with transaction.atomic():
        study.lock()
        study.refresh_from_db(fields=["draft", "title", "time_zone"])
        yield working_content(study)


def edit_protocol(*, study: Study, changes: Content, by: User | None) -> bool:
    """Put an edit to use if the whole protocol passes its checks, and say whether it did.

    Otherwise it waits as a draft, since a new question or dimension needs changes in several forms.
    """
    with held_for_editing(study) as content:
        edited = without_unused_arm_wording(content | changes)
        try:
            protocol = build_protocol(edited)
        except InputError:
            _keep_draft(study, edited)
            audit(study=study, by=by, event=DraftEdited())
            return False
        change_protocol(study=study, protocol=protocol, by=by)
        return True


@transaction.atomic
def discard_draft(*, study: Study, by: User) -> None:
    _keep_draft(study, None)
    audit(study=study, by=by, event=DraftDiscarded())
