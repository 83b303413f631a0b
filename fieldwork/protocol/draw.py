"""An interview's randomisation: its arm, its blocks and every order, from the study's seed and a slot number."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from fieldwork.protocol.schema import Protocol

T = TypeVar("T")


def _shuffled(items: Sequence[T], *key: object) -> list[T]:
    """Sorting by a hash gives the same order on every machine and Python version."""
    order = sorted(range(len(items)), key=lambda index: hashlib.sha256(f"{key}{index}".encode()).digest())
    return [items[index] for index in order]


class Assignment(NamedTuple):
    """For an online respondent, who gets the arm and the block that have the fewest people so far."""

    arm: str
    dce_block: int  # from 1, among the arm's current blocks


class Draw:
    """A restore draws lost interviews again, so a purpose or a design must keep its name."""

    def __init__(self, protocol: Protocol, seed: str, slot: int, assigned: Assignment | None = None) -> None:
        self.protocol = protocol
        self._seed = seed
        self._slot = slot
        self._assigned = assigned
        if assigned:
            self.arm = assigned.arm
            self._earlier_in_arm = slot
        else:
            self.arm, self._earlier_in_arm = _turn_of(protocol, seed, slot)
        self.procedure = protocol.procedure(self.arm)
        self.ctto_design = protocol.ctto_design(self.arm)

    def block(self, design: str, blocks: int) -> int:
        """From 1. Each arm goes through all the blocks, in a new order each round."""
        if self._assigned and design == "dce":
            return self._assigned.dce_block
        round_number, place = divmod(self._earlier_in_arm, blocks)
        return _shuffled(range(1, blocks + 1), self._seed, design, self.arm, round_number)[place]

    def shuffled(self, items: Sequence[T], purpose: str, *within: int) -> list[T]:
        return _shuffled(items, self._seed, purpose, self._slot, *within)

    def ctto_states(self) -> list[str]:
        """The block that is ranked and valued, in its random order."""
        block = self.ctto_design[self.block("ctto", len(self.ctto_design)) - 1]
        return self.shuffled(block.split(), "states")


def _turn_of(protocol: Protocol, seed: str, slot: int) -> tuple[str, int]:
    """The slot's arm, and how many earlier slots that arm has had."""
    # Self-completed arms take no part, unless there is no other, as when one of them is previewed.
    arms = protocol.interviewed_arms or protocol.arm_names
    # In each round an arm has as many places as its share.
    places = [name for name in arms for _ in range(protocol.arm(name).share)]
    round_number, place = divmod(slot, len(places))
    order = _shuffled(places, seed, "arm", round_number)
    arm = order[place]
    return arm, round_number * places.count(arm) + order[:place].count(arm)
