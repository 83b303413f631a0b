"""Which pairs an arm's interviews are drawn from, now that waves may have followed its first design."""

from typing import NamedTuple

from fieldwork.protocol.schema import Design, Protocol

FIRST_WAVE = 1  # the design itself


class CurrentPairs(NamedTuple):
    wave: int
    blocks: tuple[str, ...]
    # Blocks are numbered on through the waves, so that a number always means the same pairs.
    blocks_before: int

    @property
    def pairs(self) -> list[list[list[str]]]:
        return Design(dce=self.blocks).dce_blocks


def arms_of_a_wave(protocol: Protocol, named: str | None) -> list[str]:
    """The one that it names, or else those that have no pairs of their own."""
    if named:
        return [named]
    return [name for name in protocol.arm_names if not protocol.arm(name).design.dce]


def current_pairs(protocol: Protocol, arm: str) -> CurrentPairs:
    current = CurrentPairs(FIRST_WAVE, protocol.arm(arm).design.dce or protocol.design.dce, blocks_before=0)
    for number, wave in enumerate(protocol.waves, FIRST_WAVE + 1):
        is_for_it = wave.arm == arm if wave.arm else not protocol.arm(arm).design.dce
        if is_for_it:
            current = CurrentPairs(number, wave.dce, current.blocks_before + len(current.blocks))
    return current
