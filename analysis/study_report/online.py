"""The study report's sentences on people who answered online by themselves, and on the checks of their attention."""

from fieldwork.protocol.attention import FAILED_DOMINANCE, SPEEDER
from fieldwork.protocol.schema import Procedure, Protocol
from groundwork.phrases import counted, listed

DEVICES = {"phone": "a phone", "tablet": "a tablet", "computer": "a computer"}


def around_the_choices(procedure: Procedure) -> list[str]:
    """The choices that are asked beside the design's pairs."""
    sentences = []
    if procedure.self_completed:
        sentences.append(
            "People first read an instruction and made a practice choice, which entered no model."
        )
    checks = procedure.dominance_checks
    if checks:
        sentences.append(
            f"The choices included {counted(checks, 'dominance check')}. In a check, one state is better in some "
            f"dimensions and worse in none. {_places_of(checks)} No check entered a model."
        )
    return sentences


def _places_of(checks: int) -> str:
    if checks == 1:
        return "The check came first."
    if checks == 2:
        return "One check came first, and one last."
    return "One check came first, one last, and any other at a random place between."


def attention_rules(protocol: Protocol) -> dict[str, str]:
    """By each cleaning rule's name, when it removes a person's choices."""
    seconds = _limit(protocol, "speeder_seconds")
    checks = _limit(protocol, "dominance_fails_at")
    return {
        SPEEDER: f"they took under {seconds} seconds over all their choices, not counting any practice (speeders)",
        FAILED_DOMINANCE: f"they chose the worse state in {checks} or more dominance checks",
    }


def _limit(protocol: Protocol, setting: str) -> str:
    """With each arm's own, where the arms that make choices differ in it."""
    arms = protocol.arms_with_choices or protocol.arm_names
    first, *others = arms
    usual = getattr(protocol.limits(first), setting)
    exceptions = []
    for name in others:
        limit = getattr(protocol.limits(name), setting)
        if limit != usual:
            exceptions.append(f"{limit:g} in the arm {name}")
    if exceptions:
        return f"{usual:g} ({listed(exceptions)})"
    return f"{usual:g}"
