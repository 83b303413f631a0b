"""An interview's randomisation: its arm, its blocks and every order, from the study's seed and a slot number."""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

from fieldwork.protocol.schema import Protocol

T = TypeVar("T")


def _shuffled(items: Sequence[T], *key: object) -> list[T]:
    """Sorting by a hash gives the same order on every machine and Python version."""
    order = sorted(range(len(items)), key=lambda index: hashlib.sha256(f"{key}{index}".encode()).digest())
    return [items[index] for index in order]


class Draw:
    """A restore draws lost interviews again, so a purpose or a design must keep its name."""

    def __init__(self, protocol: Protocol, seed: str, slot: int) -> None:
        self.protocol = protocol
        self._seed = seed
        self._slot = slot
        # In each round an arm has as many places as its share. A study with no arms has one, with no name.
        places = [arm.name for arm in protocol.arms for _ in range(arm.share)] or [""]
        round_number, place = divmod(slot, len(places))
        order = _shuffled(places, seed, "arm", round_number)
        self.arm = order[place]
        self.procedure = protocol.procedure(self.arm)
        self.ctto_design = protocol.ctto_design(self.arm)
        self._earlier_in_arm = round_number * places.count(self.arm) + order[:place].count(self.arm)

    def block(self, design: str, blocks: int) -> int:
        """From 1. Each arm goes through all the blocks, in a new order each round."""
        round_number, place = divmod(self._earlier_in_arm, blocks)
        return _shuffled(range(1, blocks + 1), self._seed, design, self.arm, round_number)[place]

    def shuffled(self, items: Sequence[T], purpose: str, *within: int) -> list[T]:
        return _shuffled(items, self._seed, purpose, self._slot, *within)

    def ctto_states(self) -> list[str]:
        """The block that is ranked and valued, in its random order."""
        block = self.ctto_design[self.block("ctto", len(self.ctto_design)) - 1]
        return self.shuffled(block.split(), "states")
