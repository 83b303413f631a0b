"""Draw an interview's whole plan (arm, blocks, order and sides) from the study's seed and a slot number."""

import hashlib
from collections.abc import Sequence
from typing import Any, TypedDict, TypeVar

from fieldwork.protocol import questions
from fieldwork.protocol.schema import Procedure, Protocol

T = TypeVar("T")
Step = dict[str, Any]


class Plan(TypedDict):
    arm: str
    ctto_block: int | None
    dce_block: int | None
    steps: list[Step]


def _shuffled(items: Sequence[T], *key: object) -> list[T]:
    """Sorting by a hash gives the same order on every machine and Python version."""
    order = sorted(range(len(items)), key=lambda index: hashlib.sha256(f"{key}{index}".encode()).digest())
    return [items[index] for index in order]


def _block_in_turn(blocks: int, turn: int, *key: object) -> int:
    round_number, place = divmod(turn, blocks)
    return _shuffled(range(1, blocks + 1), *key, round_number)[place]


def _arm_and_turn(protocol: Protocol, seed: str, slot: int) -> tuple[str, int]:
    """The slot's arm, and how many earlier slots that arm has had."""
    places = [arm.name for arm in protocol.arms for _ in range(arm.share)] or [""]
    round_number, place = divmod(slot, len(places))
    order = _shuffled(places, seed, "arm", round_number)
    arm = order[place]
    return arm, round_number * places.count(arm) + order[:place].count(arm)


def draw_plan(protocol: Protocol, seed: str, slot: int) -> Plan:
    arm, turn = _arm_and_turn(protocol, seed, slot)
    procedure = protocol.procedure(arm)
    plan = Plan(arm=arm, ctto_block=None, dce_block=None, steps=_opening(protocol))
    if procedure.has_ctto:
        plan["ctto_block"] = block = _block_in_turn(len(protocol.design.ctto), turn, seed, "ctto", arm)
        states = _shuffled(protocol.design.ctto_blocks[block - 1], seed, "states", slot)
        plan["steps"] += _ctto_steps(procedure, states, _shuffled([*states, "dead"], seed, "cards", slot))
    if procedure.has_dce:
        plan["dce_block"] = block = _block_in_turn(len(protocol.design.dce), turn, seed, "dce", arm)
        pairs = _shuffled(protocol.design.dce_blocks[block - 1], seed, "pairs", slot)
        sided = [_shuffled(pair, seed, "sides", slot, index) for index, pair in enumerate(pairs)]
        plan["steps"] += _dce_steps(procedure, sided)
    plan["steps"] += _closing(protocol)
    return plan


def _asking(task: str, *names: str) -> Step:
    return {"screen": "questions", "task": task, "questions": list(names)}


def _message(task: str) -> Step:
    return {"screen": "message", "task": task}


def _opening(protocol: Protocol) -> list[Step]:
    return [
        {"screen": "consent", "task": "welcome"},
        *(_asking(question.name, question.name) for question in questions.own_health(protocol.instrument)),
        _asking("own_vas", "own_vas"),
        _asking("background", "age", "sex"),
        _asking("illness", *questions.ILLNESS),
    ]


def sorting_order(count: int) -> list[int]:
    """Places in the ranking, in the order they are valued: best, worst, middle, quarters, the rest."""
    last = count - 1
    landmarks = [0, last, last // 2, round(last / 4), round(3 * last / 4)]
    return list(dict.fromkeys([*landmarks, *range(count)]))


def _ctto_steps(procedure: Procedure, states: list[str], cards: list[str]) -> list[Step]:
    position = 0

    def tasks(role: str, subjects: list[Step]) -> list[Step]:
        nonlocal position
        steps = [_message(f"{role}_intro")] if subjects else []
        for number, subject in enumerate(subjects, 1):
            position += 1
            steps.append(
                {"screen": "ctto", "task": f"ctto_{position}", "role": role, "position": position}
                | {"number": number, "total": len(subjects), **subject}
            )
        return steps

    examples: list[Step] = [{"state": "wheelchair"}]
    if procedure.has_second_example:
        examples.append({"state": "much_worse", "state_after_lead_time": "much_better"})
    practice = procedure.practice_states if procedure.has_practice else ()
    steps = tasks("example", examples) + tasks("practice", [{"state": state} for state in practice])
    if procedure.ranking != "none":
        steps.append({"screen": "ranking", "task": "ranking", "cards": cards})
    if procedure.ranking == "sort":
        steps += tasks("main", [{"ranked_place": place} for place in sorting_order(len(states))])
    else:
        steps += tasks("main", [{"state": state} for state in states])
    if procedure.has_feedback:
        steps.append({"screen": "feedback", "task": "feedback"})
    return [*steps, _asking("ctto_debrief", *questions.CTTO_DEBRIEF)]


def _dce_steps(procedure: Procedure, pairs: list[list[str]]) -> list[Step]:
    choices = [
        {"screen": "dce", "task": f"dce_{position}", "position": position, "total": len(pairs)}
        | {"left": left, "right": right, "asks_dead": procedure.dce_dead}
        for position, (left, right) in enumerate(pairs, 1)
    ]
    return [_message("dce_intro"), *choices, _asking("dce_debrief", *questions.DCE_DEBRIEF)]


def _closing(protocol: Protocol) -> list[Step]:
    own = [_asking(f"question_{question.name}", question.name) for question in protocol.questions]
    return [*own, _asking("comment", "comment"), _message("thanks")]
