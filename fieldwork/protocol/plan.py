"""Draw an interview's whole plan before its first screen."""

from typing import get_args

from fieldwork.protocol.draw import Draw
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.kinds.base import Part, Plan
from fieldwork.protocol.schema import Protocol


def draw_plan(protocol: Protocol, seed: str, slot: int) -> Plan:
    draw = Draw(protocol, seed, slot)
    plan: Plan = {"arm": draw.arm}
    for kind in KINDS.values():
        plan |= kind.blocks(draw)
    by_kind = [kind.steps(draw) for kind in KINDS.values()]
    plan["steps"] = [step for part in get_args(Part) for steps in by_kind for step in steps.get(part, [])]
    return plan
