"""Where else the person of an interview may be: in other interviews, and among those who have withdrawn."""

import hashlib

from fieldwork.models import Interview, Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.details import code_key
from fieldwork.queries.versions import versions_of


def online_key(panel_id: str) -> str:
    """Anyone can put any id in a link, so it never matches an interviewer's code, whose key has no capitals."""
    return f"ONLINE {panel_id}"


def keys_of(interview: Interview) -> set[str]:
    """Its code, and the one that each other version ends with. A code that was corrected is someone else's."""
    if interview.is_online:
        return {online_key(interview.respondent)} if interview.respondent else set()
    codes = {interview.respondent}
    if interview.set_aside.exists():
        codes |= {str(version.replay.summary()["respondent"]) for version in versions_of(interview)}
    return {code_key(code) for code in codes} - {""}


def with_the_same_code(interview: Interview) -> InterviewQuerySet:
    """The study's other interviews, however they ended."""
    keys = keys_of(interview)
    others = interview.study.interviews.interviewed().exclude(id=interview.id).exclude(respondent="")
    ids = [key for key, code in others.values_list("id", "respondent") if code_key(code) in keys]
    return others.filter(id__in=ids).order_by("id")


def withdrawn_key(study: Study, key: str) -> str:
    """What stays of the code of someone who withdrew: enough to know it again, and no more."""
    return hashlib.sha256(f"{study.seed} {key}".encode()).hexdigest()


def withdrawn_keys(study: Study) -> set[str]:
    return set(study.sample.filter(code="").values_list("key", flat=True))


def keys_in_use(study: Study) -> set[str]:
    codes = study.interviews.interviewed().filter(training=False).values_list("respondent", flat=True)
    return set(map(code_key, codes))


def with_a_withdrawn_code(study: Study) -> InterviewQuerySet:
    """Such as one that arrived after the withdrawal. A manager has not yet said whose it is."""
    withdrawn = withdrawn_keys(study)
    if not withdrawn:
        return study.interviews.none()
    interviewed = study.interviews.interviewed().exclude(respondent="")
    undecided = interviewed.filter(training=False, is_of_another_person=False)
    ids = [
        key
        for key, code in undecided.values_list("id", "respondent")
        if withdrawn_key(study, code_key(code)) in withdrawn
    ]
    return undecided.filter(id__in=ids)
