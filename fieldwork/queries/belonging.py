"""Which interviews were conducted by the study's own method, and which are held apart.

Stock that was released freezes nothing, so a device that was offline may bring back an interview by an older method.
"""

from django.db.models import Q, QuerySet

from fieldwork.dataset.excluded_reason import held_apart_because
from fieldwork.models import Interview, ProtocolVersion, Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.arms import method_of
from fieldwork.protocol.interviews_table import ONLINE
from fieldwork.protocol.schema import Protocol, Wave
from groundwork.phrases import listed

FROZEN_SECTIONS = ("instrument", "interview", "arms", "design")


def method_differences(then: Protocol, now: Protocol) -> list[str]:
    differing = [name for name in FROZEN_SECTIONS if getattr(then, name) != getattr(now, name)]
    if "arms" in differing and method_of(then.arms) == method_of(now.arms):
        differing.remove("arms")
    return differing


def versions_in_use(study: Study) -> QuerySet[ProtocolVersion]:
    """Those that an interview of fieldwork was drawn from, unless it was returned unused."""
    drawn = study.interviews.of_fieldwork().exclude(status="returned")
    return study.versions.filter(id__in=drawn.values("drawn_from"))


def waves_in_use(study: Study) -> tuple[Wave, ...]:
    """They stay as they are, and later ones can follow."""
    count = max((len(version.protocol.waves) for version in versions_in_use(study)), default=0)
    return study.protocol.waves[:count]


def has_the_studys_method(interview: Interview) -> bool:
    assert interview.drawn_from
    return not method_differences(interview.drawn_from.protocol, interview.study.protocol)


def answers_fit(then: Protocol, now: Protocol) -> bool:
    """Whether its states and values mean the same in the study as it is now."""
    return then.instrument.dimensions == now.instrument.dimensions and then.tto_methods <= now.tto_methods


def other_methods(study: Study) -> dict[int, Protocol]:
    """By the id of their version."""
    versions = study.versions.all()
    return {one.id: one.protocol for one in versions if method_differences(one.protocol, study.protocol)}


def real_interviews(study: Study) -> InterviewQuerySet:
    """Those that are meant for the data: none for training, and the pilot's only if the study counts them."""
    if study.protocol.cleaning.include_pilot:
        return study.interviews.filter(training=False)
    return study.interviews.of_fieldwork()


def with_an_interviewer(study: Study) -> InterviewQuerySet:
    """All but those for which `Dataset.is_self_completed` holds. An import may not say who the interviewer was."""
    in_such_an_arm = Q(interview_mode__in=["", ONLINE])
    if study.protocol.interviewed_arms:
        in_such_an_arm &= Q(arm__in=study.protocol.self_completed_arms)
    return study.interviews.exclude(in_such_an_arm | Q(interview_mode=ONLINE, interviewer=""))


def is_self_completed(interview: Interview) -> bool:
    return not with_an_interviewer(interview.study).filter(id=interview.id).exists()


def held_apart(study: Study) -> InterviewQuerySet:
    return real_interviews(study).started().filter(drawn_from__in=list(other_methods(study)), admitted=False)


def why_held_apart(then: Protocol, now: Protocol) -> str:
    differences = method_differences(then, now)
    parts = {"interview": "the interview's method", "arms": "the arms", "design": "the designs"}
    named = listed(parts.get(name, f"the {name}") for name in differences)
    return held_apart_because(f"it differs from the study in {named}")


def is_frozen(study: Study) -> bool:
    """Stock counts, because a device may already have started it offline.

    A pilot does not, unless it was imported: it then has no protocol but the study's.
    """
    fixing = study.interviews.of_fieldwork() | study.interviews.filter(slot=None)
    return fixing.exclude(status__in=["returned", "withdrawn"]).exclude(id__in=held_apart(study)).exists()
