"""Which interviews were conducted by the study's own method, and which are held apart.

Stock that was released freezes nothing, so a device that was offline may bring back an interview by an older method.
"""

from django.db.models import Q

from fieldwork.dataset.excluded_reason import held_apart_because
from fieldwork.models import Interview, Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.schema import Protocol
from groundwork.phrases import listed

FROZEN_SECTIONS = ("instrument", "interview", "arms", "design")


def method_differences(then: Protocol, now: Protocol) -> list[str]:
    return [name for name in FROZEN_SECTIONS if getattr(then, name) != getattr(now, name)]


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


def held_apart(study: Study) -> InterviewQuerySet:
    return study.interviews.started().filter(
        drawn_from__in=list(other_methods(study)), training=False, admitted=False
    )


def why_held_apart(then: Protocol, now: Protocol) -> str:
    differences = method_differences(then, now)
    parts = {"interview": "the interview's method", "arms": "the arms", "design": "the designs"}
    named = listed(parts.get(name, f"the {name}") for name in differences)
    return held_apart_because(f"it differs from the study in {named}")


def is_frozen(study: Study) -> bool:
    """Stock counts, because a device may already have started it offline."""
    real = study.interviews.filter(Q(training=False) | Q(slot=None))
    return real.exclude(status__in=["returned", "withdrawn"]).exclude(id__in=held_apart(study)).exists()
