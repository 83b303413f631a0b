"""Draw an interview's whole plan before its first screen."""

from typing import cast, get_args

from fieldwork.protocol.activity import timers_for
from fieldwork.protocol.draw import Assignment, Draw
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.kinds.base import Phase, Plan, Step
from fieldwork.protocol.schema import Protocol


def draw_plan(protocol: Protocol, seed: str, slot: int, assigned: Assignment | None = None) -> Plan:
    draw = Draw(protocol, seed, slot, assigned)
    blocks: dict[str, int | None] = {}
    for kind in KINDS.values():
        blocks |= kind.blocks(draw)
    by_kind = [kind.steps(draw) for kind in KINDS.values()]
    steps: list[Step] = []
    for phase in get_args(Phase):
        for by_phase in by_kind:
            steps += by_phase.get(phase, [])
    for step in steps:
        _check_timers(step)
    return cast(Plan, {"arm": draw.arm, **blocks, "steps": steps})


def specimen_plan(protocol: Protocol, arm: str, seed: str) -> Plan:
    """For showing the interview. It is of that arm, or else of the first."""
    arms = tuple(one for one in protocol.arms if one.name == arm) or protocol.arms[:1]
    return draw_plan(protocol.model_copy(update={"arms": arms}), seed, 0)


def _check_timers(step: Step) -> None:
    """Or its time would count, unnoticed, as that of the questions or of another kind of task."""
    kind = KINDS[step["screen"]]
    if not set(timers_for(step["task"])) <= set(kind.timers):
        raise TypeError(f"The time on {step['task']} would not go to one of the timers of {kind.__name__}.")
