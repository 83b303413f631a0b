"""Which pairs an arm's interviews are drawn from, now that waves may have followed its first design."""

from typing import NamedTuple

from fieldwork.protocol.schema import Design, Protocol, Wave

FIRST_WAVE = 1  # the design itself


class CurrentPairs(NamedTuple):
    wave: int
    blocks: tuple[str, ...]
    # Blocks are numbered on through the waves, so that a number always means the same pairs.
    blocks_before: int

    @property
    def pairs(self) -> list[list[list[str]]]:
        return Design(dce=self.blocks).dce_blocks


def is_for(wave: Wave, protocol: Protocol, arm: str) -> bool:
    if wave.arm:
        return wave.arm == arm
    return not protocol.arm(arm).design.dce


def current_pairs(protocol: Protocol, arm: str) -> CurrentPairs:
    current = CurrentPairs(FIRST_WAVE, protocol.arm(arm).design.dce or protocol.design.dce, blocks_before=0)
    for number, wave in enumerate(protocol.waves, FIRST_WAVE + 1):
        if is_for(wave, protocol, arm):
            current = CurrentPairs(number, wave.dce, current.blocks_before + len(current.blocks))
    return current
