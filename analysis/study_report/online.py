"""The study report's sentences on people who answered online by themselves, and on the checks of their attention."""

from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.attention import FAILED_DOMINANCE, SPEEDER
from fieldwork.protocol.schema import Procedure, Protocol
from groundwork.phrases import counted, counted_people, listed

DEVICES = {"phone": "a phone", "tablet": "a tablet", "computer": "a computer"}
# What became of those who began, by their statuses.
ENDINGS = {
    "screened out": ("screened_out",),
    "refused consent": ("refused",),
    "met a full quota": ("quota_full",),
    "did not finish": ("in_progress", "abandoned"),
    "withdrew": ("withdrawn",),
    "completed": ("complete",),
}


def endings(dataset: Dataset) -> str:
    """`dataset` holds the online sample."""
    people = dataset.interviews
    statuses = people["status"][~(people["training"] | dataset.is_left_out_as_pilot)]
    counts = {ending: int(statuses.isin(its_statuses).sum()) for ending, its_statuses in ENDINGS.items()}
    of_each = listed(f"{ending} ({count:,})" for ending, count in counts.items() if count)
    return f"{counted_people(len(statuses))} began online. Their outcomes were: {of_each}."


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
            f"They also met {counted(checks, 'dominance check')}: a pair in which one state is better in some "
            f"dimensions and worse in none. {_places_of(checks)} No check entered a model."
        )
    return sentences


def _places_of(checks: int) -> str:
    if checks == 1:
        return "It came first."
    if checks == 2:
        return "One came first, and one last."
    return "One came first, one last, and any other at a random place between."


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
    arms = [name for name in protocol.arm_names if protocol.procedure(name).has_dce] or protocol.arm_names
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
